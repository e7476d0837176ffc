-- One year's sample of a species on a river, by sex and by origin.
-- Sexed fish win over the counts by sex in an age_composition table of the same year.
-- @females [fish]: Females
-- @males [fish]: Males
-- @hatchery [fish]: Fish from a hatchery, by any gear
-- @wild [fish]: Wild fish, by any gear
-- @replaces_summary: True where sexed fish displaced a table's counts
-- @fish_held: Fish wholly in quarantine
-- @table_rows_held: Rows in quarantine of the table that gives the sexes
-- @origin_blank [fish]: Fish whose origin is blank
-- @remark: How the table that gives the sexes differs from its sample_size
with sample as (
    select * from fish_age
),

table_rows as (
    select * from store.age_rows
),

from_fish as (
    select
        species, river, year,
        count(*) filter (in_age_sample and sex = 'female') as females,
        count(*) filter (in_age_sample and sex = 'male') as males,
        count(*) filter (origin = 'hatchery') as hatchery,
        count(*) filter (origin = 'wild') as wild,
        count(*) filter (origin is null) as origin_blank,
        list(record_id order by record_id)
            filter ((in_age_sample and sex in ('female', 'male')) or origin in ('hatchery', 'wild')) as record_ids
    from sample
    group by all
),

from_tables as (
    select
        species, river, year,
        coalesce(sum(count) filter (sex = 'female'), 0) as females,
        coalesce(sum(count) filter (sex = 'male'), 0) as males,
        min(remark) filter (by_sex) as remark,
        list(record_id order by record_id) filter (sex in ('female', 'male') and count is not null) as record_ids
    from table_rows
    where not held
    group by all
),

held_fish as (
    select species, river, year, count(*) as held from store.fish_held anti join sample using (record_id) group by all
),

held_table_rows as (
    select species, river, year, count(*) as held from table_rows where held group by all
),

joined as (
    select
        species, river, year, f.hatchery, f.wild, f.origin_blank, f.record_ids as fish_ids,
        coalesce(f.females + f.males > 0, false) as sexed,
        case when sexed then f.females else t.females end as females,
        case when sexed then f.males else t.males end as males,
        case when not sexed then t.record_ids end as table_ids,
        case when not sexed then t.remark end as remark,
        sexed and t.record_ids is not null as replaces_summary
    from from_fish as f
    full join from_tables as t using (species, river, year)
)

select
    species, river, year,
    coalesce(females, 0)::bigint as females,
    coalesce(males, 0)::bigint as males,
    coalesce(hatchery, 0) as hatchery,
    coalesce(wild, 0) as wild,
    replaces_summary,
    coalesce(held_fish.held, 0) as fish_held,
    case when sexed then 0 else coalesce(held_table_rows.held, 0) end as table_rows_held,
    flatten([coalesce(fish_ids, []), coalesce(table_ids, [])]) as record_ids,
    coalesce(origin_blank, 0) as origin_blank,
    remark
from joined
left join held_fish using (species, river, year)
left join held_table_rows using (species, river, year)

-- Left out:
select
    record_id, true as unless_listed,
    case when in_age_sample then 'sex not known' else 'from a gear that is not among the river''s age_gears' end as reason,
    case
        when in_age_sample and bool_or(sex in ('female', 'male')) over (partition by species, river, year) then 'left_out'
        else 'not_needed'
    end as treatment
from fish_age
semi join fish using (record_id)
union all by name
select record_id, 'not used for the sex ratio' as reason, 'not_needed' as treatment, true as unless_listed
from age_composition
union all by name
select record_id, 'not a record of sex or origin' as reason, 'not_needed' as treatment from store.age_reading_all
