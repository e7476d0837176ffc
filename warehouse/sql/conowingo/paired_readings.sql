-- Two independent readings of one fish.
-- Each pair of readers' first readings; one reader's first and later readings; and a juvenile's two otolith counts.
-- A consensus is no independent reading, so a reader who gives nothing else and a later read marked so are left out.
-- @series: readers, repeat (one reader twice) or increments
-- @pair: Whose readings these are, as "first v second"
-- @fish_id: The fish
-- @first: The first reading: years of age, or daily increments
-- @second: The second reading
with readings as (
    select
        coalesce(fish.species, age_reading.species) as species,
        coalesce(fish.river, age_reading.river) as river,
        coalesce(fish.year, age_reading.year) as year,
        fish_id, reader, read, structure, age_reading.age, consensus, age_reading.record_id
    from store.age_reading_usable as age_reading
    left join fish using (fish_id)
    where age_reading.age is not null and not list_has_any(held_cells, ['structure', 'consensus'])
),

-- Someone who only ever records the agreed age, beside readers who do more, is the conference and not a reader.
conferences as (
    select reader
    from readings
    group by reader
    having count(*) filter (consensus) = count(*) and exists (select 1 from readings where consensus is not true)
),

independent as (
    select
        *,
        -- One reader's scales and otoliths are two readings to compare, not one reading repeated.
        case
            when count(distinct structure) over (partition by reader) > 1 then concat_ws(' ', reader, structure)
            else reader
        end as label,
        read = min(read) over (partition by fish_id, reader, structure) as is_first
    from readings
    anti join conferences using (reader)
)

select
    a.species, a.river, a.year,
    case when a.label = b.label then 'repeat' else 'readers' end as series,
    case
        when a.label = b.label then a.label || ' read ' || a.read || ' v ' || b.read
        else a.label || ' v ' || b.label
    end as pair,
    a.fish_id, a.age as first, b.age as second, [a.record_id, b.record_id] as record_ids
from independent as a
join independent as b on b.fish_id = a.fish_id
where a.is_first and case
    when a.label = b.label then a.read < b.read and b.consensus is not true
    else a.label < b.label and b.is_first
end
union all
select
    species, river, year, 'increments', 'increments_1 v increments_2', fish_id, increments_1, increments_2, [record_id]
from store.juvenile_usable
where increments_1 is not null and increments_2 is not null

-- Left out:
select
    fish.species, fish.river, fish.year, reading.record_id, true as unless_listed,
    case when reading.outcome = 'held' then 'readers' end as series,
    'no independent reading to compare it with' as reason,
    case when reading.outcome = 'held' then 'left_out' else 'not_needed' end as treatment
from store.age_reading_all as reading
left join fish using (fish_id)
where reading.outcome in ('record', 'held')
union all by name
select
    record_id, 'increments' as series, 'fewer than two increment counts' as reason, true as unless_listed,
    case when outcome = 'held' then 'left_out' else 'not_needed' end as treatment
from store.juvenile_all
where outcome in ('record', 'held')
