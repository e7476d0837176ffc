-- Why the juvenile methods leave out a tow, a haul or a tally, or what they assume of it.
select
    species, series, unnest(record_ids) as record_id,
    case when generate_subscripts(record_ids, 1) = 1 then left_out else 'its haul is left out' end as reason,
    case when generate_subscripts(record_ids, 1) = 1 then 'left_out' else 'not_needed' end as treatment
from juvenile_catch
where left_out is not null
union all
select species, 'seine', record_id, 'longer than young-of-year', 'not_needed' from store.seine_tallies where older
union all
-- No shad or river herring is this long in its first summer.
select
    species, 'seine', record_id,
    'fish over 150 mm counted as young-of-year, as no length limit is set for this river and species', 'assumed'
from store.seine_tallies
where limit_mm is null and fork_length_mm > 150
union all
select species, 'seine', haul.record_id, 'no fishing', 'not_needed'
from seine as haul
semi join (from seine_catch where not fished) using (haul_id)
