-- One finding of the last audit, or one check that had none.
-- Start here: what may be wrong with the records as a whole
-- @check: The check. CHECK is a word of SQL, so write "check" or audit.check
-- @level: What a failure does: block, warn or off
-- @status: failed; crashed, if the check could not be made; accepted, by checks.*.accept; passed; no_data; or off
-- @subject: What within the river and year is concerned: a file, a lift, a sex, a date
-- @observed: The figure that was compared with the check's limit
-- @message: What was found, and where
-- @record_ids: The records at fault, where the check can tell
-- @current: False if the data or the settings have changed since the audit
select
    a."check", a.level, a.status, a.type, a.species, a.river, a.year, a.subject, a.observed, a.message,
    string_split(a.record_ids, ' ') as record_ids,
    d.inputs is not distinct from (select value from store.meta where key = 'inputs') as current
from store.audit as a
left join store.derived as d on d.name = '(audit)'
order by a.status not in ('failed', 'crashed'), a.level <> 'block', a.position
