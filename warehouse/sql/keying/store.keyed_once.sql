-- One row whose line only one keyer has keyed. skipped_by are the others who keyed its frame, if any.
with once as (
    -- In a numbering slip, keyings of one line share a place and not a number.
    select k.* exclude (cells)
    from store.keyed_lines as k
    left join store.slipped_lines as slipped using (load_id, row)
    qualify count(distinct k.keyer) over (partition by k.reel, k.frame, coalesce(-1 - slipped.place, k.line)) = 1
),

frame_keyers as (select distinct reel, frame, keyer from store.keyed_lines),

others as (
    select own.reel, own.frame, own.keyer, string_agg(other.keyer, ', ' order by other.keyer) as skipped_by
    from frame_keyers as own
    join frame_keyers as other on own.reel = other.reel and own.frame = other.frame and own.keyer <> other.keyer
    group by all
)

select once.*, others.skipped_by from once left join others using (reel, frame, keyer)
