-- The rows of age_composition that stand for a year, so that a table by sex and one of both sexes never add up.
-- A table that covers both sexes wins over one of a single sex, counts over percentages, and percentages with a
-- sample size over those without.
with sized as (
    select * from store.age_rows where not held and not not_total
),

tables as (
    select
        species, river, year, by_sex,
        case when count(count) = count(*) then 1 when count(fish) = count(*) then 2 else 3 end as standing,
        count(distinct sex) as sexes,
        case when count(distinct sex) = 1 and min(sex) <> 'unknown' then min(sex) end as only_sex
    from sized
    group by all
),

chosen as (
    select *, max(standing) over (partition by species, river, year) > 1 and standing = 1 as replaces_percentages
    from tables
    qualify row_number() over (partition by species, river, year order by only_sex is not null, standing, by_sex) = 1
)

select
    species, river, year, age,
    case standing when 1 then 'counts' else 'percentages' end as source,
    case when standing < 3 then fish end as fish,
    -- Percentages of each sex cannot be put together without the sizes of their samples.
    case when standing < 3 then fish when sexes < 2 then percent end as weight,
    case when replaces_percentages then 'percentages' end as replaces,
    only_sex, remark, lacks_age,
    record_id
from sized
join chosen using (species, river, year, by_sex)
