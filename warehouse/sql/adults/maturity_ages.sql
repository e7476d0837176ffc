-- The fish of a year and sex that were caught at one age and first spawned at one age.
-- Ages and marks are those of fish_age. The age at first spawning is the age less the marks, unless it is stated.
-- Fish whose scales were not read at all are not here.
-- @sex: Sex
-- @series: The schedule that these fish are in besides all: female or male; or unknown for none
-- @monitored: True for fish from a monitoring set
-- @age [years]: Age when caught
-- @age_mature [years]: Age at first spawning
-- @left_out: Empty if used; else no_marks, no_age, impossible, immature or held
-- @fish: Number of fish
with histories as (
    select
        f.species, f.river, f.year, f.sex, f.stage, f.set_id, a.age, a.no_consensus, f.record_id, a.record_ids,
        f.held_cells, f.age_mature as stated,
        a.spawn_marks as marks
    from store.fish_usable as f
    inner join fish_age as a on f.record_id = a.record_id
),

judged as (
    select
        species, river, year, sex, set_id, age, record_ids,
        coalesce(stated, age - marks) as age_mature,
        case
            when list_has_any(held_cells, ['age', 'spawn_marks', 'age_mature']) then 'held'
            when stage = 'immature' then 'immature'
            when age is null then 'no_age'
            when stated is null and marks is null then 'no_marks'
            when stated != age - marks or coalesce(stated, age - marks) not between 1 and age then 'impossible'
        end as left_out
    from histories
    where coalesce(age, stated, marks) is not null or no_consensus
        or list_has_any(held_cells, ['age', 'spawn_marks', 'age_mature'])
    union all by name
    select species, river, year, sex, set_id, 'held' as left_out
    from store.fish_held as h
    anti join histories on histories.record_id = h.record_id
    where coalesce(age, age_mature, spawn_marks) is not null
        and exists (select 1 from fish as f where f.species = h.species and f.river = h.river and f.year = h.year)
)

select
    species, river, year, sex,
    case when sex in ('female', 'male') then sex else 'unknown' end as series,
    set_id is not null as monitored,
    age, age_mature, left_out,
    count(*) as fish,
    coalesce(list_sort(flatten(list(record_ids) filter (left_out is null))), []) as record_ids
from judged
group by all

-- Left out:
with unlisted as (
    select
        case when f.sex in ('female', 'male') then f.sex else 'unknown' end as series, f.record_id,
        case
            when coalesce(a.age, f.age_mature, a.spawn_marks) is null and not a.no_consensus then 'scales not read'
            when f.stage = 'immature' then 'immature'
            when a.age is null then 'no agreed age'
            when f.age_mature is null and a.spawn_marks is null then 'aged, with no count of spawning marks'
            else 'age, marks and age at first spawning disagree'
        end as reason
    from fish as f
    inner join fish_age as a on f.record_id = a.record_id
)

select *, case reason when 'scales not read' then 'not_needed' else 'left_out' end as treatment, true as unless_listed
from unlisted
union all by name
select
    case when sex in ('female', 'male') then sex end as series, record_id, 'scales not read' as reason,
    case
        when coalesce(age, age_mature, spawn_marks) is not null
            or fish_id in (select fish_id from store.age_reading_all)
            or (load_id, row) in (
                select (load_id, row) from store.problems
                where coalesce(field in ('age', 'spawn_marks', 'age_mature'), not across)
            )
        then 'left_out'
        else 'not_needed'
    end as treatment,
    true as unless_listed
from store.fish_held
union all by name
select * from store.reading_reasons
