-- A year whose aged fish came from more than one gear. Gears select for age, so a catch curve's note names them.
-- @gears: The gears
select species, river, year, string_agg(distinct gear, ', ' order by gear) as gears
from store.fish_usable
semi join (from fish_age where in_age_sample and age is not null) using (record_id)
group by species, river, year
having count(distinct gear) > 1
