-- One season's adult run index by one of the three methods that stock status compares.
-- @method: auc, glm or run_curve
-- @series: microfilm, logbook or monitoring
-- @value: The index; empty where it could not be estimated
-- @se: Its standard error
-- @n: Days fished
-- @note: What was left out or assumed, or why there is no index
-- @share_seen: Share of the run that the season's fishing saw, as of the last estimate of auc; empty if unknown
-- @short: The season missed too much of the run for this method, so stock_status leaves it out
-- @current: False if the index, or the estimate of auc that gave share_seen and short, is out of date; see estimates.current
select
    species, river, e.method, series, year, e.value, e.se, e.n, e.note, c.share_seen,
    -- The month effects of glm make up for some of what was missed, and run_curve gives no index where it cannot.
    coalesce(c.short and (e.method = 'auc' or (e.method = 'glm' and c.share_seen < 0.5)), false) as short,
    e.current and (c.short is null or (select bool_and(current) from estimates where method = 'auc')) as current
from estimates as e
left join store.run_coverage as c using (species, river, series, year)
where e.method in ('auc', 'glm', 'run_curve') and e.quantity = 'index'
