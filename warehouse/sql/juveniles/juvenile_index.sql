-- One row per species, river, survey, form and year with a juvenile index, computed or published.
-- These are the values of jai in estimates, so the view is empty until jai has run.
-- Start here: The juvenile index of each river and year
-- @series: The survey, such as pushnet or seine
-- @form: arithmetic, geometric, max_geometric or areal
-- @value: The index
-- @compared: True for the species that jai_compare and recruitment_failure take up
select
    species,
    river,
    series,
    quantity as form,
    year,
    value,
    species = project_species
        or list_contains(juveniles_compared_species, species)
        or species in (select species from index_series) as compared
from estimates
cross join store.settings
where method = 'jai' and value is not null
