-- The tags released on a river in one year, and those of them that came back in one year.
-- A tag counts once in each year in which it is seen, at any place, so that a fish seen alive is not taken for dead.
-- @year: Year of release
-- @recovery_year: Year in which they came back; every year of release has a row for that same year
-- @released: Tags released in the year of release
-- @recovered: Tags that came back in the recovery year
-- @repeats: Left out: further sightings of those tags in the same year
-- @before_release: Left out: sightings dated before their release
-- @held: Left out: releases and sightings in quarantine, counted in the row of the year of release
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
)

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

-- Left out:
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
