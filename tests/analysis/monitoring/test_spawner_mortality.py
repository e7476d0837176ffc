import math

import pytest

from shadbook.estimators import CannotEstimate, spawner_mortality

NAN = float("nan")


def test_one_year_by_hand():
    z = spawner_mortality([1000, 800], [0.1, 0.2], [50], [200])
    assert (z.value, z.se**2) == pytest.approx((math.log(5), 0.01 + 0.04 + 0.75 / 50))


def test_inner_indices_cancel():
    z = spawner_mortality([1000, NAN, 500], [0.1, NAN, 0.1], [50, 25], [100, 100])
    assert (z.value, z.se**2) == pytest.approx((math.log(16) / 2, (0.02 + 0.5 / 50 + 0.75 / 25) / 4))


@pytest.mark.parametrize(
    ("index", "repeats", "reason"),
    [([0, 5], 10, "zero or missing"), ([5, 5], 0, "one or more repeat"), ([100, 900], 50, "more fish came back")],
)
def test_what_cannot_be_a_mortality_has_no_value(index, repeats, reason):
    with pytest.raises(CannotEstimate, match=reason):
        spawner_mortality(index, [0.1, 0.1], [repeats], [100])


@pytest.mark.slow
def test_years_are_paired_only_with_the_next_and_five_give_a_verdict(shad):
    years = (2001, 2002, 2004, 2005, 2006)
    tagging = "".join(f"york,{year},1000,9999,300\n" for year in years)
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\n" + tagging)
    ages = "".join(f"york,{year},5,400,100\n" for year in range(2001, 2007))
    shad.load("age_composition", "river,year,age,count,repeat_spawners\n" + ages)
    shad.settings("[rivers.york]\nz40 = 1.0")
    rows = {(row["quantity"], row["year"]): row for row in shad.estimate("spawner_mortality")}
    assert [year for (name, year), row in rows.items() if name == "z" and row["value"]] == [2001, 2004, 2005]
    assert "index for 2003" in rows["z", 2002]["note"]
    assert rows["z_five_year", 2005]["value"] == pytest.approx(math.log(4))
    assert rows["z_five_year_over_z40", 2005]["note"].startswith("Z is above the reference of 1")


@pytest.mark.slow
def test_a_ladder_with_no_hours_gives_z_without_limits(shad):
    shad.load("lift", "date,count\n2001-05-01,1000\n2002-05-01,500\n")
    shad.load("age_composition", "river,year,age,count,repeat_spawners\nsusquehanna,2002,5,100,50\n")
    (z,) = shad.estimate("spawner_mortality")
    assert (z["series"], z["value"], z["lower"]) == ("lift_cpue_total_all", pytest.approx(math.log(4)), None)
