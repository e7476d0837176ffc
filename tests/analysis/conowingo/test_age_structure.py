from collections import Counter

import numpy as np
import pytest

from shadbook.analysis.conowingo import age_length_key, draw_subsample, sex_ratio
from shadbook.analysis.method import CannotEstimate


def value(published, quantity, species, year, **filters):
    [row] = published.estimates("age_structure", quantity=quantity, species=species, year=year, **filters)
    return row["value"]


def test_printed_figures_for_2021(published):
    assert round(value(published, "mean_age", "american_shad", 2021), 2) == 5.27
    assert round(value(published, "mean_age", "hickory_shad", 2021), 1) == 4.4
    assert round(value(published, "sex_ratio", "hickory_shad", 2021), 2) == 1.03
    shares = [round(value(published, "percent", "american_shad", 2021, stratum=str(age))) for age in range(3, 8)]
    assert shares == [1, 21, 38, 30, 10]


def test_mean_age_follows_the_row_and_not_the_printed_mean(published):
    assert value(published, "mean_age", "american_shad", 1997) == pytest.approx(449 / 99)  # printed: 4.92


def test_reference_key():
    # Worked out in base R by tests/analysis/r/conowingo.R.
    key = age_length_key([30, 40, 30], [[3, 1], [3, 3], [1, 4]])
    assert key.shares == pytest.approx([0.485, 0.515])
    assert key.se == pytest.approx([0.132967, 0.132967], abs=5e-7)
    assert key.mean([4, 5]) == pytest.approx((4.515, 0.132967), abs=5e-7)


def test_a_class_with_no_aged_fish_borrows_from_the_nearest():
    # The 20 fish between two classes take their pooled key, 3 to 1. The last 10 take the key of the class before.
    key = age_length_key([10, 20, 10, 10], [[3, 0], [0, 0], [0, 1], [0, 0]])
    assert key.shares == pytest.approx([25 / 50, 25 / 50])
    assert key.borrowed == (1, 3)


def test_key_standard_error_matches_repeated_sampling():
    random = np.random.default_rng(2)
    truth = np.array([[0.25, 0.05, 0.0], [0.1, 0.25, 0.05], [0.0, 0.1, 0.2]])
    keys = [
        age_length_key(
            random.multinomial(1000, truth.sum(axis=1)), [random.multinomial(20, row / row.sum()) for row in truth]
        )
        for _ in range(1500)
    ]
    means, errors = np.array([key.mean([4, 5, 6]) for key in keys]).T
    assert means.mean() == pytest.approx(4.9, abs=0.01)
    assert errors.mean() == pytest.approx(means.std(), rel=0.06)


def test_no_aged_fish_and_no_males_are_refused():
    with pytest.raises(CannotEstimate, match="no fish were aged"):
        age_length_key([5], [[0, 0]])
    with pytest.raises(CannotEstimate, match="females"):
        sex_ratio(12, 0)


@pytest.mark.slow
def test_key_through_the_warehouse(shad):
    classes = {
        2001: {400: (30, 3, 1), 450: (40, 3, 3), 500: (30, 1, 4)},
        2002: {400: (10, 3, 0), 410: (20, 0, 0), 420: (10, 0, 1), 480: (10, 0, 0)},
    }
    fish = [
        f"york,{year},{length},{age}"
        for year, lengths in classes.items()
        for length, (measured, young, old) in lengths.items()
        for age in [4] * young + [5] * old + [""] * (measured - young - old)
    ]
    extra = ["york,2001,,", "york,2001,400,44", "york,2003,400,", "york,2004,,4", "york,2004,400,5", "york,2004,400,"]
    shad.load("fish", "river,year,fork_length_mm,age\n" + "\n".join(fish + extra))
    rows = {(row["year"], row["stratum"]): row for row in shad.estimate("age_structure", quantity="percent")}

    assert (rows[2001, "4"]["value"], rows[2001, "4"]["se"]) == pytest.approx((48.5, 13.2967), abs=5e-5)
    assert "85 fish were given ages" in rows[2001, "4"]["note"]
    assert "left out: 1 of 102 fish records (in quarantine)" in rows[2001, "4"]["note"]
    assert rows[2002, "4"]["value"] == pytest.approx(50)
    assert "neighbours: 410, 480 mm" in rows[2002, "4"]["note"]
    assert (rows[2003, None]["value"], rows[2003, None]["note"]) == (None, "no fish has an agreed age")
    assert rows[2004, "4"]["value"] == pytest.approx(100 / 3), "an aged fish with no length stands for itself alone"
    for seen in shad.rows("select year, age, percent from catch_at_age"):
        assert rows[seen["year"], str(seen["age"])]["value"] == pytest.approx(seen["percent"])


@pytest.mark.slow
def test_ages_sexes_and_origins_from_fish_and_readings(shad):
    shad.settings('[rivers.york]\nage_gears = ["hook_and_line"]')
    fish = """fish_id,river,year,gear,sex,origin,fork_length_mm,age
agreed,york,2001,hook_and_line,F,wild,400,9
unanimous,york,2001,hook_and_line,F,wild,400,
settled,york,2001,hook_and_line,F,wild,400,6
disputed,york,2001,hook_and_line,M,unknown,400,
denied,york,2001,hook_and_line,M,,400,8
lifted,york,2001,fish_lift,M,hatchery,400,3
"""
    readings = """fish_id,reader,age,consensus
agreed,A,3,
agreed,B,4,yes
unanimous,A,5,
unanimous,B,5,
settled,A,6,
settled,B,7,
disputed,A,7,
disputed,B,8,
denied,A,7,no
denied,B,8,no
"""
    shad.load("fish", fish)
    shad.load("age_reading", readings)
    rows = {row["quantity"]: row for row in shad.estimate("age_structure")}
    assert (rows["mean_age"]["value"], rows["mean_age"]["n"]) == (pytest.approx(5), 3)
    assert "left out: 2 of 6 fish" in rows["mean_age"]["note"]
    assert rows["sex_ratio"]["value"] == 1.5
    assert rows["hatchery_percent"]["value"] == 25


def test_subsample_gives_each_date_its_share_and_each_fish_the_same_chance():
    dates, random = np.repeat([1, 2, 3], [5, 14, 1]), np.random.default_rng(3)
    draws = [draw_subsample(dates, 6, random) for _ in range(2000)]
    for drawn in draws[:50]:
        assert len(set(drawn)) == 6
        assert np.abs(np.bincount(dates[drawn], minlength=4)[1:] - [1.5, 4.2, 0.3]).max() < 1
    assert np.bincount(np.concatenate(draws)) / 2000 == pytest.approx([0.3] * 20, abs=0.04)


@pytest.mark.slow
def test_subsample_is_a_view_that_a_new_year_does_not_move(shad):
    def load_and_draw(year, catches):
        fish = [f"{year}-{day}-{n},york,{year}-05-0{day}" for day, size in catches.items() for n in range(size)]
        shad.load("fish", "fish_id,river,date\n" + "\n".join(fish), name=f"{year}.csv")
        shad.estimate("age_structure")
        return shad.rows("select year, day(date) as day, fish_id from ageing_subsample order by all")

    first = load_and_draw(2002, {1: 100, 2: 300})
    assert Counter(row["day"] for row in first) == {1: 75, 2: 225}
    assert load_and_draw(2001, {1: 7})[7:] == first
