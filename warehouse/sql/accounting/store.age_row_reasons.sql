-- The rows of an age table that are neither a total nor known to be more fish.
select
    record_id, 'left_out' as treatment,
    'sex is blank, but they are too few to be the total of the sexes: enter unknown for unsexed fish' as reason
from store.age_rows
where not_total
