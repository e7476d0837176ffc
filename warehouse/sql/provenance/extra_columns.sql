-- One filled cell of a column that no field took, such as Tide or Weather.
-- A source rule's ignore leaves a column out. No public export holds this view.
-- @name: The column's header
-- @text: The cell as written
select r.record_id, r.type, l.source_file, r.source_line, cells.name, cells.text
from store.extra_cells as cells
join store.rows as r using (load_id, source_line)
join store.loads as l using (load_id)
