-- One line of microfilm that only one keyer has keyed.
-- @reel: Reel of microfilm
-- @frame: Frame on the reel
-- @line: Line on the frame
-- @keyer: Who keyed it; the file, where it names no one
-- @skipped_by: The others who keyed this frame but not this line; empty where no one else has keyed the frame
-- @loaded: False if it is in quarantine, as it is where project.keyings asks for more keyings
select
    once.reel, once.frame, once.line, once.keyer, once.skipped_by, r.outcome <> 'held' as loaded,
    r.record_id, once.source_file, once.source_line
from store.keyed_once as once
join store.microfilm_all as r on r.load_id = once.load_id and r.row = once.row
order by once.reel, once.frame, once.line, once.source_file, once.source_line
