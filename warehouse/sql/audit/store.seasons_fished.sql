-- One season of one record type on a river, with the days on which there was fishing.
select type, river, year(date) as year, count(*) filter (fished) as days, max(date) as last_day
from store.sampling_days
where date is not null and river is not null
group by all
