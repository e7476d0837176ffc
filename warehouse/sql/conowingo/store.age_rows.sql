-- One row of an age table, and whether its number of fish is in quarantine. Its other cells may be, and are then empty.
with sound as (
    select * from store.age_composition_usable
    where not list_contains(held_cells, 'count')
        and (count is not null or not list_has_any(held_cells, ['percent', 'sample_size']))
)

select *, false as held from sound
union all by name
select species, river, year, sex, record_id, true as held from store.age_composition_held anti join sound using (record_id)
