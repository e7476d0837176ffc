-- One catch of adults in a monitoring net, a pound net, a net trial or a broodstock net. See store.observations.
with netted as (
    select set_id, species, sex, 1 as count from fish where set_id is not null
    union all
    select n.set_id, sought.species, null, case when not exists (from store.fish_held where set_id = n.set_id) then 0 end
    from net_set as n
    join (
        select river, species from fish where set_id is not null
        union
        select river, project_species from net_set cross join store.settings
    ) as sought using (river)
),

pounds as (
    select river, date, net, days, species, sex, count from pound_net where fished
    union all
    select river, date, net, null, species, null, null from store.pound_net_held
)

select
    'net_set' as type, river, date, set_id as event, set_id as field_number, hours, hours = 0 as idle,
    net_length_m as size, 'metres of net' as size_unit, species, sex, 'adult' as life_stage, count
from netted
join net_set using (set_id)
union all by name
select
    'fish' as type, river, date, year, concat(year, gear) as event, gear, species, sex, 'adult' as life_stage,
    1 as count
from fish
where set_id is null
union all by name
select
    'pound_net' as type, river, date, net as event, net as site, days as size, 'days' as size_unit, days = 0 as idle,
    species, sex, count
from pounds
union all by name
select
    'gear_trial' as type, river, date, pair_id || material as event, pair_id as field_number, material as gear,
    net_length_m as size, 'metres of net' as size_unit, species, count, weight_kg as kg
from gear_trial
where fished
union all by name
-- Only ripe females are counted, so a night with none is no absence of the species.
select
    'broodstock' as type, river, date, nets as size, 'nets' as size_unit, species, 'female' as sex,
    'adult' as life_stage, hydrated_females as count
from broodstock
where hydrated_females > 0
