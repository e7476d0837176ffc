-- The catch of one species in a river's pound nets on one day, sexes and stages together.
-- A net that was emptied and gave only other species is a zero, from the first year in which the river's nets took
-- this species, and in any file that names it. A total beside its parts is not added to them.
-- @nets: Nets emptied
-- @net_days [days]: Days that they had fished; one for a net that does not say
-- @count [fish]: Fish taken
-- @days_assumed: Nets that do not say how long they had fished
-- @left_out: Nets left out whole, because a row is in quarantine or illegible or the net had fished for no time
-- @implied_zeros: Nets with no row for this species
with by_net as (
    select *, left_out is null as usable from store.pound_catches
)

select
    species, river, year, date,
    count(*) filter (usable) as nets,
    round(sum(coalesce(days, 1)) filter (usable), 6) as net_days,
    (sum(count) filter (usable))::bigint as count,
    count(*) filter (usable and days is null) as days_assumed,
    count(*) filter (not usable) as left_out,
    flatten(coalesce(list(record_ids order by net) filter (usable), [])) as record_ids,
    count(*) filter (usable and implied_zero) as implied_zeros
from by_net
group by all

-- Left out:
with catches as (
    select * from store.pound_catches
)

select species, unnest(record_ids) as record_id, left_out as reason, 'left_out' as treatment from catches
union all
select species, unnest(total_ids), 'the total of other rows, which are used instead', 'left_out' from catches
