import pytest

from shadbook.analysis.conowingo import repeat_spawners


@pytest.mark.parametrize(
    ("species", "printed"), [("american_shad", (45.9, 53.6, 50.0)), ("hickory_shad", (29.0, 18.8, 23.8))]
)
def test_printed_percentages(published, species, printed):
    rows = published.estimates("repeat_spawners", quantity="percent", species=species, year=2021)
    found = {row["stratum"]: round(row["value"], 1) for row in rows}
    assert found == dict(zip(("male", "female", "all"), printed, strict=True))


def test_arcsine_is_in_degrees():
    assert [repeat_spawners(part, 4, arcsine=True).value for part in (0, 1, 2, 4)] == pytest.approx([0, 30, 45, 90])


def test_limits_are_wilsons():
    # From R's prop.test(): tests/analysis/r/repeat_spawners.R
    result = repeat_spawners(15, 63)
    assert (result.lower, result.upper) == pytest.approx((14.9938, 35.6357), abs=1e-4)


@pytest.mark.slow
def test_fish_win_over_a_table_and_unread_marks_are_not_zeros(shad):
    fish = """river,year,sex,age,spawn_marks,age_mature
york,2001,F,6,2,
york,2001,F,5,0,
york,2001,F,5,,
york,2001,M,5,,4
york,2001,,4,0,
york,2002,F,5,,
"""
    tables = """river,year,sex,age,count,repeat_spawners
york,2001,,5,100,1
york,2002,,5,40,10
york,2002,female,5,10,5
"""
    shad.load("fish", fish)
    shad.load("age_composition", tables)
    rows = {(row["year"], row["stratum"]): row for row in shad.estimate("repeat_spawners", quantity="percent")}
    assert {key: (row["value"], row["n"]) for key, row in rows.items()} == {
        (2001, "female"): (50, 2),
        (2001, "male"): (100, 1),
        (2001, "all"): (50, 4),
        (2002, "female"): (50, 10),
        (2002, "all"): (25, 40),
    }
    assert "in place of the age table; left out: 1 of 5 fish" in rows[2001, "all"]["note"]
