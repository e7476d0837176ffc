-- One emptying of one pound net, for one species: its catch by sex and stage, and whether that is wholly known.
with written as (
    select
        species, river, coalesce(net, '') as net, year, date, days, sex, count, record_id, source_file,
        case
            when stage in ('maturing', 'hydrated', 'running') then 'prespawning'
            when stage in ('partially_spent', 'spent', 'resting') then 'spent'
        end as phase,
        sex is null and stage is null as undivided,
        sum(count) filter (sex is not null or stage is not null) over (partition by species, river, net, date) as parts
    from pound_net
    where fished
),

-- One such sum may be chance. It is a total if it is large, or the net's habit all season.
tallies as (
    select
        *,
        coalesce(undivided and count = parts and (
            parts >= 20 or (
                count(*) filter (undivided and parts > 0) over season > 1
                and bool_and(count = parts) filter (undivided and parts > 0) over season
            )
        ), false) as is_total,
        phase is not null and coalesce(sex in ('female', 'male'), false) as sorted
    from written
    window season as (partition by species, river, net, year)
    union all by name
    select species, river, coalesce(net, '') as net, year, date, false as is_total, false as sorted
    from store.pound_net_held
    where river is not null and date is not null
),

emptyings as (
    select
        river, net, year, date, max(days) as days, min(record_id) as record_id,
        list(distinct source_file) as source_files, bool_or(species is null) as species_unread
    from tallies
    group by all
),

catches as (
    select
        species, river, net, date,
        sum(count) filter (not is_total) as count,
        sum(count) filter (phase = 'prespawning' and sex = 'female') as prespawning_females,
        sum(count) filter (phase = 'prespawning' and sex = 'male') as prespawning_males,
        sum(count) filter (phase = 'spent' and sex = 'female') as spent_females,
        sum(count) filter (phase = 'spent' and sex = 'male') as spent_males,
        sum(count) filter (not sorted and not is_total) as unsorted,
        count(record_id) - count(count) as uncounted,
        count(*) - count(record_id) as held,
        count(phase) > 0 as staged,
        list(record_id order by record_id) filter (record_id is not null and not is_total) as record_ids,
        list(record_id) filter (is_total) as total_ids,
        list(record_id) filter (count > 0 and not sorted and not is_total) as unsorted_ids
    from tallies
    group by species, river, net, date
),

-- Before a species was first written down, in other files, no one may have been counting it.
recorded as (
    select species, river, min(year) as first_year, list(distinct source_file) as files
    from tallies
    where species is not null
    group by all
)

select
    recorded.species, e.river, e.net, e.year, e.date, e.days,
    coalesce(c.count, 0) as count,
    c.prespawning_females, c.prespawning_males, c.spent_females, c.spent_males, c.unsorted, c.uncounted, c.held, c.staged,
    c.species is null as implied_zero,
    case
        when e.species_unread or c.held > 0 or e.record_id is null then 'part of the catch is in quarantine'
        when c.uncounted > 0 then 'part of the catch is illegible'
        when e.days = 0 then 'the net had fished for no time'
    end as left_out,
    case when c.species is null then [e.record_id] else c.record_ids end as record_ids,
    c.total_ids, c.unsorted_ids
from emptyings as e
join recorded
    on recorded.river = e.river and (e.year >= recorded.first_year or list_has_any(e.source_files, recorded.files))
left join catches as c on c.species = recorded.species and c.river = e.river and c.net = e.net and c.date = e.date
