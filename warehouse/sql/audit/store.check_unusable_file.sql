-- One file, and the share of its rows that are held for a fault. Waiting for a second keying is not one.
-- A frame keyed at the desk is no such file: one slip in its heading holds every line.
with faults as (
    select load_id, count(distinct row) as held, min(rule) filter (rank = 1) as commonest
    from (
        select load_id, row, rule, rank() over (partition by load_id order by alike desc) as rank
        from (
            select load_id, row, rule, count(*) over (partition by load_id, rule) as alike
            from store.located_problems
            where severity = 'error' and outcome = 'held' and rule <> 'too_few_keyings'
        )
    )
    group by load_id
)

select
    type, concat_ws(', sheet ', source_file, sheet) as subject,
    coalesce(held, 0) / (rows_loaded + rows_quarantined) as observed,
    format(
        '{} of {} rows cannot be used, most often by the rule {}. Mend the file or its source rule; or load it with '
        || 'shadbook load, and decide its rows with shadbook review', held, rows_loaded + rows_quarantined, commonest
    ) as message
from loads
left join faults using (load_id)
where current and rows_loaded + rows_quarantined > 0 and source_file not like 'incoming/microfilm/desk/%'
