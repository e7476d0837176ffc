-- One statement of how much of a species was taken in one sampling event: what a Darwin Core Archive is made from.
-- `event` tells apart the events of a type on a river and day. A zero amount is an absence, unless another row of the
-- event and species says otherwise; a row with neither count nor kg says that there may have been fish.
-- store.observed has each record type's rows, as its declaration's `sampling` says.
select
    type, river, date, coalesce(year(date), year) as year, event, field_number, site, person, gear, hours, size,
    size_unit, species, nullif(sex, 'unknown') as sex, life_stage, count, kg
from store.observed
where not coalesce(idle and coalesce(count, 0) + coalesce(kg, 0) = 0, false)
