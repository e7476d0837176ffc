-- One line of microfilm or of a logbook, with its catch as the river's settings count it.
with written as (
    select
        species, river, 'microfilm' as series, year, date, fisher, null::varchar as site, null::varchar as gear, nets,
        net_length_m, null::double as hours, female_kg, male_kg, null::double as total_kg, female_count, male_count,
        fished, illegible, held_cells, record_id
    from store.microfilm_usable
    union all
    select
        species, river, 'logbook', year, date, fisher, site, gear, nets, net_length_m, hours,
        female_kg, male_kg, catch_kg, null, null, fished, illegible, held_cells, record_id
    from store.logbook_usable
),

-- A line in quarantine counts if its effort is sound, and the weight that the river counts is written and sound.
logged as (
    select l.*
    from written as l
    inner join store.river_settings as r on l.river = r.river
    where len(held_cells) = 0 or (
        not list_has_any(held_cells, case r.effort
            when 'metre' then ['fisher', 'nets', 'net_length_m', 'hours']
            when 'net' then ['fisher', 'nets']
            when 'hour' then ['fisher', 'hours']
            else ['fisher']
        end)
        and case
            when r.catch = 'female' then female_kg
            when not list_contains(held_cells, 'catch_kg') then coalesce(total_kg, female_kg + male_kg)
        end is not null
    )
),

-- What a blank means depends on what this fisher wrote on the season's other days; and for nets, in other years.
habits as (
    select
        species, river, series, year, fisher,
        count(nets) > 0 or coalesce(max(max(nets)) over same_fisher > 1 and fisher is not null, false) as counts_nets,
        count(female_kg) + count(male_kg) > 0 as weighs_sexes
    from logged
    group by species, river, series, year, fisher
    window same_fisher as (partition by species, river, series, fisher)
),

weighed as (
    select
        l.*,
        r.catch as counted,
        not h.counts_nets and (l.net_length_m is not null or r.effort = 'metre') as one_net,
        -- From a log of unsexed or unweighed catches only the zeros could be used, and they alone would be an index of 0.
        coalesce(
            l.female_kg,
            l.female_count * w.female_weight_kg,
            case
                when l.total_kg is not null and l.male_kg is not null then greatest(l.total_kg - l.male_kg, 0)
                when h.weighs_sexes and (l.total_kg = 0 or l.female_count = 0) then 0
            end
        ) as females,
        coalesce(
            l.male_kg, l.male_count * w.male_weight_kg, case when h.weighs_sexes and l.male_count = 0 then 0 end
        ) as males,
        -- A default stands in for a blank, never for something written that could not be read.
        coalesce(regexp_matches(l.illegible, case r.effort
            when 'metre' then 'nets|net_length_m|hours' when 'net' then 'nets' when 'hour' then 'hours'
        end), false) as effort_illegible
    from logged as l
    inner join habits as h
        on l.species = h.species and l.river = h.river and l.series = h.series and l.year = h.year
        and l.fisher is not distinct from h.fisher
    inner join store.river_settings as r on l.river = r.river
    left join store.species_settings as w on l.species = w.species
),

measured as (
    select *, case counted when 'female' then females else coalesce(total_kg, females + males) end as kg
    from weighed
)

select
    species, river, series, year, date, fisher, site, gear,
    kg * case series when 'microfilm' then s.adults_microfilm_factor else 1 end as catch_kg,
    coalesce(nets, case when one_net then 1 end) as nets,
    coalesce(net_length_m, s.adults_net_length_m) as net_length_m,
    hours,
    case
        when not fished then 'not_fished'
        when (nets = 0 or hours = 0) and coalesce(greatest(kg, total_kg, female_kg, female_count), 0) = 0
            then 'not_fished'
        when effort_illegible or (kg is null and regexp_matches(illegible, '_kg|_count')) then 'illegible'
        when kg is not null then null
        when females is null and female_count is not null then 'unweighed'
        when counted = 'total' and males is null and male_count is not null then 'unweighed'
        when counted = 'female' and total_kg is not null then 'unsexed'
        when counted = 'total' and females is not null then 'females_only'
        else 'blank'
    end as left_out,
    measured.net_length_m is null as default_length,
    measured.nets is null and one_net as one_net,
    0 as mean_weights,
    0 as unstaged_fish,
    len(held_cells) > 0 as held_cell,
    [record_id] as record_ids
from measured
cross join store.settings as s
