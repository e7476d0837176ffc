-- The tables that every record type shares. A row is named by its load_id and its row, counted from 0.
create table store.meta (key varchar, value varchar);

create table store.ledger (seq integer, made_at timestamp, kind varchar, summary varchar, software varchar);

create table store.loads (
    load_id varchar, source_id varchar, type varchar, source_file varchar, sheet varchar, sha256 varchar,
    stored varchar, options varchar, loaded_at timestamp, current boolean, withdrawn_because varchar,
    rows_read bigint, rows_loaded bigint, rows_quarantined bigint, rows_skipped bigint
);

-- The loads whose rows are here. read_with and corrected_by are digests of all that those rows depend on.
-- places lists their dates, years or parents, as JSON. shares_keys is true if two rows of the load have one key.
create table store.staged (
    load_id varchar, type varchar, read_with varchar, corrected_by varchar, row_count bigint, date_order varchar,
    notes varchar[], places varchar, shares_keys boolean
);

-- stored value = value as written * factor + shift. label is the field's name in the unit as written.
create table store.origins (
    load_id varchar, field varchar, header varchar, unit varchar, label varchar, factor double, shift double
);

create table store.skipped (load_id varchar, source_line integer, reason varchar, text varchar);

-- The cells of the columns that give no field.
create table store.extra_cells (load_id varchar, source_line integer, name varchar, text varchar);

-- The ids of the sets, hauls or tows that a source rule's keep or drop left out.
create table store.left_out_parents (load_id varchar, type varchar, id varchar);

-- severity is error, warning or accepted. across is true of a problem that only other rows reveal.
create table store.problems (
    type varchar, load_id varchar, row integer, field varchar, text varchar, rule varchar, message varchar,
    suggestion varchar, severity varchar, across boolean
);

-- outcome is held, duplicate (of the lead row), excluded or total. A row that is not here leads a record.
create table store.outcomes (
    type varchar, load_id varchar, row integer, outcome varchar, lead_load_id varchar, lead_row integer
);

create table store.images (load_id varchar, image varchar, stored varchar);

-- A correction's targets, as the ledger has them.
create table store.corrections (
    correction_id varchar, target integer, type varchar, source_id varchar, record_id varchar, action varchar,
    rule varchar, field varchar, old varchar, new varchar, reason varchar, author varchar, made_at timestamp,
    reverted boolean
);

-- What became of each target in each current load that it reaches: applied, superseded or stale (perhaps with no row).
create table store.corrected (correction_id varchar, target integer, load_id varchar, row integer, state varchar);

create table store.estimates (
    method varchar, quantity varchar, species varchar, river varchar, series varchar, year bigint, stratum varchar,
    value double, se double, lower double, upper double, n bigint, note varchar
);

-- For each method, the audit and the report: the digest of the data and settings that it was made from.
-- It is '' if the method failed, or if code other than store.meta's estimates_code made the result.
create table store.derived (name varchar, inputs varchar);

create table store.releases (name varchar, seq integer, made_at timestamp, software varchar, note varchar);

create table store.release_estimates as select null::varchar as release, * from store.estimates;

create view store.noted as select load_id, row from store.problems union select load_id, row from store.corrected;

-- The tables that a method has filled with its by-products, to be emptied when it runs again.
create table store.kept (method varchar, name varchar);
