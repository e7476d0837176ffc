-- One row per species, river, day and sign of spawning.
-- @source: broodstock, for hydrated females in the hatchery's nets; or plankton, for eggs and larvae
-- @catch_rate: Hydrated females per net, or eggs and larvae per tow; empty where the day has no rate
select
    species,
    river,
    year,
    date,
    'broodstock' as source,
    hydrated_females / nullif(nets, 0) as catch_rate,
    [record_id] as record_ids
from broodstock
where fished
union all
select
    species,
    river,
    year,
    date,
    'plankton',
    avg(coalesce(eggs + larvae, eggs, larvae)),
    list(record_id order by record_id)
from plankton
-- Eggs alone would understate a tow whose larvae could not be read.
where fished and not coalesce(regexp_matches(illegible, 'eggs|larvae'), false)
group by species, river, year, date

-- Left out:
select unnest(record_ids) as record_id, 'no catch rate' as reason, 'left_out' as treatment
from spawning_activity
where catch_rate is null
