-- One figure on a keyed total line, with the sum of its lines, both in the unit that the file uses.
-- The lines are the same keying's; one that it skipped is taken from another keying, if nothing is wrong with it there.
with figures as (
    select
        load_id, row, reel, frame, line, keyer, state, illegible,
        unnest(['female_kg', 'male_kg', 'female_count', 'male_count']) as field,
        unnest([female_kg, male_kg, female_count, male_count]) as value
    from store.microfilm_rows
    where state <> 'excluded'
),

totals as (select * from figures where state = 'total' and value is not null),

faults as (
    select load_id, row, list(field) filter (not across) as fields from store.problems
    where type = 'microfilm' and severity = 'error'
    group by all
),

lines as (
    select
        t.load_id, t.row, t.field, l.value,
        l.value is null and list_contains(
            list_concat(coalesce(string_split(l.illegible, ', '), []), coalesce(faults.fields, [])), t.field
        ) as unread,
        l.load_id = t.load_id and coalesce(l.keyer = t.keyer, true) as own
    from totals as t
    join figures as l on l.reel = t.reel and l.frame = t.frame and l.field = t.field and l.state <> 'total'
    left join faults on faults.load_id = l.load_id and faults.row = l.row
    where own or faults.row is null
    qualify row_number() over (
        partition by t.load_id, t.row, t.field, coalesce(l.line, -1 - l.row) order by own desc, l.load_id, l.row
    ) = 1
),

sums as (
    select load_id, row, field, count(*) as lines, count(*) filter (unread) as unread, sum(value) as line_sum
    from lines
    group by all
)

select
    load_id, row, t.reel, t.frame, t.keyer, field, coalesce(o.label, field) as label, coalesce(o.factor, 1) as factor,
    round(t.value / coalesce(o.factor, 1), 4) as total,
    round(coalesce(s.line_sum, 0) / coalesce(o.factor, 1), 4) as line_sum,
    coalesce(s.lines, 0) as lines, coalesce(s.unread, 0) as unread
from totals as t
left join sums as s using (load_id, row, field)
left join store.origins as o using (load_id, field)
