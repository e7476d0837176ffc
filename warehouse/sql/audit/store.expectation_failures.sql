-- The rows that failed an expectation of the project's own suites, in the last audit.
create table store.expectation_failures (
    view_name varchar, expectation varchar, field varchar, value varchar, species varchar, river varchar, year bigint,
    record_id varchar, source_file varchar, source_line bigint, view_row bigint
)
