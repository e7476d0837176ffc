-- The anglers' catch of one species on one day, in one survey.
-- A trip with an id that reports only other species is a zero, from the first year in which the survey recorded this one.
-- @series: creel, or logbook for paper and online reports together
-- @trips: Trips with hours and a count
-- @count [fish]: Fish caught on them
-- @angler_hours [h]: Hours times anglers; a trip that does not say is one angler
-- @fish_per_hour [fish/h]: Catch per angler hour
-- @in_season: True from the first to the last day of the year with a catch
-- @left_out: Trips in quarantine, illegible, or with a catch but no hours
with trips as (
    select
        species, river, case survey when 'creel' then 'creel' else 'logbook' end as series, year, date, trip_id,
        count, hours * coalesce(anglers, 1) as angler_hours, record_id
    from angler_trip
    where fished and not (hours is not distinct from 0 and count is not distinct from 0)
),

written as (
    select trip_id, species from angler_trip
    union all
    select trip_id, species from store.angler_trip_held
),

implied as (
    select
        counted.species, river, series, year, date, trip_id, 0 as count, max(angler_hours) as angler_hours,
        min(record_id) as record_id
    from trips
    join (select species, river, series, min(year) as first_year from trips group by all) as counted
        using (river, series)
    where year >= first_year and trip_id is not null and angler_hours > 0 and not exists (
        select 1 from written
        where written.trip_id = trips.trip_id and coalesce(written.species, counted.species) = counted.species
    )
    group by all
),

reported as (
    select *, coalesce(angler_hours > 0 and count is not null, false) as usable from trips
    union all by name
    select *, true as usable from implied
    union all by name
    select
        species, river, case survey when 'creel' then 'creel' else 'logbook' end as series, year, date,
        false as usable
    from store.angler_trip_held
    where species is not null and river is not null and survey is not null and date is not null
),

days as (
    select
        species, river, series, year, date,
        count(*) filter (usable) as trips,
        (sum(count) filter (usable))::bigint as count,
        round(sum(angler_hours) filter (usable), 6) as angler_hours,
        coalesce(max(reported.count) > 0, false) as caught,
        count(*) filter (not usable) as left_out,
        coalesce(list(record_id order by record_id) filter (usable), []) as record_ids
    from reported
    group by all
)

select
    species, river, series, year, date, trips, count, angler_hours,
    count / angler_hours as fish_per_hour,
    coalesce(
        date between min(date) filter (caught) over season and max(date) filter (caught) over season, false
    ) as in_season,
    left_out,
    record_ids
from days
window season as (partition by species, river, series, year)

-- Left out:
select
    case survey when 'creel' then 'creel' when 'logbook' then 'logbook' when 'online' then 'logbook' end as series,
    species, record_id,
    case
        when outcome = 'held' then 'in quarantine'
        when not fished or (hours = 0 and count = 0) then 'no fishing'
        when count is null then 'illegible'
        when not coalesce(hours > 0, false) then 'a catch with no hours'
        when anglers is null and max(anglers) over (partition by river, year, survey) > 1
            then 'size of the party not given, and taken as one angler'
    end as reason,
    case
        when reason = 'no fishing' then 'not_needed'
        when outcome = 'record' and count is not null and hours > 0 then 'assumed'
        else 'left_out'
    end as treatment
from store.angler_trip_all
where outcome in ('record', 'held')
