-- One row of landings, and whether it repeats others, as a total does its parts.
-- A row with no gear, or no sex, covers those of its year that give one. If it equals their sum it is their total, and
-- is not added. If it is more, and its gear says "all" or "total", it stands for them. Otherwise it is further landings.
with reported as (
    select
        species, river, year, coalesce(last_year, year) as last_year, sex, weight_kg, count, held_cells, record_id,
        coalesce(gear in ('all', 'all_gear', 'all_gears', 'total'), false) as all_gears,
        case when not all_gears then gear end as own_gear
    from store.landings_usable
    where not list_contains(held_cells, 'last_year')
),

covered as (
    select whole.record_id as whole_id, part.record_id, part.weight_kg, part.count
    from reported as whole
    join reported as part using (species, river, year, last_year)
    where (whole.own_gear is null or whole.own_gear = part.own_gear) and (whole.sex is null or whole.sex = part.sex)
        and (whole.own_gear is distinct from part.own_gear or whole.sex is distinct from part.sex)
),

-- Subtotals are left out of the sum.
parts as (
    select
        whole_id as record_id,
        case when count(weight_kg) = count(*) then sum(weight_kg) end as parts_kg,
        case when count(count) = count(*) then sum(count) end as parts_count
    from covered
    where record_id not in (select whole_id from covered)
    group by whole_id
),

compared as (
    select
        reported.*,
        parts.record_id is not null as covers,
        coalesce(weight_kg / nullif(parts_kg, 0), count / nullif(parts_count, 0)) as ratio
    from reported
    left join parts using (record_id)
),

judged as (
    select
        *,
        coalesce(abs(ratio - 1) <= 0.01 or (all_gears and ratio < 1), false) as is_total,
        all_gears and covers and not is_total as prevails
    from compared
)

select
    species, river, year, last_year, sex, weight_kg, count, held_cells, record_id,
    case
        when record_id in (select covered.record_id from covered join judged on whole_id = judged.record_id where prevails)
            then 'part of a total for all gears, which is used instead'
        when is_total then 'the total of other rows, which are used instead'
    end as repeats,
    covers and not is_total and not prevails and coalesce(ratio >= 0.9, coalesce(weight_kg, count) > 0) as may_repeat
from judged
