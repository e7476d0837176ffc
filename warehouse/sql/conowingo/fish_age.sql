-- One adult fish, with the age and spawning history that the age analyses give it.
-- The age is the readers' consensus; failing that, the fish's own; failing that, the one that every reading gives.
-- Readings that differ leave a fish with no age, unless the fish's own age settles them and none says "no consensus".
-- A fish in quarantine is here if its errors are confined to some of its cells, which are then empty.
-- @fish_id: The fish
-- @sex: Sex
-- @origin: Wild or from a hatchery
-- @in_age_sample: False for a gear that the setting rivers.*.age_gears leaves out
-- @length_class_mm [mm]: Start of its class in the age-length key, by whichever length more of the year's fish have
-- @age [years]: Age
-- @no_consensus: True where readers did not agree on the age
-- @spawn_marks: Spawning marks, chosen in the same order as the age
-- @repeat_spawner: Whether it had spawned before; empty if that was not read or not agreed
with readings as (
    select
        fish_id,
        case when count(distinct age) filter (consensus) = 1 then min(age) filter (consensus) end as agreed_age,
        case when count(distinct age) = 1 then min(age) end as only_age,
        count(distinct age) > 1 as ages_differ,
        case
            when count(distinct spawn_marks) filter (consensus) = 1 then min(spawn_marks) filter (consensus)
        end as agreed_marks,
        case when count(distinct spawn_marks) = 1 then min(spawn_marks) end as only_marks,
        coalesce(not bool_or(consensus), false) as consensus_denied,
        list(record_id order by record_id) as record_ids
    from store.age_reading_usable
    where not list_has_any(held_cells, ['age', 'consensus'])
    group by fish_id
),

judged as (
    select
        fish.*,
        readings.record_ids,
        list_contains(held_cells, 'age') and agreed_age is null as age_held,
        case when not age_held then coalesce(agreed_age, fish.age, only_age) end as best_age,
        coalesce(agreed_marks, fish.spawn_marks, only_marks) as marks,
        coalesce(ages_differ and agreed_age is null and (fish.age is null or consensus_denied), false) as no_consensus,
        list_contains(age_gears, 'all') or list_contains(age_gears, coalesce(gear, '')) as in_age_sample,
        case
            when age_held then null  -- the key must not give it another age
            when count(fork_length_mm) over sample >= count(total_length_mm) over sample then fork_length_mm
            else total_length_mm
        end as length_mm
    from store.fish_usable as fish
    left join readings using (fish_id)
    left join store.river_settings using (river)
    window sample as (partition by species, river, year)
)

select
    species, river, year, date, fish_id, sex, origin, in_age_sample,
    -- Rounding first keeps a length converted from centimetres out of the class below.
    (floor(round(length_mm, 6) / conowingo_length_class_mm) * conowingo_length_class_mm)::bigint as length_class_mm,
    case when not no_consensus then best_age end as age,
    no_consensus,
    marks as spawn_marks,
    case when not no_consensus then coalesce(marks > 0, age_mature < best_age) end as repeat_spawner,
    record_id,
    list_prepend(record_id, coalesce(record_ids, [])) as record_ids
from judged, store.settings
