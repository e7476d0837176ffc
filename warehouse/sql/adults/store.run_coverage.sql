create table store.run_coverage (
    species varchar, river varchar, series varchar, year bigint, share_seen double, short boolean
)
