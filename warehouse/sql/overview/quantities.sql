-- One quantity that a method can give, whether or not it has been run.
-- Join it to estimates using (method, quantity). Only the quantity "failed" is not here: its note says what stopped the method.
-- Start here: What each result in estimates means, and its unit
-- @method: The estimator, as listed by shadbook estimate --list
-- @quantity: The result's name in estimates
-- @meaning: What it measures: abundance, mortality, survival, growth, maturity, recruitment, timing, a trend or a test
-- @unit: The unit of its value, standard error and limits; empty for a pure number
-- @series_meaning: What the series of its estimates holds; empty if they have none
-- @stratum_meaning: What the stratum of its estimates holds; empty if they have none
select method, quantity, meaning, unit, series_meaning, stratum_meaning from store.quantities order by method, rowid
