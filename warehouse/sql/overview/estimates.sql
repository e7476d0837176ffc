-- One quantity from one method, for a species, river, series, year and stratum where those apply.
-- The project's species comes first. A row with no value gives the reason in its note.
-- Start here: Every result, with its limits and notes
-- @method: The estimator, as listed by shadbook estimate --list
-- @quantity: Which of the method's results this is, such as a run index, abundance or mortality; the quantities view explains each
-- @series: The programme, gear or comparison within the river; see quantities.series_meaning
-- @stratum: A further division: an age, a sex, a river block, an assumption; see quantities.stratum_meaning
-- @value: The estimate, in the unit that quantities gives
-- @se: Its standard error
-- @lower: Lower 95% limit
-- @upper: Upper 95% limit
-- @n: Number of days, tows, fish or years that it rests on
-- @note: What was left out or assumed, or why there is no value
-- @current: False if records or settings that its method read have changed since, if its method failed, or if changed code has since run
select
    e.method, e.quantity, e.species, e.river, e.series, e.year, e.stratum, e.value, e.se, e.lower, e.upper, e.n, e.note,
    d.inputs = (select value from store.meta where key = 'inputs') as current
from store.estimates as e
join store.derived as d on d.name = e.method
cross join store.settings as s
order by
    coalesce(e.species <> s.project_species, false), e.method, e.species, e.river, e.series, e.quantity, e.year, try_cast(e.stratum as double), e.stratum
