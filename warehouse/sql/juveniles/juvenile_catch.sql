-- One row per species and pushnet tow or seine haul.
-- A tow or haul with no row for a species is a zero, for each species that its gear has recorded in that river or in
-- that file. One whose catch is not known stays in the view with no catch and the reason in left_out.
-- @series: The gear: pushnet or seine
-- @sample_id: The tow or haul
-- @cruise: The cruise; the date unless the record names one
-- @station: The seine station
-- @station_type: Primary or auxiliary station
-- @river_mile [miles]: Distance of a tow from the river's mouth
-- @count [fish]: Young-of-year caught
-- @catch [fish]: The count per standard tow, or per haul
-- @older [fish]: Fish in a haul that were too long to be young-of-year; they are not in count
-- @filled: True where no row gives this species, so that the zero is inferred
-- @left_out: Why the catch is not known, if it is not
-- @stray_tallies: The project's seine tallies of this species that name no known haul, and so may belong to this one
with samples as (
    select 'pushnet' as series, 0 as older, 0 as stray_tallies, * from store.pushnet_samples
    union all by name
    select 'seine' as series, 1.0::double as scale, * from store.seine_samples
)

select
    species,
    river,
    series,
    year(date) as year,
    date,
    sample_id,
    coalesce(cruise, date::varchar) as cruise,
    station,
    station_type,
    river_mile,
    case when left_out is null then count end as count,
    case when left_out is null then count * scale end as catch,
    case when left_out is null then older end as older,
    filled and left_out is null as filled,
    left_out,
    stray_tallies,
    record_ids
from samples

-- Left out:
select * from store.sample_reasons
