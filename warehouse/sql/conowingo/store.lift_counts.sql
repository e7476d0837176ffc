-- One species on one day at one lift, in each series of daily_lift that it belongs to.
-- A row that names no lift, beside rows that do, is their total: `repeats` marks whichever must not be added.
with sound as (
    select * from store.lift_usable where not list_contains(held_cells, 'count')
),

ran as (
    select * from sound
    where fished and not (hours is not distinct from 0 and count is not distinct from 0)
),

lift_days as (
    select river, site, lift, year, date, max(hours) as hours, min(record_id) as record_id
    from ran
    group by all
),

stated as (
    select
        ran.species, ran.river, ran.site, ran.lift, ran.year, ran.date, ran.count,
        coalesce(ran.hours, lift_days.hours) as hours,
        ran.transported, ran.released, ran.sacrificed, ran.died, ran.held_cells, ran.record_id
    from ran
    join lift_days
        on lift_days.river = ran.river and lift_days.site = ran.site and lift_days.date = ran.date
        and lift_days.lift is not distinct from ran.lift
),

held as (
    select species, river, site, lift, year, date, record_id
    from store.lift_held
    anti join sound using (record_id)
    where date is not null
),

written as (
    select species, river, site, lift, date from sound
    union all
    select species, river, site, lift, date from held
),

-- Until a lift first recorded a species, it may not have been counting it.
expected as (
    select counted.species, lift_days.*
    from lift_days
    join (select species, river, site, lift, min(year) as first_year from ran group by all) as counted
        on counted.river = lift_days.river and counted.site = lift_days.site and counted.first_year <= lift_days.year
        and counted.lift is not distinct from lift_days.lift
),

-- A cell that could not be read may have named this species, river, dam or lift.
implied as (
    select expected.*, 0 as count, true as implied
    from expected
    anti join written
        on written.date = expected.date
        and coalesce(written.species = expected.species, true)
        and coalesce(written.river = expected.river, true)
        and coalesce(written.site = expected.site, true)
        and coalesce(written.lift = expected.lift, true)
),

lifted as (
    select * from stated
    union all by name
    select * from implied
    union all by name
    select * from held where species is not null and river is not null and site is not null
),

dams as (
    select
        river,
        case when count(distinct site) = 1 then min(site) else min(river_settings.dam) end as site
    from sound
    left join store.river_settings using (river)
    group by river
),

in_series as (
    select *, 'all' as lifts from lifted
    union all
    select *, lift as lifts from lifted where lift <> 'all'
),

-- The total stands for the day only if it has fish that the lifts' rows lack.
compared as (
    select
        *,
        coalesce(lift, 'all') = 'all' as is_total,
        max(count) filter (coalesce(lift, 'all') = 'all' and implied is null) over day as total,
        sum(count) filter (lift <> 'all' and implied is null) over day as parts,
        count(*) filter (lift <> 'all') over day > 0 as has_lifts,
        row_number() over (day_and_kind order by implied nulls first, count desc nulls last, lift) as nth
    from in_series
    window
        day as (partition by species, river, site, lifts, date),
        day_and_kind as (partition by species, river, site, lifts, date, coalesce(lift, 'all') = 'all')
)

select
    species, river, compared.site,
    case when compared.site = dams.site then lifts else compared.site || '_' || lifts end as series,
    year, date, count, hours, transported, released, sacrificed, died, implied, held_cells, record_id, is_total,
    total is not null and coalesce(total > parts, true) as total_stands,
    count is not null and case when is_total then nth > 1 or (has_lifts and not total_stands) else total_stands end
        as repeats
from compared
left join dams using (river)
