-- What each method did with its records. reason is null for those used, whose ids are not kept.
create table store.accounts (
    method varchar, type varchar, species varchar, river varchar, series varchar, year bigint, reason varchar,
    noted boolean, records bigint, record_ids varchar[]
);

-- The records that a method's view lists and that its own code then dropped.
create table store.set_aside (
    method varchar, view varchar, record_id varchar, species varchar, river varchar, series varchar, year bigint,
    treatment varchar, reason varchar
);
