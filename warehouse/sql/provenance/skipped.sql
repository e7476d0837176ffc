-- One line of a current load that is not a record.
-- @reason: Why not: a title, a blank line, a filter, a page total, a decision to exclude it, a haul or set that was left out
-- @text: The line as written, where it is not data at all
with lines as (
    select load_id, source_line, reason, text from store.skipped
    union all
    select load_id, source_line, case outcome when 'total' then 'page total' else coalesce(why, 'excluded') end, null
    from store.rows
    left join (select load_id, row, message as why from store.problems where rule = 'parent_left_out') using (load_id, row)
    where outcome in ('total', 'excluded')
)
select l.type, l.source_file, lines.source_line, lines.reason, lines.text, l.load_id
from lines
join store.loads as l using (load_id)
order by all
