-- The females or the males of one length class and age in a year's sample: what catch_curve reads for each sex.
-- Aged fish win over an age_composition table of the same year and sex.
-- @sex: female or male
-- @length_class_mm [mm]: Start of the length class; empty for a table, and for fish that were not measured
-- @age [years]: Age; empty for fish that were measured but not aged
-- @count [fish]: Number of fish; empty for percentages with no sample size
-- @incomplete: True for a table with a row in quarantine that may be of this sex
with from_fish as (
    select
        species, river, year, sex, length_class_mm, age, count(*)::double as count, false as incomplete,
        list_sort(flatten(list(record_ids))) as record_ids
    from fish_age
    where in_age_sample and not no_consensus and (age is not null or length_class_mm is not null)
    group by species, river, year, sex, length_class_mm, age
    qualify count(age) over (partition by species, river, year, sex) > 0
),

from_tables as (
    select
        species, river, year, sex, age, [record_id] as record_ids,
        coalesce(count, percent * max(sample_size) over (partition by species, river, year, sex) / 100) as count,
        exists (
            from store.age_rows as held
            where held.held and coalesce(held.species = tabled.species, true) and coalesce(held.river = tabled.river, true)
                and held.year = tabled.year and coalesce(held.sex = tabled.sex, true)
        ) as incomplete
    from store.age_rows as tabled
    anti join from_fish using (species, river, year, sex)
    where not tabled.held
)

select * from (select * from from_fish union all by name select * from from_tables)
where sex in ('female', 'male')
