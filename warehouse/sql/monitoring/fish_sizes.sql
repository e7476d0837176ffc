-- One adult or young fish that was measured or weighed, as size takes it.
-- Fork and total lengths are never mixed: a river's adults, in all years, go by the one that more of them have.
-- Adults from a gear that rivers.*.age_gears leaves out are not here.
-- @series: female, male or unknown for an adult; juvenile for a young fish
-- @gear: The gear that took an adult, where stated
-- @age [years]: An adult's age, as in fish_age
-- @measure: fork or total
-- @length_mm [mm]: Its length by that measure
-- @other_length: True where it has the other length alone
-- @weight_g [g]: Whole weight
with adults as (
    select
        fish.species, fish.river, fish.year, coalesce(fish.sex, 'unknown') as series, fish.gear, fish_age.age,
        fish.fork_length_mm, fish.total_length_mm, fish.weight_g,
        coalesce(fish_age.record_ids, [fish.record_id]) as record_ids
    from store.fish_usable as fish
    join store.river_settings using (river)
    left join fish_age using (record_id)
    where list_has_any(age_gears, ['all', fish.gear])
),

young as (
    select species, river, year, 'juvenile' as series, fork_length_mm, weight_g, [record_id] as record_ids
    from store.juvenile_usable
),

measured as (
    select
        *,
        case when count(fork_length_mm) over stock >= count(total_length_mm) over stock then 'fork' else 'total' end
            as measure
    from (select * from adults union all by name select * from young)
    where coalesce(fork_length_mm, total_length_mm, weight_g) is not null
    window stock as (partition by species, river, series = 'juvenile')
)

select
    species, river, year, series, gear, age, measure,
    case measure when 'fork' then fork_length_mm else total_length_mm end as length_mm,
    length_mm is null and coalesce(fork_length_mm, total_length_mm) is not null as other_length,
    weight_g, record_ids
from measured

-- Left out:
with every_fish as (
    select record_id, coalesce(sex, 'unknown') as series, outcome, list_has_any(age_gears, ['all', gear]) as sampled
    from store.fish_all
    left join store.river_settings using (river)
    union all
    select record_id, 'juvenile', outcome, true from store.juvenile_all
)

select
    record_id, series,
    if(sampled is false, 'from a gear that age_gears leaves out', 'neither measured nor weighed') as reason,
    if(outcome in ('held', 'excluded'), 'left_out', 'not_needed') as treatment
from every_fish
anti join (select unnest(record_ids) as record_id from fish_sizes) using (record_id)
