-- One row per species, river, survey and year that has tows, hauls or a published index.
-- @series: The survey, such as pushnet or seine
-- @samples: Tows or hauls in juvenile_catch that have a catch
-- @arithmetic: The published arithmetic mean, if any
-- @geometric: The published geometric mean, if any
-- @max_geometric: The published maximum geometric mean, if any
-- @areal: The published areal index, if any
-- @forms: The forms that have a published row, even a blank one
-- @record_ids: The published rows
with sampled as (
    select species, river, series, year, count(catch) as samples
    from juvenile_catch
    group by all
),

published as (
    select
        species,
        river,
        series,
        year,
        max(value) filter (form = 'arithmetic') as arithmetic,
        max(value) filter (form = 'geometric') as geometric,
        max(value) filter (form = 'max_geometric') as max_geometric,
        max(value) filter (form = 'areal') as areal,
        string_agg(form, ', ' order by form) as forms,
        list(record_id order by record_id) as record_ids
    from index_series
    group by all
)

select
    species,
    river,
    series,
    year,
    coalesce(samples, 0) as samples,
    arithmetic,
    geometric,
    max_geometric,
    areal,
    forms,
    coalesce(record_ids, []) as record_ids
from sampled
full join published using (species, river, series, year)

-- Left out:
select record_id, 'the published index is blank' as reason, 'not_needed' as treatment from index_series where value is null
