-- Where a reading in quarantine belongs, which only its fish can say; and why the age methods pass over the others.
select
    fish.species, fish.river, fish.year, reading.record_id,
    case when fish.record_id is null then 'its fish is not loaded' else 'its fish is not used' end as reason,
    case when fish.record_id is not null and reading.outcome = 'held' then 'left_out' else 'not_needed' end as treatment,
    true as unless_listed
from store.age_reading_all as reading
left join fish using (fish_id)
where reading.outcome in ('record', 'held')
