-- The tags released on a river in one year, and those of them that came back in one year.
-- A tag counts once in each year in which it is seen, at any place, so that a fish seen alive is not taken for dead.
-- @year: Year of release
-- @recovery_year: Year in which they came back; every year of release in tag_release has a row for that same year
-- @released: Tags released in the year of release
-- @recovered: Tags that came back in the recovery year
-- @repeats: Left out: further sightings of those tags in the same year
-- @before_release: Left out: sightings dated before their release
-- @held: Left out: releases and sightings in quarantine, counted in the row of the year of release
-- @from_matrix: The row is from recovery_matrix, which gives the years of release that tag_release lacks
-- @left_out: Why this year of release cannot be used, if it cannot
with seen as (
    select tag_id, year, date, record_id from store.tag_recapture_usable
),

sightings as (
    select * from seen
    union all by name
    select tag_id from store.tag_recapture_held anti join seen using (record_id)
),

events as (
    select species, river, year, year as recovery_year, tag_id, record_id, 'release' as event from tag_release
    union all
    select
        r.species, r.river, r.year, greatest(s.year, r.year), r.tag_id, s.record_id,
        case when s.record_id is null then 'held' when s.date < r.date then 'early' else 'recovery' end
    from sightings as s
    inner join tag_release as r on s.tag_id = r.tag_id
    union all
    select species, river, year, year, tag_id, null, 'held'
    from store.tag_release_held
    semi join tag_release using (species, river, year)
),

of_tags as (
    select
        species, river, year, recovery_year,
        (sum(count(*) filter (event = 'release')) over (partition by species, river, year))::bigint as released,
        count(distinct tag_id) filter (event = 'recovery') as recovered,
        count(*) filter (event = 'recovery') - count(distinct tag_id) filter (event = 'recovery') as repeats,
        count(*) filter (event = 'early') as before_release,
        count(*) filter (event = 'held') as held,
        list(record_id order by record_id) filter (event in ('release', 'recovery')) as record_ids
    from events
    group by species, river, year, recovery_year
),

-- One missing cell would pass for no recoveries, so it costs its whole year of release.
cells as (
    select
        species, river, year, recovery_year, released, recovered, record_id,
        case
            when held.year is not null then 'a cell of this year of release is in quarantine'
            when min(released) over cohort < max(released) over cohort then 'its rows differ in the tags released'
            when sum(recovered) over cohort > released then 'more tags came back than were released'
        end as left_out
    from recovery_matrix
    left join (
        select distinct species, river, year from store.recovery_matrix_held where recovery_year >= year
    ) as held using (species, river, year)
    anti join tag_release using (species, river, year)
    where recovery_year >= year
    window cohort as (partition by species, river, year)
)

select
    species, river, year, recovery_year, released, recovered, repeats, before_release, held,
    record_ids, false as from_matrix, null::varchar as left_out
from of_tags
union all
select species, river, year, recovery_year, released, recovered, 0, 0, 0, [record_id], true, left_out
from cells

-- Left out:
with cells as (
    select
        *,
        count(*) filter (recovery_year >= year) over (partition by species, river, year)
            <= max(recovery_year) over (partition by species, river) - year as has_gaps
    from recovery_matrix
)

select
    r.species, r.river, r.year, s.record_id, 'left_out' as treatment,
    case
        when s.date < r.date then 'dated before the release'
        when row_number() over (partition by s.tag_id, s.year, s.date < r.date order by s.date) > 1
            then 'a further sighting of the tag within a year'
    end as reason
from store.tag_recapture_usable as s
inner join tag_release as r on s.tag_id = r.tag_id
union all by name
select r.species, r.river, r.year, s.record_id, 'left_out' as treatment, 'in quarantine' as reason, true as unless_listed
from store.tag_recapture_held as s
inner join tag_release as r on s.tag_id = r.tag_id
union all by name
select unnest(record_ids) as record_id, left_out as reason, 'left_out' as treatment
from tag_recoveries
where left_out is not null
union all by name
select record_id, 'a year before the release' as reason, 'not_needed' as treatment from cells where recovery_year < year
union all by name
select record_id, 'tag_release has the same year of release, and is used instead' as reason, 'left_out' as treatment
from cells
semi join tag_release using (species, river, year)
where recovery_year >= year
union all by name
select record_id, 'a recovery year with no row is taken as no recoveries' as reason, 'assumed' as treatment
from cells
where has_gaps and recovery_year >= year
