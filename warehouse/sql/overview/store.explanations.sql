-- What explains the warehouse: its views and columns, the methods' quantities, and the views that each method reads.
create table store.dictionary (
    view varchar, "column" varchar, data_type varchar, meaning varchar, unit varchar, grain varchar, topic varchar,
    start_here varchar, about varchar
);

create table store.quantities (
    method varchar, quantity varchar, meaning varchar, unit varchar, series_meaning varchar, stratum_meaning varchar
);

create table store.method_views (method varchar, summary varchar, view varchar)
