-- The records of one type, species, river, series and year, as one method last accounted for them.
-- in_scope = used + left_out. A record counts once for a method and species; a set or haul serves each species.
-- A species, river or year that could not be read is empty. estimate_left_out lists the records left out.
-- @method: The estimator
-- @series: The programme, gear or lift, where the method keeps several apart
-- @in_scope: Records of the types that the method reads, with those in quarantine or excluded
-- @used: Of those, the number that it used
-- @left_out: The number that it did not
select
    method, type, species, river, series, year,
    sum(records)::bigint as in_scope,
    coalesce(sum(records) filter (reason is null), 0)::bigint as used,
    coalesce(sum(records) filter (reason is not null), 0)::bigint as left_out
from store.accounts
group by all
order by method, species, river, series, year, type
