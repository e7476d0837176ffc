-- One run of lines on a frame of microfilm that two keyings have under different numbers.
-- All of its lines are in quarantine until someone decides what the page has.
-- @reel: Reel of microfilm
-- @frame: Frame on the reel
-- @keying: The keyer and file with the lower numbers
-- @first_line: The run's first line in that keying
-- @last_line: The run's last line in that keying
-- @other_keying: The keyer and file with the higher numbers
-- @shift: How much higher they are
select reel, frame, keying, first_line, last_line, other_keying, shift
from store.slips
order by all
