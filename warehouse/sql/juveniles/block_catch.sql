-- One row per species, river, year, river block and pushnet cruise.
-- Years in which no tow has a river mile are not here. Other tows without one are in a row with no block.
-- @series: The gear: pushnet
-- @block: The block's number, 1 being the one that ends at the river's top_mile; empty for a river with none
-- @from_mile [miles]: The block's lowest whole river mile
-- @to_mile [miles]: Its highest; a tow at mile 64.5 is in mile 64
-- @cruise: The cruise
-- @day: The cruise's day of the year; the mean over its tows where it took several nights
-- @tows: Tows with a known catch
-- @tows_left_out: Tows whose catch is not known
-- @catch [fish]: Mean catch per standard tow
with tows as (
    select
        juvenile_catch.*,
        top_mile,
        juveniles_block_miles as miles,
        floor((coalesce(top_mile, -1) - floor(river_mile)) / juveniles_block_miles)::integer as blocks_down,
        avg(dayofyear(date)) over (partition by species, river, year, cruise) as day
    from juvenile_catch
    left join store.river_settings using (river)
    cross join store.settings
    where series = 'pushnet'
    qualify count(river_mile) over (partition by species, river, year) > 0
)

select
    species,
    river,
    series,
    year,
    case when top_mile is not null then blocks_down + 1 end as block,
    case when blocks_down is not null then greatest(coalesce(top_mile, -1) - (blocks_down + 1) * miles + 1, 0) end
        as from_mile,
    coalesce(top_mile, -1) - blocks_down * miles as to_mile,
    cruise,
    day,
    count(catch) as tows,
    count(left_out) as tows_left_out,
    avg(catch order by sample_id) as catch,
    flatten(list(record_ids order by sample_id)) as record_ids
from tows
group by species, river, series, year, top_mile, miles, blocks_down, cruise, day

-- Left out:
select
    species, unnest(record_ids) as record_id, 'left_out' as treatment,
    coalesce(left_out, case when river_mile is null then 'with no river mile' end) as reason
from juvenile_catch
where series = 'pushnet'
