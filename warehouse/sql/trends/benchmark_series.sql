-- One year of an annual index that a benchmark in the settings names.
-- A benchmark that matches no index has one row with no year.
-- @benchmark: Its name in the settings
-- @series: The method and its quantity, as in annual_series
-- @stratum: The lift, survey, site or sex, where the series has one
-- @value: The estimate; empty for a season that missed much of the run
-- @method: The method that made it
-- @method_series: Its series in estimates
-- @cautions: The cautions in its note
with named as (
    select benchmark, coalesce(species, project_species) as species, river, series, stratum
    from store.benchmark_settings, store.settings
)

select
    named.benchmark, named.species, coalesce(annual.river, named.river) as river, named.series,
    coalesce(annual.stratum, named.stratum) as stratum, annual.year,
    case when not annual.partial then annual.value end as value, annual.method, annual.method_series,
    annual.cautions
from named
left join annual_series as annual
    on annual.series = named.series and annual.species = named.species
    and (named.river is null or named.river = annual.river)
    and (named.stratum is null or named.stratum = annual.stratum)
