-- One row of a view that failed one expectation of a suite in the project's expectations/ folder, in the last audit.
-- Species, river, year, record and source are given where the view has them.
-- @view_name: The view that was checked
-- @expectation: The expectation, with its arguments
-- @field: The column or columns that it is about
-- @value: What the row has in them
-- @current: False if the data, the settings or the suites have changed since the audit
select
    f.view_name, f.expectation, f.field, f.value, f.species, f.river, f.year, f.record_id, f.source_file, f.source_line,
    d.inputs is not distinct from (select value from store.meta where key = 'inputs') as current
from store.expectation_failures as f
left join store.derived as d on d.name = '(audit)'
order by f.view_name, f.field, f.expectation, f.view_row
