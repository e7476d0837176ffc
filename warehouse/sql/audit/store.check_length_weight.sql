-- One season's fish, and the greatest factor between a weight and the weight usual at that length.
-- Usual is the species' median of weight over length cubed; with under ten fish, a round figure for a shad's build.
with measured as (
    select
        'fish' as type, species, river, year, fork_length_mm is not null as to_fork,
        coalesce(fork_length_mm, total_length_mm) as mm, weight_g, record_id, source_file, source_line
    from fish
    union all
    select 'juvenile', species, river, year, true, fork_length_mm, weight_g, record_id, source_file, source_line
    from juvenile
),

compared as (
    select
        *,
        mm ^ 3 * case
            when count(*) over alike >= 10 then median(weight_g / mm ^ 3) over alike
            when to_fork then 1.3e-5
            else 0.9e-5
        end as usual,
        greatest(weight_g / usual, usual / weight_g) as factor
    from measured
    where mm > 0 and weight_g > 0
    window alike as (partition by type, species, to_fork)
)

select
    type, species, river, year, factor as observed,
    format(
        '{} line {} has {:g} g at {:g} mm, where {:g} g is usual',
        source_file, source_line, weight_g, mm, round(usual, case when usual < 100 then 1 else 0 end)
    ) as message,
    list(record_id) filter (factor > audit_weight_factor) over season as record_ids
from compared
cross join store.settings
window season as (partition by type, species, river, year)
qualify row_number() over (season order by factor desc, record_id) = 1
