-- One row per young fish from a pushnet tow, with its age and the day that it hatched.
-- A fish with no age stays in the view, with the reason in left_out. Join river_conditions on river and
-- hatch_date = date for the water that it hatched in.
-- @series: The gear: pushnet
-- @fish_id: The fish
-- @tow_id: The tow that caught it
-- @cruise: That tow's cruise
-- @fork_length_mm [mm]: Fork length
-- @weight_g [g]: Whole weight
-- @age_days [days]: Mean of the two increment counts
-- @hatch_date: The day of capture less the age, with half a day of age rounded up
-- @hatch_day: That day's number in the year of capture
-- @cohort_start: The first day of the year in its cohort
-- @cohort_end: The last
-- @represents [fish]: The tow's standardised catch over the number of its fish that have an age
-- @left_out: Why it has no age, if it has none
with tows as (
    select species, river, year, date, sample_id as tow_id, cruise, catch, record_ids
    from juvenile_catch
    where series = 'pushnet'
),

-- A fish may be of a species that has no pushnet rows; its tow still gives the place and day.
places as (
    select tow_id, river, year, date, cruise
    from tows
    qualify row_number() over (partition by tow_id order by species) = 1
),

readings as (
    select
        species, fish_id, tow_id, fork_length_mm, weight_g, record_id,
        (coalesce(increments_1, increments_2) + coalesce(increments_2, increments_1)) / 2 as mean_count,
        case
            when list_has_any(held_cells, ['increments_1', 'increments_2']) then 'in quarantine'
            when mean_count is null then 'with no increment count'
            when (increments_1 is null or increments_2 is null) and not juveniles_single_count_ages
                then 'with one increment count'
            when abs(increments_1 - increments_2) > round(juveniles_increment_tolerance * mean_count, 9)
                then 'whose two counts disagree'
        end as left_out
    from store.juvenile_usable
    cross join store.settings
    union all
    select distinct
        coalesce(species, project_species), fish_id, tow_id, null, null, record_id, null, 'in quarantine'
    from store.juvenile_held
    anti join store.juvenile_usable using (record_id)
    cross join store.settings
),

aged as (
    select
        readings.*,
        coalesce(tows.river, places.river) as river,
        coalesce(tows.year, places.year) as year,
        coalesce(tows.date, places.date) as date,
        coalesce(tows.cruise, places.cruise) as cruise,
        tows.catch,
        tows.record_ids as tow_ids,
        case when left_out is null then mean_count end as age_days
    from readings
    join places on places.tow_id = readings.tow_id
    left join tows on tows.tow_id = readings.tow_id and tows.species = readings.species
),

hatched as (
    select
        aged.*,
        juveniles_cohort_days as span,
        dayofyear(date) - ceil(age_days)::integer as hatch_day,
        juveniles_cohort_first_day + span * floor((hatch_day - juveniles_cohort_first_day) / span)::integer
            as cohort_start
    from aged
    cross join store.settings
)

select
    species,
    river,
    'pushnet' as series,
    year,
    date,
    fish_id,
    tow_id,
    cruise,
    fork_length_mm,
    weight_g,
    age_days,
    date - ceil(age_days)::integer as hatch_date,
    hatch_day,
    cohort_start,
    cohort_start + span - 1 as cohort_end,
    case when age_days is not null then catch / count(age_days) over (partition by species, tow_id) end as represents,
    left_out,
    list_concat([record_id], coalesce(tow_ids, [])) as record_ids
from hatched

-- Left out:
select
    species, record_ids[1] as record_id, left_out as reason,
    case left_out when 'with no increment count' then 'not_needed' else 'left_out' end as treatment
from hatch_dates
union all
select species, record_id, 'not from a pushnet tow', 'not_needed' from store.juvenile_usable where tow_id is null
union all by name
select record_id, 'no fish from it was aged' as reason, 'not_needed' as treatment, true as unless_listed
from store.pushnet_usable
