-- One species on one day at one lift, and again at all of the dam's lifts together.
-- Choose a series before adding rows up, since "all" repeats the others. A day on which a lift did not run has no row.
-- A day on which it ran and recorded only other species is a zero, from the first year in which it recorded
-- this species. A row that names no lift, beside rows that do, is their total and is not added to them.
-- @site: The dam
-- @series: The lift, or all. At a dam other than the river's own (setting rivers.*.dam), the dam's name comes first
-- @count [fish]: Fish lifted; negative where a source allows net passage downstream; empty if every row was left out
-- @hours [h]: Hours of operation, where stated
-- @fish_per_hour [fish/h]: Fish lifted in those hours, over those hours
-- @transported [fish]: Of the count, trucked upstream
-- @released [fish]: Of the count, released
-- @sacrificed [fish]: Of the count, killed for study
-- @died [fish]: Of the count, died
-- @implied_zeros: Lifts that ran with no row for this species
-- @left_out: Rows in quarantine or with an illegible count
-- @from_total: The count is from a row that names no lift
select
    species, river, site, series, year, date,
    sum(count)::bigint as count,
    round(sum(hours) filter (hours > 0 and count is not null), 6) as hours,
    sum(count) filter (hours > 0) / round(sum(hours) filter (hours > 0 and count is not null), 6) as fish_per_hour,
    sum(transported)::bigint as transported,
    sum(released)::bigint as released,
    sum(sacrificed)::bigint as sacrificed,
    sum(died)::bigint as died,
    count(implied) as implied_zeros,
    count(*) - count(count) as left_out,
    list_sort(coalesce(list(record_id) filter (count is not null), [])) as record_ids,
    bool_or(is_total and count is not null) as from_total
from store.lift_counts
where not repeats
group by all

-- Left out:
select
    species, series, record_id,
    case
        when repeats and is_total then 'no lift named, so taken to be the total of the lifts'' own counts'
        when repeats then 'part of a larger total for the dam, which is used instead'
        when count is null then 'illegible'
        when len(held_cells) > 0 then 'the count is used, but the hours or the fates of the fish are in quarantine'
    end as reason,
    case when repeats or count is null then 'left_out' else 'assumed' end as treatment
from store.lift_counts
where implied is null
union all by name
select record_id, 'no fishing' as reason, 'not_needed' as treatment from lift where hours = 0 and count = 0
