-- One fish from a river and year that has monitoring sets, with the set that caught it and whether the index counts it.
-- A fish with no set_id is from the one set of its river and day, unless it is plainly from another sample.
-- source is named, matched, unplaced (its day has no set, or several) or other_sample.
with sets as (
    select distinct set_id, river, year, date from store.net_set_all where outcome in ('record', 'held')
),

days as (
    select river, date, count(*) as sets, min(set_id) as only_set from sets group by all
),

caught as (
    select
        f.species, f.river, f.year, f.date, f.set_id, f.sex, f.stage, f.weight_g, f.held_cells, f.record_id,
        f.source_file, days.sets, days.only_set,
        coalesce(f.gear like '%gill%', true) as gear_fits,
        count(f.set_id) over (partition by f.species, f.river, f.year) > 0 as season_named,
        count(f.set_id) over (partition by f.species, f.river, f.year, f.source_file) > 0 as file_named,
        count(f.set_id) over (partition by f.species, f.river, f.date) > 0 as day_named
    from store.fish_usable as f
    semi join sets on sets.river = f.river and sets.year = f.year
    left join days on days.river = f.river and days.date = f.date
),

-- Beside fish that do name their sets, a file's other fish must look like the sets' missing catch.
placed as (
    select
        *,
        case
            when set_id is not null then 'named'
            when not gear_fits then 'other_sample'
            when file_named and avg((sets is null)::integer) over unnamed > 0.5 then 'other_sample'
            when season_named and not file_named and bool_or(sets is null or day_named) over unnamed then 'other_sample'
            when sets = 1 then 'matched'
            else 'unplaced'
        end as source
    from caught
    window unnamed as (partition by species, river, year, source_file, set_id is null and gear_fits)
)

select
    f.species, f.river, f.year, f.date, f.sex, f.stage, f.record_id, f.source_file, f.source,
    case when f.source = 'matched' then f.only_set else f.set_id end as set_id,
    f.weight_g is not null as weighed,
    coalesce(
        f.weight_g / 1000, case f.sex when 'female' then w.female_weight_kg when 'male' then w.male_weight_kg end
    ) as kg,
    case
        when r.catch = 'total' then 'yes'
        when f.sex = 'male' then 'no'
        when f.sex = 'female' and list_contains(s.adults_stages, coalesce(f.stage, 'unknown')) then 'yes'
        when f.stage != 'unknown' and not list_contains(s.adults_stages, f.stage) then 'no'
        else 'unknown'
    end as counts,
    counts != 'no' and list_has_any(
        f.held_cells, case r.catch when 'total' then ['weight_g'] else ['weight_g', 'sex', 'stage'] end
    ) as in_doubt,
    f.sets is not null and not f.day_named and (f.gear_fits or not f.season_named) as beside_empty_set
from placed as f
inner join store.river_settings as r on f.river = r.river
left join store.species_settings as w on f.species = w.species
cross join store.settings as s
