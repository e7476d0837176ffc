-- One decision as it concerns one row.
-- A decision follows its row into copies of the file, and is listed once for each.
-- @correction_id: The decision; one may cover many rows
-- @action: set (a new value), accept (the row is right as it is) or exclude
-- @field: The column concerned
-- @old: The cell before the decision, in the file's unit
-- @new: The value that was set, in the file's unit unless it names another
-- @reason: Why
-- @author: Who decided
-- @made_at: When, in UTC
-- @state: applied; dittoed, for a ditto mark that follows the cell; superseded by a later one; reverted; stale, as the file no longer has that row or the old value; or withdrawn with its file
select
    c.correction_id,
    coalesce(r.record_id, c.record_id) as record_id,
    c.type,
    c.action,
    c.field,
    c.old,
    c.new,
    c.reason,
    c.author,
    c.made_at,
    case when c.reverted then 'reverted' else coalesce(done.state, 'withdrawn') end as state,
    coalesce(reached.source_file, own.source_file) as source_file,
    r.source_line
from store.corrections as c
left join store.corrected as done using (correction_id, target)
left join store.noted_rows as r on r.load_id = done.load_id and r.row = done.row
left join store.loads as reached on reached.load_id = done.load_id
left join store.loads as own on own.source_id = c.source_id and own.current
order by length(c.correction_id), c.correction_id, c.target, 12, 13
