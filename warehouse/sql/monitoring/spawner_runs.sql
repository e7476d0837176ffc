-- One year of a run index in numbers of fish, with that year's repeat spawners: what spawner_mortality reads.
-- A lift's index is its catch rate, or its total where it has no hours. Lifts are taken together only if none is named,
-- since the lifts that run change from year to year.
-- @series: The index: its method, its quantity, and its lift or site if it has one
-- @value: The index; empty in a year that has repeat spawners alone, or whose season missed much of the run
-- @cv: Its coefficient of variation
-- @fish [fish]: Fish of both sexes whose spawning history is known
-- @repeat_spawners [fish]: Of those, the number that had spawned before
-- @method: The method that made the index
-- @method_series: Its series in estimates
-- @partial: True for a season that missed much of the run
-- @cautions: The cautions in the note of the index
-- @marks_note: The note of the share of repeat spawners
with at_lifts as (
    select *, regexp_matches(method_series, '(^|_)all$') as together
    from annual_series
    where series in ('lift_cpue_geometric', 'lift_cpue_total')
    qualify dense_rank() over (partition by species, river, method_series order by series) = 1
),

indices as (
    select * from annual_series where series in ('run_size_total', 'petersen_abundance')
    union all by name
    select * exclude (together) from at_lifts
    qualify not together or bool_and(together) over (partition by species, river)
),

runs as (
    select
        species, river, concat_ws('_', series, stratum) as series, year,
        case when partial then null else value end as value,
        case when partial then null else se / nullif(indices.value, 0) end as cv,
        method, method_series, partial, cautions
    from indices
),

marks as (
    select species, river, year, n as fish, round(n * value / 100)::bigint as repeat_spawners, note as marks_note
    from estimates
    where method = 'repeat_spawners' and quantity = 'percent' and stratum = 'all' and value is not null
),

years as (
    select distinct species, river, series, method, method_series, seen.year
    from runs
    join (select species, river, year from runs union select species, river, year from marks) as seen
        using (species, river)
    semi join marks using (species, river)
)

select
    species, river, series, year, value, cv, fish, repeat_spawners, years.method, years.method_series,
    coalesce(partial, false) as partial, cautions, marks_note
from years
left join runs using (species, river, series, year)
left join marks using (species, river, year)
