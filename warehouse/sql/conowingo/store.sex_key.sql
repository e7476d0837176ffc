-- The share of one sex among the sexed fish of a length class, by which fish that were only measured are shared out.
-- A class with no sexed fish takes the nearest that has some, or the two nearest together.
with classes as (
    select
        species, river, year, length_class_mm,
        count(*) filter (sex = 'female') as females, count(*) filter (sex = 'male') as males
    from fish_age
    where in_age_sample and length_class_mm is not null
    group by all
),

nearest as (
    select species, river, year, class.length_class_mm, donor.females, donor.males
    from classes as class
    join classes as donor using (species, river, year)
    where donor.females + donor.males > 0
    qualify rank() over (
        partition by species, river, year, class.length_class_mm
        order by abs(donor.length_class_mm - class.length_class_mm)
    ) = 1
)

select
    species, river, year, length_class_mm, sex,
    sum(case sex when 'female' then females else males end) / sum(females + males) as share
from nearest, (values ('female'), ('male')) as sexes (sex)
group by species, river, year, length_class_mm, sex
having share > 0
