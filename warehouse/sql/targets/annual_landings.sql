-- The landings of a species from a river in a year, all gears together; or their annual mean over a span of years.
-- A row with no gear or no sex that equals the sum of those that give one is their total, and is not added to them.
-- @last_year: The last year of the span; the same as year for a single year
-- @weight_kg [kg]: Weight landed, both sexes
-- @female_kg [kg]: Of that, landed as females
-- @unsexed_kg [kg]: Of that, landed with no sex stated
-- @female_count [fish]: Females in rows that give a number and no weight
-- @unsexed_count [fish]: Fish of no stated sex in such rows
-- @incomplete_rows: Rows in quarantine, or with neither weight nor number, as when confidential
with sound as (
    select * from store.landed_rows where weight_kg is not null or len(held_cells) = 0
),

reported as (
    select species, river, year, last_year, coalesce(sex, 'unknown') as sex, weight_kg, count, record_id
    from sound
    where repeats is null
    union all by name
    select species, river, year, case when last_year >= year then last_year end as last_year
    from store.landings_held
    anti join sound using (record_id)
    where species is not null and river is not null and year is not null
)

select
    species, river, year,
    coalesce(last_year, year) as last_year,
    round(sum(weight_kg), 6) as weight_kg,
    round(sum(weight_kg) filter (sex = 'female'), 6) as female_kg,
    round(sum(weight_kg) filter (sex = 'unknown'), 6) as unsexed_kg,
    (sum(count) filter (sex = 'female' and weight_kg is null))::bigint as female_count,
    (sum(count) filter (sex = 'unknown' and weight_kg is null))::bigint as unsexed_count,
    count(*) filter (weight_kg is null and count is null) as incomplete_rows,
    coalesce(list(record_id order by record_id) filter (record_id is not null), []) as record_ids
from reported
group by all

-- Left out:
select * from store.landing_reasons
