-- One record that one method left out for a species, when it last ran.
-- @method: The estimator
-- @series: The programme, gear or lift, where the method keeps several apart
-- @reason: Why it was left out
-- @noted: True where that could move an estimate, whose note then says so; false where the method has no need of it
select method, type, species, river, series, year, unnest(record_ids) as record_id, reason, noted
from store.accounts
where reason is not null
order by all
