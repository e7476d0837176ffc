-- The females or the males of one length class and age in a year's sample: what catch_curve reads for each sex.
-- Aged fish win over an age_composition table of the same year and sex. Fish that were measured but neither sexed nor
-- aged are shared between the sexes as the sexed fish of their length are.
-- @sex: female or male
-- @length_class_mm [mm]: Start of the length class; empty for a table, and for fish that were not measured
-- @age [years]: Age; empty for fish that were measured but not aged
-- @count [fish]: Number of fish, not always whole; empty for percentages with no sample size
-- @incomplete: True for a table with a row in quarantine that may be one of its ages
-- @remark: How a table differs from its sample_size
-- @lacks_age: True for a table that falls short of its sample_size and skips an age
with classes as (
    select
        species, river, year, sex, length_class_mm, age, count(*) as count, flatten(list(record_ids)) as record_ids
    from fish_age
    where in_age_sample and not no_consensus and (age is not null or length_class_mm is not null)
    group by all
),

from_fish as (
    select
        species, river, year, sex, length_class_mm, age, round(sum(count), 9) as count, false as incomplete,
        list_sort(flatten(list(record_ids))) as record_ids, null::varchar as remark, false as lacks_age
    from (
        select * from classes
        union all by name
        select species, river, year, sex_key.sex, length_class_mm, count * share as count, record_ids
        from classes
        join store.sex_key using (species, river, year, length_class_mm)
        where age is null and coalesce(classes.sex, 'unknown') = 'unknown'
    )
    group by species, river, year, sex, length_class_mm, age
    window sample as (partition by species, river, year, sex)
    qualify age is not null or count(length_class_mm) filter (age is not null) over sample > 0
),

table_rows as (
    select *, list(age) filter (not held) over (partition by species, river, year, sex) as ages from store.age_rows
),

-- A held row that does not say which table it is from can belong only to one that lacks its age.
from_tables as (
    select
        species, river, year, sex, age, [record_id] as record_ids, fish as count, remark, lacks_age,
        exists (
            from table_rows as held
            where held.held and coalesce(held.species = tabled.species, true) and coalesce(held.river = tabled.river, true)
                and held.year = tabled.year and coalesce(held.sex = tabled.sex, true)
                and case
                    when held.river is null then held.age between list_min(tabled.ages) and list_max(tabled.ages)
                        and not list_contains(tabled.ages, held.age)
                    when held.species is null or held.sex is null
                        then held.age is null or not list_contains(tabled.ages, held.age)
                    else true
                end
        ) as incomplete
    from table_rows as tabled
    anti join from_fish using (species, river, year, sex)
    where not tabled.held
)

select * from (select * from from_fish union all by name select * from from_tables)
where sex in ('female', 'male')
