-- The landings of a species from a river, as in annual_landings, and whether they fall in its reference years.
-- @last_year: The last year of the span; the same as year for a single year
-- @in_reference: True where every year of the span is among the setting rivers.*.target_years
-- @female_kg [kg]: Weight landed as females
-- @unsexed_kg [kg]: Weight landed with no sex stated
-- @female_count [fish]: Females in rows that give a number and no weight
-- @unsexed_count [fish]: Fish of no stated sex in such rows
-- @incomplete_rows: Rows in quarantine, or with neither weight nor number
select
    species, river, year, last_year, in_reference, female_kg, unsexed_kg, female_count, unsexed_count, incomplete_rows,
    case when in_reference and incomplete_rows = 0 then record_ids else [] end as record_ids
from (
    select annual_landings.*, year >= target_years[1] and last_year <= target_years[2] as in_reference
    from annual_landings
    join store.river_settings using (river)
)

-- Left out:
with outside as (
    select record_id
    from store.landings_all
    join store.river_settings using (river)
    where year < target_years[1] or greatest(year, last_year) > target_years[2]
)

select * from store.landing_reasons anti join outside using (record_id)
union all by name
select record_id, 'outside the reference years' as reason, 'not_needed' as treatment from outside
union all by name
select
    record_id, 'a row of its year is blank or in quarantine' as reason, 'left_out' as treatment, true as unless_listed
from landings
