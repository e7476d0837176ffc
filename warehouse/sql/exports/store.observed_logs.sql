-- One sex's catch, or the rest of the catch, on one line of a fisher's log. See store.observations.
with logged as (
    select
        'microfilm' as type, river, date, record_id as event, null::varchar as site, fisher as person,
        null::varchar as gear, nets, net_length_m, null::double as hours, species, illegible,
        female_kg, male_kg, null::double as catch_kg, female_count, male_count
    from microfilm
    where fished
    union all
    select
        'logbook', river, date, to_json([fisher, site, gear])::varchar, site, fisher, gear, nets, net_length_m, hours,
        species, illegible, female_kg, male_kg, catch_kg, null, null
    from logbook
    where fished
),

logged_parts as (
    select *, 'female' as sex, female_count as count, female_kg as kg from logged
    where coalesce(female_count, female_kg) is not null
    union all
    select *, 'male', male_count, male_kg from logged where coalesce(male_count, male_kg) is not null
    union all
    -- What the total holds beyond the sexes, allowing for rounding as the loader does.
    select *, null, null, greatest(catch_kg - coalesce(female_kg, 0) - coalesce(male_kg, 0), 0) from logged
    where catch_kg = 0 or catch_kg > (coalesce(female_kg, 0) + coalesce(male_kg, 0)) * 1.01
    union all
    select *, null, null, null from logged where regexp_matches(illegible, '_kg|_count')
)

select
    type, river, date, event, site, person, gear, hours, species, sex, count, kg,
    nets * net_length_m as size, 'metres of net' as size_unit, nets = 0 or hours = 0 as idle
from logged_parts
