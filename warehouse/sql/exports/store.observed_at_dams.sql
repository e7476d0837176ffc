-- One day's count at a dam, one angling trip's catch, or one fish tagged. See store.observations.
select
    'lift' as type, river, date, site as event, site, hours, species,
    case when count < 0 or (count = 0 and left_out > 0) then null else count end as count
from daily_lift
where series in ('all', site || '_all')
union all by name
select
    'angler_trip' as type, river, date, coalesce(trip_id, record_id) as event, angler as person, hours,
    hours = 0 as idle, anglers as size, 'anglers' as size_unit, species, count
from angler_trip
where fished
union all by name
select 'tag_release' as type, river, date, species, 1 as count from tag_release
