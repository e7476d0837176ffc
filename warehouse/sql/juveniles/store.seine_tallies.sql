-- One seine tally whose number of young-of-year is known, and whether its fish are too long to be of the year.
-- A length in quarantine matters only where there is a limit.
with limited as (
    select
        tally.haul_id, tally.species, haul.river, tally.count, tally.fished, tally.fork_length_mm, tally.held_cells,
        tally.record_id,
        month(haul.date) * 100 + day(haul.date) <= s.young_split_month * 100 + s.young_split_day as early,
        coalesce(
            case when early then s.young_early_mm else s.young_late_mm end,
            case when tally.species = 'american_shad' then
                case when early then r.young_early_mm else r.young_late_mm end
            end
        ) as limit_mm
    from store.seine_catch_usable as tally
    join store.seine_usable as haul on haul.haul_id = tally.haul_id
    left join store.species_settings as s on s.species = tally.species
    left join store.river_settings as r on r.river = haul.river
)

select haul_id, species, river, count, fished, fork_length_mm, limit_mm, fork_length_mm > limit_mm as older, record_id
from limited
where not list_contains(held_cells, 'count') and (limit_mm is null or not list_contains(held_cells, 'fork_length_mm'))
