-- One row caught up in a numbering slip: two keyings have the same lines of a frame under different numbers.
-- The low keying's first_line to last_line are the high keying's lines numbered shift more. other_line is the other
-- keying's number for the row; it is empty for a row that only has a number which the slip also uses.
-- repeated is true where the row's own keying has the same cells on another line of the frame.
with numbered as (
    select
        reel, frame, count(*) as keyings, min(hash(load_id, keyer)) as one, max(hash(load_id, keyer)) as other,
        min(hash(date, fisher, female_kg, male_kg, female_count, male_count))
        <> max(hash(date, fisher, female_kg, male_kg, female_count, male_count)) as differ
    from store.microfilm_rows
    where keyed and state in ('ok', 'error')
    group by reel, frame, line
),

-- A quick sieve: a frame with a slip has a line on which its keyings differ, or that one of them lacks.
doubtful_frames as (
    select reel, frame from numbered
    group by all
    having min(one) <> max(other) and (bool_or(differ) or min(keyings) < max(keyings) or max(keyings) = 1)
),

lines as materialized (
    select *, count(*) over (partition by reel, frame, keying, cells) > 1 as repeated
    from store.keyed_lines
    semi join doubtful_frames using (reel, frame)
),

pairs as materialized (
    select
        a.reel, a.frame, a.line, b.line - a.line as shift, a.keying as low, b.keying as high,
        a.load_id, a.row, b.load_id as high_load_id, b.row as high_row,
        len(a.cells) - len(list_intersect(a.cells, b.cells)) as differences
    from lines as a
    join lines as b on a.reel = b.reel and a.frame = b.frame and a.keying <> b.keying
    where b.line - a.line between 0 and 3
),

in_place as (
    select reel, frame, line, load_id, row, low as keying, high as other, min(differences) as differences
    from pairs
    where shift = 0
    group by all
),

-- A slipped line may have a typing error too, so it need only fit the other number as well as it fits its own.
shifted as (
    select
        p.*,
        (
            select count(*) from in_place as agreed
            where agreed.reel = p.reel and agreed.frame = p.frame and agreed.keying = p.low and agreed.other = p.high
                and agreed.line <= p.line and agreed.differences = 0
        ) as stretch
    from pairs as p
    left join in_place as a on a.load_id = p.load_id and a.row = p.row and a.other = p.high
    left join in_place as b on b.load_id = p.high_load_id and b.row = p.high_row and b.other = p.low
    where p.shift > 0
        and least(coalesce(a.differences, 99), coalesce(b.differences, 99)) >= greatest(p.differences, 1)
    qualify row_number() over (partition by p.load_id, p.row, p.high order by p.differences, p.shift) = 1
),

slips as (
    select reel, frame, low, high, shift, min(line) as first_line, max(line) as last_line
    from shifted
    group by reel, frame, low, high, shift, stretch
    having min(differences) = 0
)

select
    s.reel, s.frame, s.low, s.high, s.shift, s.first_line, s.last_line,
    concat_ws(chr(31), s.reel, s.frame, s.low, s.high, s.first_line, s.last_line, s.shift) as slip,
    l.load_id, l.row, l.line, l.repeated, l.keying = s.low as is_low,
    case
        when l.keying = s.low and l.line <= s.last_line then l.line + s.shift
        when l.keying = s.high and l.line >= s.first_line + s.shift then l.line - s.shift
    end as other_line,
    concat(
        'Numbering slip on reel ', s.reel, ' frame ', s.frame, ': what ', s.low, ' has as ',
        case when s.first_line < s.last_line then 'lines ' || s.first_line || ' to ' else 'line ' end, s.last_line,
        ', ', s.high, ' has as ', case when s.first_line < s.last_line then s.first_line + s.shift || ' to ' end,
        s.last_line + s.shift, '. Decide whose numbers are right.'
    ) as message
from slips as s
join lines as l
    on l.reel = s.reel and l.frame = s.frame and l.keying in (s.low, s.high)
    and l.line between s.first_line and s.last_line + s.shift
left join in_place as own
    on own.load_id = l.load_id and own.row = l.row and own.other = case when l.keying = s.low then s.high else s.low end
where own.differences is distinct from 0
