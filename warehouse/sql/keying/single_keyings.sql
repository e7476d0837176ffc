-- One line of microfilm that only one keyer has keyed.
-- @reel: Reel of microfilm
-- @frame: Frame on the reel
-- @line: Line on the frame
-- @keyer: Who keyed it; the file, where it names no one
-- @skipped_by: The others who keyed this frame but not this line; empty where no one else has keyed the frame
-- @loaded: False if it is in quarantine, as it is where project.keyings asks for more keyings
with once as (
    select * from store.keyed_lines qualify count(distinct keyer) over (partition by reel, frame, line) = 1
),

frame_keyers as (select distinct reel, frame, keyer from store.keyed_lines),

others as (
    select own.reel, own.frame, own.keyer, string_agg(other.keyer, ', ' order by other.keyer) as skipped_by
    from frame_keyers as own
    join frame_keyers as other on own.reel = other.reel and own.frame = other.frame and own.keyer <> other.keyer
    group by all
)

select
    once.reel, once.frame, once.line, once.keyer, others.skipped_by, r.outcome <> 'held' as loaded,
    r.record_id, once.source_file, once.source_line
from once
left join others using (reel, frame, keyer)
join store.microfilm_all as r on r.load_id = once.load_id and r.row = once.row
order by once.reel, once.frame, once.line, once.source_file, once.source_line
