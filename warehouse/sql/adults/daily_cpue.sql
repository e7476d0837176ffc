-- One day of one series on a river, for one species.
-- The day's rate is its total catch over its total effort. A record that is left out gives neither catch nor effort,
-- and a day with no other record has no cpue. adult_catch says which records those are.
-- Start here: The daily catch rates behind the adult run indices
-- @series: microfilm, logbook or monitoring
-- @catch_kg [kg]: Females, or both sexes where rivers.*.catch says so; microfilm is multiplied by adults.microfilm_factor
-- @effort: Metres of net times days, or what rivers.*.effort names
-- @cpue [kg per unit of effort]: Catch over effort; empty for a day that is out of the index
-- @records: Lines or sets that were used
-- @not_fished: Left out: records of no fishing
-- @illegible: Left out: records whose catch or effort could not be read
-- @blank: Left out: records with no catch written
-- @unsexed: Left out: records of both sexes together, where the river counts females
-- @females_only: Left out: records of females alone, where the river counts both sexes
-- @unweighed: Left out: records with a count but no weight, and no mean weight in the settings
-- @unstaged: Left out: sets with fish that may count, but no staged female
-- @no_effort: Left out: records whose effort is missing or zero
-- @fish_held: Left out: sets with a fish in quarantine
-- @held: Left out: rows in quarantine for a cell that the indices use
-- @default_length: Records used whose net length is adults.net_length_m
-- @mean_weights: Unweighed fish that were given a mean weight
-- @unstaged_fish: Fish in the sets used that were not counted because their sex or stage is unknown
-- @fish_unplaced: Left out: sets whose catch is not known, because fish name no set and fit no one set
with days as (
    select
        species, river, series, year, date,
        -- Summed in order, so that the last digit does not depend on the order of loading.
        list_sum(list_sort(list(catch_kg))) as catch_kg,
        list_sum(list_sort(list(effort))) as effort,
        count(effort) as records,
        count(*) filter (left_out = 'not_fished') as not_fished,
        count(*) filter (left_out = 'illegible') as illegible,
        count(*) filter (left_out = 'blank') as blank,
        count(*) filter (left_out = 'unsexed') as unsexed,
        count(*) filter (left_out = 'females_only') as females_only,
        count(*) filter (left_out = 'unweighed') as unweighed,
        count(*) filter (left_out = 'unstaged') as unstaged,
        count(*) filter (left_out = 'no_effort') as no_effort,
        count(*) filter (left_out = 'fish_held') as fish_held,
        count(*) filter (left_out = 'fish_unplaced') as fish_unplaced,
        count(*) filter (held_cell) as held_cells,
        count(*) filter (default_length) as default_length,
        sum(mean_weights)::bigint as mean_weights,
        sum(unstaged_fish)::bigint as unstaged_fish,
        list_sort(flatten(list(record_ids) filter (left_out is null))) as record_ids
    from adult_catch
    group by species, river, series, year, date
),

quarantined as (
    select species, river, 'microfilm' as series, year, date, load_id, row from store.microfilm_held
    union all
    select species, river, 'logbook', year, date, load_id, row from store.logbook_held
    union all
    select null, river, 'monitoring', year, date, load_id, row from store.net_set_held
),

misplaced as (
    select load_id, row from store.problems
    where severity = 'error' and (field in ('species', 'river', 'date') or (field is null and not across))
),

-- A season that is wholly in quarantine needs two days: one mistyped year or river must not make a season.
seasons as (
    select species, river, series, year from days
    union
    select coalesce(q.species, s.project_species), q.river, q.series, q.year
    from quarantined as q
    anti join misplaced as m on q.load_id = m.load_id and q.row = m.row
    cross join store.settings as s
    group by all
    having count(distinct q.date) > 1
),

held_days as (
    select s.species, s.river, s.series, s.year, q.date, count(*) as held
    from quarantined as q
    inner join seasons as s on q.river = s.river and q.series = s.series and q.year = s.year
    where q.date is not null and (q.species is null or q.species = s.species)
    group by all
)

select
    species, river, series, year, date, catch_kg, effort,
    catch_kg / effort as cpue,
    coalesce(records, 0) as records,
    coalesce(not_fished, 0) as not_fished,
    coalesce(illegible, 0) as illegible,
    coalesce(blank, 0) as blank,
    coalesce(unsexed, 0) as unsexed,
    coalesce(females_only, 0) as females_only,
    coalesce(unweighed, 0) as unweighed,
    coalesce(unstaged, 0) as unstaged,
    coalesce(no_effort, 0) as no_effort,
    coalesce(fish_held, 0) as fish_held,
    greatest(coalesce(held, 0) - coalesce(held_cells, 0), 0) as held,
    coalesce(default_length, 0) as default_length,
    coalesce(mean_weights, 0) as mean_weights,
    coalesce(unstaged_fish, 0) as unstaged_fish,
    coalesce(record_ids, []) as record_ids,
    coalesce(fish_unplaced, 0) as fish_unplaced
from days
full join held_days using (species, river, series, year, date)

-- Left out:
select species, series, record_id, reason, treatment from store.catch_reasons
union all by name
select
    species, record_id,
    case
        when source = 'other_sample' and beside_empty_set then 'no set_id, and taken to be from another sample'
        when source = 'other_sample' then 'not from a monitoring set'
        when source = 'unplaced' then 'no set_id, and its day has no set or several: give its set_id or its gear'
        when in_doubt or counts = 'unknown' then 'unknown sex or stage'
        when source = 'matched' then 'no set_id, so taken to be from the only set of its day'
    end as reason,
    case
        when source = 'other_sample' and not beside_empty_set then 'not_needed'
        when source = 'matched' and not in_doubt and counts != 'unknown' then 'assumed'
        else 'left_out'
    end as treatment
from store.set_fish
union all by name
select record_id, 'not from a monitoring set' as reason, 'not_needed' as treatment
from store.fish_all as f
where set_id is null and outcome in ('record', 'held', 'excluded')
    and not list_contains(coalesce(string_split(illegible, ', '), []), 'set_id')
    and not exists (from store.problems as p where p.load_id = f.load_id and p.row = f.row and p.field = 'set_id')
    and not exists (
        from store.net_set_all as n
        where n.river = coalesce(f.river, n.river) and n.year = coalesce(f.year, n.year)
            and coalesce(f.gear like '%gill%' or f.outcome = 'record', true)
    )
