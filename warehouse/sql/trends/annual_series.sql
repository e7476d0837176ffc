-- One year of an annual index, computed or published, as last estimated: what trend and benchmark read.
-- Start here: Every annual index in one shape, ready to plot
-- @series: The method and its quantity, such as chapman_robson_z
-- @stratum: The lift, survey, site or sex, where the series has one
-- @value: The estimate
-- @se: Its standard error
-- @method: The method that made it
-- @method_series: Its series in estimates
-- @partial: True for a season that missed much of the run, which trend and benchmark leave out
-- @cautions: The cautions in its note, which the methods that read it repeat
with partial_seasons as (
    select method, species, river, series, year
    from estimates
    where method in ('run_size', 'lift_cpue') and quantity = 'share_seen'
    qualify value < 0.8 * max(value) over (partition by method, species, river, series)
    union all
    select method, species, river, series, year from run_indices where short
    union all
    -- The other two models have the same month effects as glm, so the same seasons are too short for them.
    select unnest(['glm_gamma', 'glm_delta']), species, river, series, year
    from run_indices
    where short and method = 'glm'
)

select
    e.species, e.river, e.method || '_' || e.quantity as series,
    nullif(concat_ws('_', e.series, case when indices.stratum is null then e.stratum end), '') as stratum,
    e.year, e.value, e.se, e.method, e.series as method_series, partial.year is not null as partial,
    nullif(array_to_string(regexp_extract_all(e.note, 'caution: [^;]*'), '; '), '') as cautions
from estimates as e
join store.indices as indices
    on indices.method = e.method and indices.quantity = e.quantity
    and (indices.stratum is null or indices.stratum = e.stratum)
left join partial_seasons as partial
    on partial.method = e.method and partial.species = e.species and partial.river = e.river
    and partial.series is not distinct from e.series and partial.year = e.year
where e.value is not null and e.year is not null
