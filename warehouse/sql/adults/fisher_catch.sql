-- One fisher's day in a logbook or on microfilm, for one species.
-- @series: microfilm or logbook
-- @fisher: Who fished; the records that name no one share a row
-- @catch_kg [kg]: As in daily_cpue; empty if every record was left out
-- @effort: As in daily_cpue
-- @left_out: Rows in quarantine, and records that give no catch rate; adult_catch says why
with logged as (
    select * from adult_catch where series != 'monitoring'
    union all by name
    select species, river, 'microfilm' as series, year, date, fisher, 'held' as left_out from store.microfilm_held
    union all by name
    select species, river, 'logbook' as series, year, date, fisher, 'held' as left_out from store.logbook_held
)

select
    species, river, series, year, date, fisher,
    list_sum(list_sort(list(catch_kg))) as catch_kg,
    list_sum(list_sort(list(effort))) as effort,
    count(left_out) - count(*) filter (held_cell) as left_out,
    coalesce(list_sort(flatten(list(record_ids) filter (left_out is null))), []) as record_ids
from logged
where date is not null
group by species, river, series, year, date, fisher
-- A mistyped year, river or fisher in quarantine must not make a season of its own.
qualify sum(count(logged.record_ids)) over (partition by species, river, series, year, fisher) > 0

-- Left out:
select species, series, record_id, reason, treatment from store.catch_reasons
