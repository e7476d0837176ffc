-- One row per species and pushnet tow: the pushnet half of juvenile_catch.
with sound as (
    select * from store.pushnet_usable where not list_has_any(held_cells, ['count', 'revolutions', 'cruise'])
),

entries as (
    select tow_id, species, river, date, cruise, river_mile, revolutions, count, source_file, record_id,
        false as held, fished
    from sound
    union all
    select tow_id, species, river, date, cruise, river_mile, revolutions, count, source_file, record_id, true, fished
    from store.pushnet_held
    anti join sound using (record_id)
),

-- Each species' row repeats the facts of its tow. A filled zero takes them from one row, a loaded one if there is any.
tows as (
    select tow_id, river, date, cruise, river_mile, revolutions, source_file, record_id, held
    from entries
    where river is not null and date is not null and (fished or held)
    qualify row_number() over (
        partition by tow_id order by held, species, record_id, date, river, cruise, river_mile, source_file
    ) = 1
),

recorded as (
    select distinct species, river, source_file from entries where species is not null and not held
    union
    select distinct species, river, source_file from entries, store.settings where species = project_species
),

sought as (
    select tows.tow_id, recorded.species from tows join recorded using (river)
    union
    select tows.tow_id, recorded.species from tows join recorded using (source_file)
    union
    select tow_id, species from entries where not held
),

-- A held row whose species cannot be made out could be of any species.
doubts as (
    select tow_id, list(species) as species, bool_or(species is null or species not in (select species from recorded))
        as any_species
    from entries
    where held
    group by tow_id
)

select
    sought.species,
    coalesce(own.river, tows.river) as river,
    coalesce(own.date, tows.date) as date,
    tows.tow_id as sample_id,
    coalesce(own.cruise, tows.cruise) as cruise,
    coalesce(own.river_mile, tows.river_mile) as river_mile,
    coalesce(own.count, 0) as count,
    juveniles_standard_tow_m3
        / (coalesce(own.revolutions, tows.revolutions) * juveniles_net_mouth_m2 * juveniles_metres_per_revolution)
        as scale,
    own.tow_id is null as filled,
    case
        when own.tow_id is not null and own.count is null then 'with an illegible count'
        when own.tow_id is null and (tows.held or doubts.any_species or list_contains(doubts.species, sought.species))
            then 'in quarantine'
        when coalesce(own.revolutions, tows.revolutions) is null then 'with no flowmeter reading'
    end as left_out,
    [coalesce(own.record_id, tows.record_id)] as record_ids
from sought
join tows on tows.tow_id = sought.tow_id
left join sound as own on own.tow_id = sought.tow_id and own.species = sought.species
left join doubts on doubts.tow_id = sought.tow_id
cross join store.settings
where own.fished is not false
