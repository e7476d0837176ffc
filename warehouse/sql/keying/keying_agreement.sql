-- One keyer's work on one column of the microfilm lines that were keyed more than once.
-- Agreement is of the cells as they were keyed, so settling a disagreement does not raise it. Lines in a numbering
-- slip count once they have been renumbered.
-- @keyer: Who keyed the lines; the file, where it names no one
-- @field: The column
-- @compared: Cells that another keying also has; a cell that all left blank is not counted
-- @agreed: Cells on which all keyings agreed
-- @agreement: agreed over compared
-- @unsettled: Cells on which the keyings still differ
-- @corrected: Cells of this keyer's that a decision has changed
with slipped as (
    select s.load_id, s.row
    from store.slipped_lines as s
    join store.microfilm_rows as r using (load_id, row)
    window aligned as (partition by s.reel, s.frame, s.place)
    qualify count(*) over aligned = 1 or count(distinct r.line) over aligned > 1
),

lines as (
    select *
    from store.keyed_lines
    anti join slipped using (load_id, row)
    qualify count(*) over (partition by reel, frame, line) > 1
),

cells as (
    select *, split_part(cell, '=', 1) as field from (select * exclude (cells), unnest(cells) as cell from lines)
),

unreadable as (
    select load_id, row, field, min(text) as text from store.problems
    where type = 'microfilm' and severity = 'error' and not across
    group by all
),

changed as (
    select done.load_id, done.row, c.field, arg_min(coalesce(c.old, ''), c.made_at) as old
    from store.corrected as done
    join store.corrections as c using (correction_id, target)
    where c.action = 'set' and done.state <> 'stale'
    group by all
),

valued as (
    select
        reel, frame, line, keyer, field, changed.old,
        case
            when cell <> field || '=' then cell
            when list_contains(string_split(illegible, ', '), field) then 'illegible'
            when not fished and field = 'female_kg' then 'did not fish'
            else coalesce(unreadable.text, '')
        end as value
    from cells
    left join unreadable using (load_id, row, field)
    left join changed using (load_id, row, field)
),

judged as (
    select
        field, unnest(list(keyer)) as keyer, unnest(list(old is not null)) as corrected,
        min(value) <> max(value) as differs,
        min(coalesce('was ' || old, value)) = max(coalesce('was ' || old, value)) as agreed
    from valued
    group by reel, frame, line, field
    having bool_or(value <> '' or old is not null)
)

select
    keyer, field, count(*) as compared, count(*) filter (agreed) as agreed,
    count(*) filter (agreed) / count(*) as agreement, count(*) filter (differs) as unsettled,
    count(*) filter (corrected) as corrected
from judged
group by keyer, field
order by keyer, field
