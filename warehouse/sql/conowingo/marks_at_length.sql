-- The fish of one sex, length class and spawning history, in a year when some measured fish were not read for marks.
-- Unread fish of unknown sex are shared between the sexes as the sexed fish of their length are.
-- @sex: female, male, or all, which includes fish of unknown sex
-- @length_class_mm [mm]: Start of the length class; empty for fish that were read but not measured
-- @repeat_spawner: Whether they had spawned before; empty for fish that were not read
-- @count [fish]: Number of fish, not always whole
with classes as (
    select
        species, river, year, sex, length_class_mm, repeat_spawner, count(*) as count,
        -- repeat_spawning accounts for the others.
        list(record_id) filter (repeat_spawner is null and age is null and not no_consensus) as record_ids
    from fish_age
    where in_age_sample and (repeat_spawner is not null or length_class_mm is not null)
    group by species, river, year, sex, length_class_mm, repeat_spawner
    window season as (partition by species, river, year)
    qualify bool_or(repeat_spawner is null) over season and count(repeat_spawner) over season > 0
),

by_sex as (
    select * replace ('all' as sex) from classes
    union all
    select * from classes where sex in ('female', 'male')
    union all by name
    select species, river, year, sex_key.sex, length_class_mm, count * share as count
    from classes
    join store.sex_key using (species, river, year, length_class_mm)
    where repeat_spawner is null and coalesce(classes.sex, 'unknown') = 'unknown'
)

select
    species, river, year, sex, length_class_mm, repeat_spawner, round(sum(count), 9) as count,
    list_sort(flatten(list(coalesce(record_ids, [])))) as record_ids
from by_sex
group by all
