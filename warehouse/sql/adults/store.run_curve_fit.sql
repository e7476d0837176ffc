create table store.run_curve_fit (
    species varchar, river varchar, series varchar, year bigint, day integer, fitted double
)
