-- What the run indices assume of a line that is unlike the others in its river's logs.
with lines as (
    select species, river, series, year, date, fisher, gear, nets, one_net, record_ids[1] as record_id
    from store.logged_catch
    where left_out is null
),

usual_gears as (
    select species, river, series, gear as usual_gear
    from lines
    where gear is not null
    group by species, river, series, gear
    qualify row_number() over (partition by species, river, series order by count(*) desc, gear) = 1
),

remarks as (
    select
        species, series, record_id,
        case when one_net and effort in ('metre', 'net') and max(nets) over (partition by species, river, series) > 1
            then 'number of nets left blank where other lines give several, and taken as one'
        end as of_nets,
        case when gear != usual_gear then 'from another gear, taken to catch as well as ' || usual_gear end as of_gear,
        case when fisher is null and count(fisher) over (partition by species, river, series, date) > 1
            then 'no fisher named beside others of its day, and taken as one more fisher, not as their total'
        end as of_fisher
    from lines
    join store.river_settings using (river)
    left join usual_gears using (species, river, series)
)

select *
from (select species, series, record_id, unnest([of_nets, of_gear, of_fisher]) as reason from remarks)
where reason is not null
