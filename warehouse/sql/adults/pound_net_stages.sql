-- One day's pound-net catch of a species, by sex and by whether the fish had spawned.
-- Pre-spawning is maturing, hydrated or running; spent is partially spent, spent or resting.
-- A year in which no fish was staged is not here. A net whose catch is not wholly known, or was not sorted at all,
-- gives neither fish nor effort.
-- @prespawning_females [fish]: Females on their way up
-- @prespawning_males [fish]: Males on their way up
-- @spent_females [fish]: Females on their way down
-- @spent_males [fish]: Males on their way down
-- @unsorted [fish]: Left out: fish of unknown sex or stage, and immature fish
-- @uncounted: Left out: records whose count is illegible
-- @held: Left out: rows in quarantine
-- @nets: Nets emptied whose catch is used, with those that took only other species
-- @net_days [days]: Days that they had fished; one for a net that does not say
-- @days_assumed: Nets that do not say how long they had fished
with catches as (
    select *, left_out is null and (count = 0 or count > coalesce(unsorted, 0)) as usable
    from store.pound_catches
    qualify bool_or(staged) over (partition by species, river, year)
)

select
    species, river, year, date,
    coalesce(sum(prespawning_females) filter (usable), 0)::bigint as prespawning_females,
    coalesce(sum(prespawning_males) filter (usable), 0)::bigint as prespawning_males,
    coalesce(sum(spent_females) filter (usable), 0)::bigint as spent_females,
    coalesce(sum(spent_males) filter (usable), 0)::bigint as spent_males,
    coalesce(sum(unsorted), 0)::bigint as unsorted,
    coalesce(sum(uncounted), 0)::bigint as uncounted,
    coalesce(sum(held), 0)::bigint as held,
    list_sort(flatten(coalesce(list(record_ids) filter (usable), []))) as record_ids,
    count(*) filter (usable) as nets,
    round(sum(coalesce(days, 1)) filter (usable), 6) as net_days,
    count(*) filter (usable and days is null) as days_assumed
from catches
group by species, river, year, date

-- Left out:
with catches as (
    select *, coalesce(bool_or(staged) over (partition by species, river, year), false) as staged_year
    from store.pound_catches
)

select species, unnest(record_ids) as record_id, left_out as reason, 'left_out' as treatment
from catches where staged_year
union all
-- The note counts these as fish.
select species, unnest(unsorted_ids), 'immature, or of unknown sex or stage', 'not_needed' from catches where staged_year
union all
select species, unnest(total_ids), 'the total of other rows', 'not_needed' from catches
union all
select species, unnest(record_ids), 'no fish was staged that year', 'not_needed'
from catches where not staged_year and not implied_zero
