-- One year's tagging study of a species on a river.
-- Tags and lift counts win over a tagging_summary of the same year. A recapture takes its species from the release.
-- @source: records or summary
-- @lifts: The series of daily_lift whose counts and recaptures are used
-- @tagged [fish]: Fish tagged, before allowing for tag loss
-- @examined [fish]: Fish lifted there from the first day of tagging on; empty if no lift count is loaded
-- @recaptured [fish]: This year's tags seen there, each once
-- @earlier_tags: Sightings there of tags from earlier years, which do not count
-- @repeat_sightings: Sightings there of a tag already counted
-- @before_release: Sightings there dated before the tag's release, which do not count
-- @lift_not_counted: Sightings at a lift with no count for that day, which do not count
-- @left_out: Releases, recaptures and lift counts in quarantine
-- @replaces_summary: True where records displaced a summary
with releases as (
    select
        species, river, year, count(*) as tagged, min(date) as first_day,
        list(record_id order by record_id) as record_ids
    from tag_release
    group by all
),

days as (
    select * from daily_lift
),

running as (
    select species, river, year, list(distinct series) as lifts_run
    from releases
    join (select river, year, date, series from days where count is not null) as ran using (river, year)
    where ran.date >= releases.first_day and series in ('east', 'west')
    group by all
),

studies as (
    select
        releases.*,
        case
            when year >= conowingo_recapture_lift_from and list_contains(lifts_run, conowingo_recapture_lift)
            then conowingo_recapture_lift
            else 'all'
        end as lifts
    from releases
    left join running using (species, river, year)
    cross join store.settings
),

counted as (
    select
        species, river, year, sum(days.count)::bigint as examined, sum(days.left_out) as left_out,
        list_sort(flatten(list(days.record_ids))) as record_ids
    from studies
    join days using (species, river, year)
    where days.series = studies.lifts and days.date >= studies.first_day
    group by all
),

sightings as (
    select
        studies.species, studies.river, studies.year, seen.tag_id, seen.record_id,
        case
            when released.year < seen.year then 'earlier'
            when released.date > seen.date then 'before_release'
            -- A tag seen on a day whose fish are not among those examined would make the run look smaller.
            when not exists (
                from days
                where days.species = studies.species and days.river = studies.river and days.date = seen.date
                    and days.count is not null
                    and (days.series = seen.place or (days.series = studies.lifts and days.from_total))
            ) then 'lift_not_counted'
            else 'counts'
        end as standing
    from tag_recapture as seen
    join tag_release as released using (tag_id)
    join studies
        on studies.species = released.species and studies.river = released.river and studies.year = seen.year
    where seen.river = released.river and seen.place in ('east', 'west') and studies.lifts in ('all', seen.place)
),

seen as (
    select
        species, river, year,
        count(distinct tag_id) filter (standing = 'counts') as recaptured,
        count(*) filter (standing = 'counts') as sightings,
        count(*) filter (standing = 'earlier') as earlier_tags,
        count(*) filter (standing = 'before_release') as before_release,
        count(*) filter (standing = 'lift_not_counted') as lift_not_counted,
        list(record_id order by record_id) filter (standing = 'counts') as record_ids
    from sightings
    group by all
),

held as (
    select species, river, year, count(*) as left_out
    from (
        select species, river, year from store.tag_release_held
        union all
        select species, river, year from store.tag_recapture_held
    )
    group by all
),

from_records as (
    select
        species, river, year, 'records' as source, studies.lifts, studies.tagged, counted.examined,
        coalesce(seen.recaptured, 0) as recaptured,
        coalesce(seen.earlier_tags, 0) as earlier_tags,
        coalesce(seen.sightings - seen.recaptured, 0) as repeat_sightings,
        coalesce(seen.before_release, 0) as before_release,
        coalesce(seen.lift_not_counted, 0) as lift_not_counted,
        (coalesce(counted.left_out, 0) + coalesce(held.left_out, 0))::bigint as left_out,
        tagging_summary.record_id is not null as replaces_summary,
        flatten([studies.record_ids, coalesce(counted.record_ids, []), coalesce(seen.record_ids, [])]) as record_ids
    from studies
    left join counted using (species, river, year)
    left join seen using (species, river, year)
    left join held using (species, river, year)
    left join tagging_summary using (species, river, year)
    -- Tags with no lift counts do not cover the year.
    where counted.examined is not null or tagging_summary.record_id is null
)

select
    species, river, year, source, lifts, tagged, examined, recaptured, earlier_tags, repeat_sightings, before_release,
    lift_not_counted, left_out, replaces_summary, record_ids
from from_records
union all
select species, river, year, 'summary', null, tagged, examined, recaptured, 0, 0, 0, 0, 0, false, [record_id]
from tagging_summary
anti join from_records using (species, river, year)

-- Left out:
with studies as (
    select * from mark_recapture
),

listed as (
    select unnest(record_ids) as record_id from studies
),

sightings as (
    select
        released.species, seen.record_id,
        case
            when seen.place not in ('east', 'west') or studies.lifts not in ('all', seen.place) then 'elsewhere'
            when studies.source is distinct from 'records' or seen.river <> released.river then 'elsewhere'
            when released.year < seen.year then 'a tag of an earlier year'
            when released.date > seen.date then 'dated before the release'
            when listed.record_id is null then 'seen at a lift with no count loaded for that day'
            when row_number() over (partition by tag_id, seen.year, listed.record_id is null order by seen.date) > 1
                then 'a tag already counted'
        end as why
    from tag_recapture as seen
    join tag_release as released using (tag_id)
    left join listed on listed.record_id = seen.record_id
    left join studies
        on studies.species = released.species and studies.river = released.river and studies.year = seen.year
)

select
    species, record_id,
    case why when 'elsewhere' then 'not seen at the lifts of a study' else why end as reason,
    -- The note counts earlier years' tags and repeats as sightings.
    case
        when why in ('elsewhere', 'a tag of an earlier year', 'a tag already counted') then 'not_needed' else 'left_out'
    end as treatment
from sightings
union all by name
select lift.record_id, 'not a count examined for tags' as reason, 'not_needed' as treatment, true as unless_listed
from store.lift_all as lift
left join (select species, river, year, min(date) as first_day from tag_release group by all) as tagged
    using (species, river, year)
left join studies using (species, river, year)
where (lift.outcome = 'record' and lift.count is not null) or lift.date < tagged.first_day
    or (studies.lifts <> 'all' and lift.lift <> studies.lifts)
union all by name
select record_id, 'the year''s other source is used instead' as reason, 'not_needed' as treatment, true as unless_listed
from (select record_id from tagging_summary union all select record_id from tag_release)
