-- The number of fish of a species landed from a river in one year, by sex.
-- Rows that are the mean of several years are not here: a removal method needs the year's own harvest.
-- @females [fish]: Females landed, with targets.female_share of the fish of no stated sex
-- @males [fish]: Males landed, with the rest of them
-- @from_weight [fish]: Fish reckoned from a weight, by the sex's mean weight or else species.*.landed_weight_lb
-- @unsexed [fish]: Fish of no stated sex
-- @unknown: Rows that are blank, in quarantine or a weight with no mean weight; the harvest is then unknown
with sound as (
    select * from store.landed_rows where count is not null or len(held_cells) = 0
),

reported as (
    select species, river, year, last_year, sex, weight_kg, count, record_id from sound where repeats is null
    union all by name
    select species, river, year, last_year from store.landings_held anti join sound using (record_id)
),

counted as (
    select
        l.species, river, year, count, record_id,
        coalesce(sex, 'unknown') = 'unknown' as unsexed,
        case sex when 'female' then 1 when 'male' then 0 else s.targets_female_share end as female_share,
        coalesce(
            count,
            weight_kg / case sex when 'female' then w.female_weight_kg when 'male' then w.male_weight_kg end,
            weight_kg / (w.landed_weight_lb * 0.45359237),
            case when weight_kg = 0 then 0 end
        ) as fish
    from reported as l
    inner join store.species_settings as w on l.species = w.species
    cross join store.settings as s
    where river is not null and year = coalesce(last_year, year)
)

select
    species, river, year,
    round(sum(fish * female_share), 4) as females,
    round(sum(fish * (1 - female_share)), 4) as males,
    round(coalesce(sum(fish) filter (count is null), 0), 4) as from_weight,
    round(coalesce(sum(fish) filter (unsexed), 0), 4) as unsexed,
    count(*) - count(fish) as unknown,
    coalesce(list(record_id order by record_id) filter (fish is not null), []) as record_ids
from counted
group by species, river, year

-- Left out:
select * from store.landing_reasons
union all by name
select record_id, 'a mean of several years' as reason, 'not_needed' as treatment from landings where last_year > year
union all by name
select record_id, 'blank, or a weight with no mean weight' as reason, 'left_out' as treatment, true as unless_listed
from landings
