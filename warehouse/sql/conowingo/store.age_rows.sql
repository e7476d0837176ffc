-- One row of an age table, and whether its number of fish is in quarantine. Its other cells may be, and are then empty.
-- Counts that add up to more than sample_size are scaled down to it, since only the fish read narrow an error.
-- `remark` says that, or that the table falls short of sample_size; `lacks_age`, that it then also skips an age.
-- `not_total` marks rows of blank sex that have too few fish to be the total of the rows by sex.
with sound as (
    select
        *, sex is not null as by_sex,
        coalesce(count, percent * max(sample_size) over (partition by species, river, year, sex) / 100) as fish
    from store.age_composition_usable
    where not list_contains(held_cells, 'count')
        and (count is not null or not list_has_any(held_cells, ['percent', 'sample_size']))
),

sexes as (
    select
        species, river, year, sex, by_sex, sum(fish order by age) as fish, count(count) = count(*) as counted,
        case when min(sample_size) = max(sample_size) and sum(fish) > 0 then nullif(max(sample_size), 0) end as size,
        max(age) - min(age) >= count(*) as skips_age,
        case when count(count) = count(*) then 0.02 else 0.05 end as tolerance  -- percentages are rounded
    from sound
    group by species, river, year, sex, by_sex
),

-- One sample_size on every row is that of the sexes together, unless one sex alone adds up to it.
sized as (
    select
        *,
        min(size) over sample = max(size) over sample
            and not bool_or(abs(fish - size) <= tolerance * size) over sample as shared,
        sum(fish) filter (size is not null) over sample as all_fish,
        case when shared then max(size) over sample else sum(size) over sample end as all_size,
        case when shared then all_fish else fish end as found,
        coalesce(found < (1 - tolerance) * size, false) as short,
        coalesce(bool_and(counted) over sample and all_fish > (1 + tolerance) * all_size, false) as expanded,
        coalesce(
            not by_sex and (
                fish < 0.9 * max(fish) filter (by_sex) over season
                or (counted and fish < sum(fish) filter (by_sex and counted) over season)
            ),
            false
        ) as not_total
    from sexes
    window sample as (partition by species, river, year, by_sex), season as (partition by species, river, year)
),

checked as (
    select
        species, river, year, sex, not_total, short and skips_age as lacks_age,
        case when expanded then all_size / all_fish else 1 end as scale,
        case
            when short then format(
                'caution: the age table adds up to {:,} fish, but its sample_size is {:,}', found::bigint, size::bigint
            )
            when expanded then format(
                'the counts add up to {:,}, and are scaled to the sample_size of {:,}', all_fish::bigint, all_size::bigint
            )
        end as remark
    from sized
)

select
    sound.* replace (count * scale as count, repeat_spawners * scale as repeat_spawners, fish * scale as fish),
    not_total, lacks_age, remark, false as held
from sound
join checked
    on checked.species = sound.species and checked.river = sound.river and checked.year = sound.year
    and checked.sex is not distinct from sound.sex
union all by name
select species, river, year, sex, age, record_id, false as not_total, true as held
from store.age_composition_held
anti join sound using (record_id)
