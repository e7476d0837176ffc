-- One day of a season's fitted run, fished or not, as of the last estimate of run_curve.
-- Join it to daily_cpue to set the catches beside the curve.
-- @series: microfilm, logbook or monitoring
-- @fitted [kg per unit of effort]: The model's catch rate
select species, river, series, year, make_date(year, 1, 1) + (day - 1) as date, fitted
from store.run_curve_fit
