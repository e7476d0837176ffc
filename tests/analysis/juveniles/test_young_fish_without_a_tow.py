import pytest

pytestmark = pytest.mark.slow

TOWS = "tow_id,date,river,species,revolutions,count\nT,2020-07-01,york,shad,9000,1\nT,2020-07-01,york,alewife,9000,1\n"


def test_young_fish_with_no_tow_are_sized_with_those_of_a_tow(shad):
    shad.load("pushnet", TOWS)
    shad.load("juvenile", "fish_id,tow_id,fl_mm\n1,T,50\n")
    shad.load("juvenile", "date,river,fl_mm\n2020-08-05,york,60\n2020-08-05,york,70\n")
    assert shad.project.query("select river, year, count(*) from juvenile group by all").rows() == [("york", 2020, 3)]
    (mean,) = shad.estimate("size", quantity="mean_length", series="juvenile")
    assert (mean["value"], mean["n"]) == (60, 3)


def test_young_fish_needs_a_tow_or_a_place_and_must_agree_with_its_tow(shad):
    shad.load("pushnet", TOWS)
    shad.load("juvenile", "fish_id,tow_id,date,river\n1,T,2020-07-01,james\n2,,2020-07-01,\n")
    assert shad.column("select rule from quarantine order by source_line") == ["differs_from_parent", "required"]
