-- One row per species and seine haul: the seine half of juvenile_catch.
with sound as (
    select * from store.seine_usable where not list_has_any(held_cells, ['count', 'station_type'])
),

sound_tallies as (
    select * from store.seine_tallies
),

held_tallies as (
    select * from store.seine_catch_held
    anti join sound_tallies using (record_id)
    anti join (from store.outcomes where lead_load_id is not null) using (load_id, row)
),

entries as (
    select haul_id, species, river, date, station, station_type, count, illegible, source_file, record_id, false as held
    from sound
    where fished and haul_id not in (select haul_id from sound_tallies where not fished)
    union all
    select haul_id, species, river, date, station, station_type, count, illegible, source_file, record_id, true
    from store.seine_held
    where river is not null and date is not null and not exists (from sound where sound.haul_id = seine_held.haul_id)
),

-- A file with counts is for one species, so its hauls say nothing of the others unless they also have tallies.
hauls as (
    select
        *,
        count(count) over (partition by source_file) = 0 or haul_id in (select haul_id from sound_tallies) as all_species
    from entries
    qualify row_number() over (
        partition by coalesce(haul_id, record_id) order by date, river, station_type, species, source_file
    ) = 1
),

tallies as (
    select
        haul_id,
        tally.species,
        sum(tally.count) as fish,
        sum(tally.count) filter (tally.older) as older,
        bool_or(tally.count is null) as illegible,
        list(tally.record_id order by tally.record_id) as record_ids
    from sound_tallies as tally
    join hauls using (haul_id)
    group by haul_id, tally.species
),

recorded as (
    select tallies.species, river, source_file from tallies join hauls using (haul_id)
    union
    select species, river, source_file from hauls where species is not null and not held
),

sought as (
    select record_id, recorded.species from hauls join recorded using (river) where all_species
    union
    select record_id, recorded.species from hauls join recorded using (source_file) where all_species
    union
    select record_id, species from hauls where species is not null
),

-- A held tally whose species cannot be made out could be of any species.
doubts as (
    select haul_id, list(species) as species, bool_or(species is null or species not in (select species from recorded))
        as any_species
    from held_tallies
    group by haul_id
),

-- A tally that names no known haul may belong to any haul that looks empty.
strays as (
    select haul_id, species from held_tallies as tally
    where not exists (from store.seine_all as haul where haul.haul_id = tally.haul_id)
),

-- Many of them beside a year with no catch at all are most likely that year's, with its ids written another way.
unmatched_years as (
    select river, year(date) as year
    from hauls
    group by all
    having count(count) = 0
        and not bool_or(haul_id in (select haul_id from tallies))
        and (select count(distinct haul_id) from strays) >= greatest(2, count(*) / 10)
),

joined as (
    select
        hauls.* exclude (species, count, illegible),
        sought.species,
        case when hauls.species = sought.species then hauls.count end as stated,
        tallies.fish,
        tallies.older,
        tallies.record_ids as tally_ids,
        case
            when hauls.held then 'in quarantine'
            when doubts.any_species or list_contains(doubts.species, sought.species) then 'with tallies in quarantine'
            when tallies.illegible or (hauls.species = sought.species and contains(hauls.illegible, 'count'))
                then 'with an illegible count'
            when unmatched_years.year is not null
                then 'in a year with no tally while tallies in quarantine match no haul_id'
        end as left_out
    from sought
    join hauls on hauls.record_id = sought.record_id
    left join tallies on tallies.haul_id = hauls.haul_id and tallies.species = sought.species
    left join doubts on doubts.haul_id = hauls.haul_id
    left join unmatched_years on unmatched_years.river = hauls.river and unmatched_years.year = year(hauls.date)
)

select
    species,
    river,
    date,
    haul_id as sample_id,
    station,
    station_type,
    -- Tallies of the species that the haul also counts are its measured fish, not more fish.
    (greatest(coalesce(stated, 0), coalesce(fish, 0)) - coalesce(older, 0))::bigint as count,
    coalesce(older, 0)::bigint as older,
    stated is null and tally_ids is null as filled,
    left_out,
    (select count(*) from strays where coalesce(strays.species, joined.species) = joined.species) as stray_tallies,
    list_concat([record_id], coalesce(tally_ids, [])) as record_ids
from joined
