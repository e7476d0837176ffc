-- One archived image of the frame that one microfilm record is on.
-- @reel: Reel of microfilm
-- @frame: Frame on the reel
-- @line: Line on the frame
-- @image: The image's name, as keyed
-- @archived_file: The archive's copy, from the project's folder
-- @sha256: Its digest, which shadbook verify checks
select
    m.record_id, m.reel, m.frame, m.line, f.image, 'archive/originals/' || f.stored as archived_file,
    left(f.stored, 64) as sha256
from microfilm as m
join store.frame_files as f using (reel, frame)
order by m.reel, m.frame, m.line, f.image, f.stored
