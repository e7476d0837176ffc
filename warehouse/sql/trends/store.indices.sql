-- The quantities that each method declares as annual indices. Where a stratum is given, only that one is an index.
create table store.indices (method varchar, quantity varchar, stratum varchar)
