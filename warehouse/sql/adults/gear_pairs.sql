-- One pair of nets fished side by side, for one species.
-- @pair_id: The pair
-- @monofilament [fish]: Catch of the monofilament net; empty if its row is missing, in quarantine or has no count
-- @multifilament [fish]: Catch of the multifilament net, likewise
-- @length_ratio: Length of the monofilament net over that of the multifilament net
with counted as (
    select species, river, year, pair_id, material, net_length_m, count, record_id
    from store.gear_trial_usable
    where not list_has_any(held_cells, ['count', 'net_length_m'])
),

nets as (
    select * from counted
    union all by name
    select species, river, year, pair_id from store.gear_trial_held where species is not null and pair_id is not null
)

select
    species,
    min(river) as river,
    min(year) as year,
    pair_id,
    min(count) filter (material = 'monofilament') as monofilament,
    min(count) filter (material = 'multifilament') as multifilament,
    min(net_length_m) filter (material = 'monofilament')
    / min(net_length_m) filter (material = 'multifilament') as length_ratio,
    coalesce(list(record_id order by record_id) filter (record_id is not null), []) as record_ids
from nets
group by species, pair_id

-- Left out:
select unnest(record_ids) as record_id, 'its pair has no count for one of the nets' as reason, 'left_out' as treatment
from gear_pairs
where monofilament is null or multifilament is null or length_ratio is null
