-- One total written on a page of microfilm, as one keyer keyed it, beside the sum of the page's lines.
-- A total is a checksum and never a catch. One that differs is also in flags.
-- @reel: Reel of microfilm
-- @frame: Frame on the reel
-- @keyer: Who keyed the total
-- @field: The column, named in the file's unit; the figures are in that unit
-- @total: The total as keyed, or as corrected
-- @line_sum: The sum of that keying's lines, and of any sound lines that only another keying has
-- @difference: total less line_sum
-- @agrees: True where there is no difference
-- @lines: Lines on the page
-- @unread: Lines whose figure is illegible or unreadable, and so is not in the sum
select
    s.reel, s.frame, s.keyer, s.label as field, s.total, s.line_sum, round(s.total - s.line_sum, 4) as difference,
    s.total = s.line_sum as agrees, s.lines, s.unread, r.record_id, r.source_file, r.source_line
from store.page_sums as s
join store.microfilm_all as r using (load_id, row)
order by s.reel, s.frame, r.source_file, r.source_line, s.field
