-- One run of frames on a reel, or of lines on a frame, that no one has keyed although later ones are.
-- Lines are counted from 1, and frames from the first that was keyed.
-- @reel: Reel of microfilm
-- @missing: frames or lines
-- @frame: The frame whose lines are missing
-- @first_missing: The first frame or line of the gap
-- @last_missing: The last frame or line of the gap
with keyed as (
    select distinct reel, frame, line from store.microfilm_rows where reel is not null and frame is not null
),

steps as (
    select reel, 'frames' as missing, null as frame, frame as here, lag(frame) over (partition by reel order by frame) as previous
    from (select distinct reel, frame from keyed)
    union all
    select reel, 'lines', frame, line, lag(line, 1, 0) over (partition by reel, frame order by line)
    from keyed
    where line is not null
)

select reel, missing, frame, previous + 1 as first_missing, here - 1 as last_missing
from steps
where here > previous + 1
order by reel, coalesce(frame, first_missing), first_missing
