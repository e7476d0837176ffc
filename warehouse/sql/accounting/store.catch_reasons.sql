-- Why the run indices leave out a line or a set, or what they assume of it. The fish of a set share its fate.
select
    species, series, unnest(record_ids) as record_id,
    generate_subscripts(record_ids, 1) > 1 as is_fish,
    case
        when is_fish then 'its set is left out'
        when implied_zero then 'a day''s catch of other species only, taken as a zero for this one'
        else case left_out
            when 'not_fished' then 'no fishing'
            when 'illegible' then 'illegible'
            when 'blank' then 'catch left blank'
            when 'unsexed' then 'both sexes weighed together: to use them, set rivers.' || river || '.catch = "total"'
            when 'females_only' then 'females alone weighed: to use them, set rivers.' || river || '.catch = "female"'
            when 'unweighed'
                then 'unweighed fish: to use them, set species.' || species || '.female_weight_kg or male_weight_kg'
            when 'unstaged' then 'no staged female: to use them, add "unknown" to adults.stages, or set rivers.'
                || river || '.catch = "total"'
            when 'no_effort' then 'missing or zero effort: give nets or hours, or set rivers.' || river
                || '.effort to metre, net, hour or record'
            when 'fish_held' then 'with fish in quarantine, which tends to lower the index'
            when 'fish_unplaced' then 'catch not known, as fish of the season have no set_id and fit no one set'
        end
    end as reason,
    case
        when implied_zero then 'assumed'
        when is_fish or left_out = 'not_fished' then 'not_needed'
        else 'left_out'
    end as treatment
from adult_catch
where (left_out is not null) != implied_zero
union all
select species, 'logbook', record_id, false, 'hours left blank where the log gives them, and taken as 24', 'assumed'
from logbook
join store.river_settings using (river)
where effort = 'metre' and fished
qualify hours is null and count(hours) over (partition by river, year, fisher) > 0
union all
select species, series, record_id, false, reason, 'assumed' from store.catch_assumptions
