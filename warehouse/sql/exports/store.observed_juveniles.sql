-- One catch of young fish, eggs or larvae in a tow or a haul. See store.observations.
select
    series as type, river, date, sample_id as event, sample_id as field_number, station as site,
    1 as size, case when series = 'seine' then 'haul' else 'tow' end as size_unit,
    species, case when series = 'pushnet' then 'juvenile' end as life_stage, count + older as count
from juvenile_catch
union all by name
select
    'plankton' as type, river, date, tow_id as event, tow_id as field_number, 1 as size, 'tow' as size_unit,
    species, life_stage, case when life_stage = 'egg' then eggs else larvae end as count
from plankton
cross join (values ('egg'), ('larva')) as stages (life_stage)
where fished and (count is not null or regexp_matches(illegible, 'eggs|larvae'))
