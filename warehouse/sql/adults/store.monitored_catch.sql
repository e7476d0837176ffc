-- One monitoring set and species, with its catch as the river's settings count it. A set with no fish is a zero.
with sets as (
    select n.*
    from store.net_set_usable as n
    inner join store.river_settings as r on n.river = r.river
    where not (r.effort = 'metre' and list_contains(n.held_cells, 'net_length_m'))
        and not (r.effort in ('metre', 'hour') and list_contains(n.held_cells, 'hours'))
),

sorted as (
    select * from store.set_fish
),

catches as (
    select
        set_id, species,
        count(*) filter (counts = 'yes') as counted,
        count(*) filter (counts = 'yes' and not weighed) as unweighed,
        count(*) filter (counts = 'unknown') as unstaged,
        count(*) filter (counts != 'unknown' and sex = 'female') as staged_females,
        avg(kg order by kg) filter (counts = 'yes') as mean_kg,
        bool_or(in_doubt) as in_doubt,
        list(record_id order by record_id) as record_ids
    from sorted
    where set_id is not null
    group by set_id, species
),

sought as (
    select river, species from sorted where set_id is not null
    union
    select n.river, s.project_species from sets as n cross join store.settings as s
),

-- Fish that fit no one set cost their own day; where they are a twentieth of the catch, the whole season.
unplaced as (
    select
        species, river, year,
        list(distinct date) filter (source = 'unplaced') as dates,
        avg((source = 'unplaced')::integer) >= 0.05 as whole_season
    from sorted
    where source != 'other_sample' and counts != 'no'
    group by species, river, year
),

-- A held fish whose own set is unknown may be from the set that its id nearly names, or from any of its day.
held as (
    select
        h.species, h.river, h.date, h.set_id, p.suggestion as near_id,
        p.rule is not null
        or (h.set_id is null and h.source_file in (select source_file from sorted where source = 'matched')) as stray
    from store.fish_held as h
    anti join sorted on h.record_id = sorted.record_id
    semi join store.outcomes as o on h.load_id = o.load_id and h.row = o.row and o.lead_load_id is null
    left join store.problems as p on h.load_id = p.load_id and h.row = p.row and p.field = 'set_id'
),

claimed as (
    select species, set_id from held
    union
    select species, near_id from held
    union
    select h.species, n.set_id from held as h inner join sets as n on h.river = n.river and h.date = n.date where h.stray
),

-- A held fish of doubtful species may belong to any species' catch.
spoiled as (
    select distinct h.set_id, t.species
    from claimed as h
    inner join sets as n on h.set_id = n.set_id
    inner join sought as t on n.river = t.river
    where h.species = t.species or h.species is null or h.species not in (select species from sought)
)

select
    t.species, n.river, 'monitoring' as series, n.year, n.date, null::varchar as fisher,
    case when c.counted > 0 then c.counted * c.mean_kg else 0 end as catch_kg,
    1 as nets,
    n.net_length_m,
    n.hours,
    case
        when spoiled.set_id is not null or c.in_doubt then 'fish_held'
        when u.whole_season or list_contains(u.dates, n.date) then 'fish_unplaced'
        when n.hours = 0 and c.set_id is null then 'not_fished'
        when c.unstaged > 0 and c.staged_females = 0 then 'unstaged'
        when c.counted > 0 and c.mean_kg is null then 'unweighed'
    end as left_out,
    false as default_length,
    coalesce(c.unweighed, 0) as mean_weights,
    coalesce(c.unstaged, 0) as unstaged_fish,
    false as implied_zero,
    len(n.held_cells) > 0 as held_cell,
    list_concat([n.record_id], coalesce(c.record_ids, [])) as record_ids
from sets as n
inner join sought as t on n.river = t.river
left join catches as c on n.set_id = c.set_id and t.species = c.species
left join unplaced as u on t.species = u.species and n.river = u.river and n.year = u.year
left join spoiled on n.set_id = spoiled.set_id and t.species = spoiled.species
