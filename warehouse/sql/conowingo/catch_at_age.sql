-- The fish of one age in a year's sample, sexes together.
-- Aged fish win over an age_composition table of the same year, unless they are of one sex and it is of both;
-- and a table's counts over its percentages. Fish that
-- were measured but not aged are shared out by the age-length key; a length class with no aged fish takes the key of
-- the nearest that has some, or of the two nearest together.
-- Start here: The ages behind age composition and mortality
-- @age [years]: Age
-- @count [fish]: Number of fish, not always whole; empty for percentages with no sample size
-- @percent [%]: Share of the year's sample
-- @aged [fish]: Of the count, those whose age was read
-- @source: fish, counts or percentages
-- @replaces: What else covers the year and was not used: summary or percentages
-- @left_out: For the whole year: fish with no consensus, no usable length or in quarantine; or table rows in quarantine
-- @only_sex: female or male, where the sample is of that sex alone
-- @remark: How a table differs from its sample_size
-- @lacks_age: True for a table that falls short of its sample_size and skips an age
with sample as (
    select
        species, river, year, record_id,
        case
            when count(*) filter (age is not null and coalesce(sex, 'unknown') <> 'female') over season = 0 then 'female'
            when count(*) filter (age is not null and coalesce(sex, 'unknown') <> 'male') over season = 0 then 'male'
        end as only_sex
    from fish_age
    where in_age_sample
    window season as (partition by species, river, year)
),

tabled as (
    select * from store.age_tables
),

-- Fish of one sex do not displace a table of both.
displaced as (
    select distinct species, river, year
    from tabled
    semi join (from sample where only_sex is not null) using (species, river, year)
    where only_sex is null
),

classes as (
    select * from age_at_length anti join displaced using (species, river, year)
),

aged as (
    select * from classes where age is not null
),

keyed_classes as (
    select
        species, river, year, unaged.length_class_mm as unaged_class, unaged.count, unaged.record_ids,
        donor.length_class_mm
    from classes as unaged
    join (select distinct species, river, year, length_class_mm from aged) as donor using (species, river, year)
    where unaged.age is null and donor.length_class_mm is not null
    qualify rank() over (
        partition by species, river, year, unaged.length_class_mm
        order by abs(donor.length_class_mm - unaged.length_class_mm)
    ) = 1
),

shared_out as (
    select
        species, river, year, aged.age, 0 as aged, keyed.record_ids,
        keyed.count * aged.count / sum(aged.count) over (partition by species, river, year, unaged_class) as count
    from keyed_classes as keyed
    join aged using (species, river, year, length_class_mm)
),

from_fish as (
    select
        species, river, year, age, round(sum(count order by count), 9) as count, sum(aged)::double as aged,
        list_sort(list_distinct(flatten(list(record_ids)))) as record_ids
    from (
        select species, river, year, age, count, count as aged, record_ids from aged
        union all by name
        select * from shared_out
    )
    group by all
),

sampled as (
    select species, river, year, count(*) as fish, min(only_sex) as only_sex
    from (
        select species, river, year, only_sex from sample
        union all
        select species, river, year, null from store.fish_held anti join sample using (record_id)
    )
    group by all
),

summarised as (
    select distinct species, river, year, 'summary' as replaces from age_composition
),

held_table_rows as (
    select species, river, year, count(*) as left_out from store.age_rows where held group by all
),

from_tables as (
    select
        species, river, year, age, source, replaces, only_sex, round(sum(fish), 9) as count,
        round(sum(weight), 9) as weight, min(remark) as remark, bool_or(lacks_age) as lacks_age,
        coalesce(min(held_table_rows.left_out), 0) as left_out, list(record_id order by record_id) as record_ids
    from tabled
    anti join from_fish using (species, river, year)
    left join held_table_rows using (species, river, year)
    group by all
),

combined as (
    select
        from_fish.*, from_fish.count as weight, 'fish' as source, summarised.replaces, sampled.only_sex,
        sampled.fish - round(sum(from_fish.count) over (partition by species, river, year))::bigint as left_out
    from from_fish
    join sampled using (species, river, year)
    left join summarised using (species, river, year)
    union all by name
    select *, count as aged from from_tables
)

select
    species, river, year, age, count,
    100 * weight / nullif(round(sum(weight) over (partition by species, river, year), 6), 0) as percent,
    aged, source, replaces, left_out, record_ids, only_sex,
    min(remark) over season as remark, coalesce(bool_or(lacks_age) over season, false) as lacks_age
from combined
window season as (partition by species, river, year)

-- Left out:
select
    record_id, true as unless_listed,
    case
        when not in_age_sample then 'from a gear that is not among the river''s age_gears'
        when no_consensus then 'no consensus age'
        when unkeyed then 'measured, but not in the same way as any aged fish, so the age-length key cannot be used'
        when age is null then 'not aged, and not given an age by the key'
        else 'a table of both sexes is used instead'
    end as reason,
    case when in_age_sample and (no_consensus or age is not null or unkeyed) then 'left_out' else 'not_needed' end
        as treatment
from (
    select
        fish_age.*,
        fish_age.age is null and coalesce(fork_length_mm, total_length_mm) is not null
            and count(fish_age.age) filter (in_age_sample) over season > 0 as unkeyed
    from fish_age
    join fish using (record_id)
    window season as (partition by fish_age.species, fish_age.river, fish_age.year)
)
union all by name
select record_id, 'another source of the year''s ages is used' as reason, 'not_needed' as treatment, true as unless_listed
from age_composition
anti join store.age_row_reasons using (record_id)
union all by name
select * from store.age_row_reasons
union all by name
select * from store.reading_reasons
