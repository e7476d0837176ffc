-- One fish drawn to be aged, by the last run of the method age_structure.
-- A year's catch above the setting conowingo.subsample_size is sampled at random, in proportion to the catch by date.
-- @fish_id: The fish
-- @sex: Sex
-- @fork_length_mm [mm]: Fork length
-- @total_length_mm [mm]: Total length
select species, river, year, date, fish_id, sex, fork_length_mm, total_length_mm, record_id, source_file, source_line
from store.fish_usable
semi join store.ageing_draw using (record_id)
