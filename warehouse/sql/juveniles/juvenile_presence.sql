-- One row per species and seine haul or plankton tow.
-- @series: The gear: seine or plankton
-- @sample_id: The haul or tow
-- @present: True where it took a young-of-year, an egg or a larva
-- @filled: As in juvenile_catch
-- @left_out: Why it does not count towards occurrence, if it does not
-- @stray_tallies: As in juvenile_catch
with towed as (
    -- One egg or larva settles a tow, whatever became of the other count.
    select * from store.plankton_usable where len(held_cells) = 0 or coalesce(eggs, larvae) > 0
),

samples as (
    select
        species, river, series, year, date, sample_id, count > 0 as present, filled,
        case when station_type = 'auxiliary' then 'at auxiliary stations' else left_out end as left_out,
        stray_tallies,
        record_ids
    from juvenile_catch
    where series = 'seine'
    union all
    select
        species, river, 'plankton', year, date, tow_id, coalesce(eggs, 0) + coalesce(larvae, 0) > 0, false,
        case
            when coalesce(eggs, 0) + coalesce(larvae, 0) > 0 then null
            when regexp_matches(illegible, 'eggs|larvae') then 'with an illegible count'
            when eggs is null and larvae is null then 'with no count'
        end,
        0,
        [record_id]
    from towed
    where fished
    union all
    select distinct species, river, 'plankton', year, date, tow_id, null, false, 'in quarantine', 0, [record_id]
    from store.plankton_held
    anti join towed using (record_id)
    where species is not null and river is not null and date is not null
)

select
    species,
    river,
    series,
    year,
    date,
    sample_id,
    case when left_out is null then present end as present,
    filled,
    left_out,
    stray_tallies,
    record_ids
from samples

-- Left out:
with omitted as (
    select
        species, series, unnest(record_ids) as record_id, left_out as reason,
        case
            when generate_subscripts(record_ids, 1) = 1 and left_out <> 'at auxiliary stations' then 'left_out'
            else 'not_needed'
        end as treatment
    from juvenile_presence
    where left_out is not null
)

select * from omitted
union all
select * from store.sample_reasons anti join omitted using (species, record_id)
