-- One row that another keying lacks, and that a person has found on the frame.
select distinct done.load_id, done.row
from store.corrected as done
join store.corrections as c using (correction_id, target)
where c.action = 'accept' and c.rule = 'keyed_once' and done.state <> 'stale'
