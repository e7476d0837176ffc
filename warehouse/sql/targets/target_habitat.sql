-- A river's spawning habitat beside a species' restoration target at the mean exploitation, as last estimated.
-- @target [fish]: The target
-- @area_km2 [km²]: Area of spawning habitat
-- @volume_million_m3 [million m³]: Volume of spawning habitat
select species, river, value as target, area_km2, volume_million_m3, record_id
from estimates
join habitat using (river)
where method = 'restoration_target' and quantity = 'abundance' and stratum = 'mean' and value is not null

-- Left out:
select record_id, 'the river has no target' as reason, 'not_needed' as treatment, true as unless_listed from habitat
