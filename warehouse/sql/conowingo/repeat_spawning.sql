-- The fish of one sex, or of all, whose spawning history was read in a year.
-- Fish win over an age_composition table of the same year.
-- @sex: female, male, or all, which includes fish of unknown sex
-- @count [fish]: Fish whose history is known
-- @repeat_spawners [fish]: Of those, the number that had spawned before
-- @source: fish or counts
-- @replaces_summary: True where fish displaced a table's counts
-- @left_out: Fish with no agreed history or in quarantine; or table rows in quarantine
-- @blank: Of those, aged fish whose marks are blank; or table rows with fish whose repeat_spawners is blank
-- @one_sex: True where the table gives one sex only
-- @remark: How a table differs from its sample_size
with sample as (
    select * from fish_age
),

read_years as (
    select distinct species, river, year from sample where in_age_sample and repeat_spawner is not null
),

tabled as (
    select *, held or list_contains(held_cells, 'repeat_spawners') as in_doubt
    from store.age_rows
    where held or (count is not null and not not_total)
),

tabled_years as (
    select
        species, river, year,
        bool_or(sex is null) as has_both_sexes,
        not bool_or(sex is null) and count(distinct sex) = 1 and min(sex) <> 'unknown' as one_sex
    from tabled
    where repeat_spawners is not null
    group by all
),

fish_rows as (
    select species, river, year, sex, repeat_spawner, age is not null and repeat_spawner is null as blank, record_ids
    from sample
    where in_age_sample
    union all by name
    select species, river, year, sex from store.fish_held anti join sample using (record_id)
),

table_rows as (
    select
        species, river, year, sex, repeat_spawners, remark, [record_id] as record_ids,
        case when repeat_spawners is not null then count end as count,
        not in_doubt and repeat_spawners is null as blank
    from tabled
    where in_doubt or repeat_spawners is not null or count > 0
),

readings as (
    select
        species, river, year, sex, 'fish' as source, true as in_all, blank, record_ids,
        case when repeat_spawner is not null then 1 end as count, repeat_spawner::integer as repeat_spawners,
        has_both_sexes is not null as replaces_summary
    from fish_rows
    semi join read_years using (species, river, year)
    left join tabled_years using (species, river, year)
    union all by name
    -- A table may give each sex and then both together; the second is not more fish.
    select table_rows.*, 'counts' as source, (sex is null) = has_both_sexes as in_all, one_sex,
        false as replaces_summary
    from table_rows
    anti join read_years using (species, river, year)
    join tabled_years using (species, river, year)
),

by_sex as (
    select * from readings where sex in ('female', 'male')
    union all
    select * replace ('all' as sex) from readings where in_all
)

select
    species, river, year, sex,
    coalesce(sum(count), 0)::bigint as count,
    coalesce(sum(repeat_spawners), 0)::bigint as repeat_spawners,
    source, replaces_summary,
    count(*) - count(count) as left_out,
    list_sort(flatten(coalesce(list(record_ids) filter (count is not null), []))) as record_ids,
    count(*) filter (blank) as blank,
    coalesce(bool_or(one_sex), false) as one_sex,
    min(remark) as remark
from by_sex
group by all

-- Left out:
select
    record_id, true as unless_listed,
    case
        when not in_age_sample then 'from a gear that is not among the river''s age_gears'
        when no_consensus then 'no consensus age'
        when age is null then 'scales not read'
        else 'aged, with spawning marks not read or not agreed'
    end as reason,
    case when in_age_sample and (no_consensus or age is not null) then 'left_out' else 'not_needed' end as treatment
from fish_age
semi join fish using (record_id)
union all by name
select
    record_id, true as unless_listed, 'not_needed' as treatment,
    case when repeat_spawners is null then 'no count of repeat spawners' else 'fish records are used instead' end as reason
from age_composition
anti join store.age_row_reasons using (record_id)
union all by name
select * from store.age_row_reasons
union all by name
select * from store.reading_reasons
