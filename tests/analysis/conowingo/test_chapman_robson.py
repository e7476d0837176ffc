import math

import numpy as np
import pytest

from shadbook.analysis.conowingo import chapman_robson
from shadbook.analysis.method import CannotEstimate


@pytest.mark.parametrize(
    ("species", "year", "printed"),
    [("american_shad", 2021, 0.93), ("hickory_shad", 2021, 1.03), ("hickory_shad", 2019, 0.85)],
)
def test_printed_mortality(published, species, year, printed):
    [z] = published.estimates("chapman_robson", quantity="z", species=species, year=year)
    assert round(z["value"], 2) == printed
    assert ("from percentages" in z["note"]) == (year == 2019)


def test_years_with_too_few_ages_say_so(published):
    rows = {row["year"]: row for row in published.estimates("chapman_robson", quantity="z", species="american_shad")}
    assert [year for year, row in sorted(rows.items()) if row["value"] is None][:2] == [1982, 1983]
    assert "needs fish at 3 ages" in rows[1982]["note"]
    assert 2020 not in rows


def test_reference_catch_curve():
    # Worked out in base R by tests/analysis/r/conowingo.R.
    ages, counts = range(1, 7), [118, 73, 36, 14, 1, 1]
    assert chapman_robson(ages, counts).value == pytest.approx(0.804104, abs=5e-7)
    assert chapman_robson(ages, counts, corrected=True).value == pytest.approx(0.801323, abs=5e-7)


def test_a_missing_age_keeps_its_place_and_a_tie_starts_at_the_younger():
    # From age 4: N = 50 and T = 20 + 3 × 10.
    assert chapman_robson([3, 4, 5, 7], [5, 20, 20, 10]).value == pytest.approx(-math.log(50 / 99))


def test_standard_error_is_widened_for_a_poor_fit_and_never_narrowed():
    def plain(n, t):
        survival = t / (n + t - 1)
        return (1 - survival) / math.sqrt(n * survival)

    assert chapman_robson(range(6), [16, 8, 4, 2, 1, 1]).se == pytest.approx(plain(32, 31))
    # N = 101 and T = 100, so S = 1/2, and 50.5, 25.25 and 25.25 are expected.
    chi_squared = 15.5**2 / 50.5 + 6.75**2 / 25.25 + 8.75**2 / 25.25
    assert chapman_robson(range(3), [35, 32, 34]).se == pytest.approx(plain(101, 100) * math.sqrt(chi_squared))


def test_limits_cover_a_known_mortality():
    random = np.random.default_rng(1)
    fits = [
        chapman_robson(*np.unique(random.geometric(1 - math.exp(-0.8), 300), return_counts=True)) for _ in range(400)
    ]
    assert np.mean([fit.value for fit in fits]) == pytest.approx(0.8, abs=0.01)
    assert np.mean([fit.lower < 0.8 < fit.upper for fit in fits]) > 0.93


@pytest.mark.parametrize("counts", [[0, 0, 0], [9, 0, 1], [9, -1, 3]])
def test_unusable_curves_are_refused(counts):
    with pytest.raises(CannotEstimate):
        chapman_robson([4, 5, 6], counts)


@pytest.mark.slow
def test_each_year_uses_its_best_source(shad):
    shad.settings("[species.american_shad]\nz40 = 0.5")
    shad.load("fish", "river,year,age\n" + "".join(f"york,2001,{age}\n" for age in (4, 4, 4, 5, 5, 6)))
    tables = [
        f"york,{year},{sex},{age},{count},{percent}"
        for year, sex, counts, percents in (
            (2001, "", (50, 5, 1), ("", "", "")),
            (2002, "", (6, 4, 2), ("", "", "")),
            (2002, "female", (3, 2, 1), ("", "", "")),
            (2003, "", ("", "", ""), (50, 30, 20)),
            (2005, "", ("", "", ""), (50, 30, 20)),
            (2005, "female", (3, 2, 1), ("", "", "")),
            (2005, "male", (3, 2, 1), ("", "", "")),
            (2004, "", (6, 4, "2O"), ("", "", "")),
        )
        for age, count, percent in zip((4, 5, 6), counts, percents, strict=True)
    ]
    shad.load("age_composition", "river,year,sex,age,count,percent\n" + "\n".join(tables))
    rows = {(row["year"], row["quantity"]): row for row in shad.estimate("chapman_robson")}

    assert rows[2001, "z"]["value"] == pytest.approx(-math.log(4 / 9))
    assert "in place of the age table" in rows[2001, "z"]["note"]
    assert rows[2001, "z_over_z40"]["value"] == pytest.approx(-math.log(4 / 9) / 0.5)
    assert rows[2002, "z"]["value"] == pytest.approx(-math.log(8 / 19)), "the females are not counted twice"
    assert (rows[2003, "z"]["value"], rows[2003, "z"]["note"]) == (None, "percentages need a sample_size")
    assert rows[2004, "z"]["value"] is None
    assert "quarantine" in rows[2004, "z"]["note"]
    assert rows[2005, "z"]["value"] == pytest.approx(-math.log(8 / 19))
    assert "from counts, in place of percentages" in rows[2005, "z"]["note"]
