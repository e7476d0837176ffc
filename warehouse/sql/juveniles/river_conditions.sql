-- One row per river and day with a flow or a water temperature.
-- Each comes from one site for the whole year: the one that the river's settings name, or else the river's site with
-- most days. A day with no temperature is filled from a straight line on another site, fitted to that year's shared days.
-- @discharge_cms [m³/s]: Mean discharge
-- @water_temp_c [°C]: Mean water temperature, measured or filled
-- @temperature_filled: True where the temperature is from the line, not measured
-- @flow_site: The site of the discharge
-- @temperature_site: The site that the temperature is of
-- @fill_site: The site from which this day was filled
-- @fill_r2: R² of the line that filled it
with readings as (
    select * from store.environment_usable
),

coverage as (
    select site, year, river, count(discharge_cms) as flow_days, count(water_temp_c) as temperature_days
    from readings
    group by all
),

sites as (
    select
        chosen.river,
        coverage.year,
        coalesce(
            chosen.flow_site,
            first(site order by flow_days desc, site) filter (coverage.river = chosen.river and flow_days > 0)
        ) as flow_site,
        coalesce(
            chosen.temperature_site,
            first(site order by temperature_days desc, site)
                filter (coverage.river = chosen.river and temperature_days > 0)
        ) as temperature_site,
        chosen.temperature_fill_site
    from store.river_settings as chosen
    cross join coverage
    group by chosen.river, coverage.year, chosen.flow_site, chosen.temperature_site, chosen.temperature_fill_site
),

temperatures as (
    select site, year, date, water_temp_c, record_id from readings where water_temp_c is not null
),

measured as (
    select sites.river, sites.year, site, date, water_temp_c, record_id
    from sites
    join temperatures on temperatures.site = sites.temperature_site and temperatures.year = sites.year
),

candidates as (
    select
        sites.river,
        sites.year,
        other.site,
        count(measured.date) as shared_days,
        count(*) - count(measured.date) as gaps,
        regr_slope(measured.water_temp_c, other.water_temp_c order by other.date) as slope,
        regr_intercept(measured.water_temp_c, other.water_temp_c order by other.date) as intercept,
        round(corr(measured.water_temp_c, other.water_temp_c order by other.date) ^ 2, 9) as r2
    from sites
    join temperatures as other on other.year = sites.year and other.site <> sites.temperature_site
    left join measured on measured.river = sites.river and measured.date = other.date
    where other.site = coalesce(sites.temperature_fill_site, other.site)
    group by all
),

lines as (
    select river, year, site, slope, intercept, r2
    from candidates
    cross join store.settings
    where gaps > 0 and shared_days >= juveniles_fill_days and isfinite(r2) and r2 >= juveniles_fill_r2 and slope > 0
    qualify row_number() over (partition by river, year order by r2 desc, site) = 1
),

completed as (
    select river, year, date, water_temp_c, null as fill_site, null as fill_r2, record_id
    from measured
    union all
    select lines.river, lines.year, other.date, intercept + slope * other.water_temp_c, lines.site, r2, other.record_id
    from lines
    join temperatures as other on other.site = lines.site and other.year = lines.year
    anti join measured on measured.river = lines.river and measured.date = other.date
),

flows as (
    select sites.river, sites.year, date, discharge_cms, record_id
    from sites
    join readings on readings.site = sites.flow_site and readings.year = sites.year
    where discharge_cms is not null
)

select
    river,
    year,
    date,
    discharge_cms,
    water_temp_c,
    fill_site is not null as temperature_filled,
    flow_site,
    temperature_site,
    fill_site,
    fill_r2,
    list_sort(list_distinct([flows.record_id, completed.record_id])) as record_ids
from flows
full join completed using (river, year, date)
join sites using (river, year)

-- Left out:
select record_id, 'not a reading that stands for a river' as reason, 'not_needed' as treatment, true as unless_listed
from store.environment_all
where outcome = 'record' or site not in (
    select site from (select unnest([flow_site, temperature_site, fill_site]) as site from river_conditions)
    where site is not null
)
