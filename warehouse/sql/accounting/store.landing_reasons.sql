-- Why a row of landings is not added to the others, or may have been added twice.
select
    record_id,
    coalesce(
        repeats, 'no gear or sex given, and added to the rows that give one, so counted twice if it is their total'
    ) as reason,
    case when repeats is null then 'assumed' else 'left_out' end as treatment
from store.landed_rows
where repeats is not null or may_repeat
