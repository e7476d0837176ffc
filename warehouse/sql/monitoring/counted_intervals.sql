-- One timed count of one species, as run_size takes it, or with the reason that it is left out.
-- A count that recorded only other species is a zero, if the site recorded this species at all that year.
-- @series: The site, where one is named
-- @hour [h]: Hours from midnight to the start of the count
-- @minutes [min]: Length of the count
-- @count [fish]: Fish seen
-- @implied_zero: True where the count has rows for other species only
-- @left_out: Why it is not used; empty if it is
with counted as (
    select species, river, site, year, date, time, minutes, count, record_id
    from store.timed_count_usable
    where fished and count is not null and minutes is not null
),

watched as (
    select river, site, year, date, time, max(minutes) as minutes, min(record_id) as record_id
    from counted
    group by all
),

expected as (
    select seen.species, watched.*
    from watched
    join (select distinct species, river, site, year from counted) as seen
        on seen.river = watched.river and seen.year = watched.year and seen.site is not distinct from watched.site
),

-- A cell that could not be read may have named this species or time.
implied as (
    select expected.*, 0 as count, true as implied_zero
    from expected
    anti join store.timed_count_all as written
        on written.date = expected.date and written.river = expected.river
        and written.site is not distinct from expected.site
        and coalesce(written.time = expected.time, true) and coalesce(written.species = expected.species, true)
),

placed as (
    select
        counts.*, epoch(time::time) / 3600 as hour, hour + minutes / 60 as end_hour,
        case
            when hour < count_periods[1] or hour >= count_periods[-1] then 'outside the hours of count_periods'
            when end_hour > list_min([edge for edge in count_periods if edge > hour]) + 1
                then 'running over an hour past its period'
        end as reason
    from (select * from counted union all by name select * from implied) as counts
    join store.river_settings using (river)
)

select
    species, river, site as series, year, date, hour, minutes, count, coalesce(implied_zero, false) as implied_zero,
    case
        when reason is not null then reason
        when hour < max(end_hour) filter (reason is null) over earlier - 1e-6 then 'overlapping an earlier count'
    end as left_out,
    [record_id] as record_ids
from placed
window earlier as (
    partition by species, river, site, date order by hour rows between unbounded preceding and 1 preceding
)

-- Left out:
select
    unnest(record_ids) as record_id, species, series, river, year,
    coalesce(left_out, 'other species alone were recorded, so taken as a zero') as reason,
    if(left_out is null, 'assumed', 'left_out') as treatment
from counted_intervals
where left_out is not null or implied_zero
union all by name
select record_id, site as series, 'in quarantine' as reason, 'left_out' as treatment, true as unless_listed
from store.timed_count_all
where outcome = 'held'
