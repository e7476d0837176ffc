-- One microfilm line, logbook line or monitoring set, for one species.
-- Its catch and effort as the adult indices count them, or the reason that they leave it out.
-- @series: microfilm, logbook or monitoring
-- @fisher: Who fished; empty for monitoring
-- @catch_kg [kg]: Females, or both sexes where rivers.*.catch says so; microfilm is multiplied by adults.microfilm_factor
-- @effort: Metres of net times days (hours / 24, or 1 where no hours are given); or what rivers.*.effort names
-- @left_out: Empty if used; else not_fished, illegible, blank, unsexed, females_only, unweighed, unstaged, fish_held, fish_unplaced or no_effort
-- @default_length: The effort rests on adults.net_length_m
-- @mean_weights: Unweighed fish in the set that were given a mean weight
-- @unstaged_fish: Fish in the set that were not counted because their sex or stage is unknown
-- @implied_zero: The fisher wrote down only other species that day, and this one on other days of the season
-- @held_cell: The line or set is in quarantine for a cell that the indices do not use
with logged as (
    select * exclude (one_net), false as implied_zero from store.logged_catch
),

mixed_logs as (
    select * from logged
    where left_out is null
    window season as (partition by river, series, year, fisher, gear)
    qualify min(species) over season != max(species) over season
),

written as (
    select species, river, 'microfilm' as series, date, fisher, null as site, null as gear from store.microfilm_all
    union all
    select species, river, 'logbook', date, fisher, site, gear from store.logbook_all
),

-- The net fished for every species that it takes, so its effort counts on a day that brought none of one.
zeros as (
    select day.* replace (taken.species as species, 0 as catch_kg, true as implied_zero, false as held_cell)
    from mixed_logs as day
    inner join (select distinct species, river, series, year, fisher, gear from mixed_logs) as taken
        on day.river = taken.river and day.series = taken.series and day.year = taken.year
        and day.fisher is not distinct from taken.fisher and day.gear is not distinct from taken.gear
    anti join written as w
        on w.river = day.river and w.series = day.series and w.date = day.date
        and w.fisher is not distinct from day.fisher and w.site is not distinct from day.site
        and w.gear is not distinct from day.gear and coalesce(w.species, taken.species) = taken.species
    qualify dense_rank() over (
        partition by taken.species, day.river, day.series, day.date, day.fisher, day.site, day.gear order by day.species
    ) = 1
),

catches as (
    select * from logged
    union all by name
    select * from zeros
    union all by name
    select * from store.monitored_catch
),

with_effort as (
    select
        c.*,
        r.effort as unit,
        case
            when c.nets = 0 or c.hours = 0 then null
            when r.effort = 'metre' then c.nets * c.net_length_m * (coalesce(c.hours, 24) / 24)
            when r.effort = 'net' then c.nets
            when r.effort = 'hour' then c.hours
            else 1
        end as fishing
    from catches as c
    inner join store.river_settings as r on c.river = r.river
),

judged as (
    select *, coalesce(left_out, case when fishing is null then 'no_effort' end) as reason
    from with_effort
)

select
    species, river, series, year, date, fisher,
    case when reason is null then catch_kg end as catch_kg,
    case when reason is null then fishing end as effort,
    reason as left_out,
    reason is null and unit = 'metre' and default_length as default_length,
    case when reason is null then mean_weights else 0 end as mean_weights,
    case when reason is null then unstaged_fish else 0 end as unstaged_fish,
    record_ids, implied_zero, held_cell
from judged
