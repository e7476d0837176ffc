import numpy as np
import pytest

from shadbook.analysis.adults import auc, fisher_deviation, sampling_design
from shadbook.analysis.method import CannotEstimate

SEASON = np.arange("2001-02-19", "2001-05-09", dtype="datetime64[D]")
RUN = 1 - np.abs(np.linspace(-1, 1, len(SEASON)))  # its area is 39


def test_area_is_trapezoids_with_no_tails_in_any_order():
    assert auc(["2000-03-10", "2000-03-01", "2000-03-03"], [4, 1, 2]).value == 2 * 1.5 + 7 * 3


def test_bootstrap_draws_within_months():
    # The days stand for 1, 5, 5 and 1 days. Draws from March have variance 1, and from April 4.
    index = auc(["2000-03-29", "2000-03-31", "2000-04-08", "2000-04-10"], [1, 3, 10, 14], resamples=40_000)
    assert index.se == pytest.approx(np.sqrt(26 * 1 + 26 * 4), rel=0.01)
    assert 0 < index.lower < index.value < index.upper


def test_area_recovers_the_run_from_two_days_a_week():
    random, kept = np.random.default_rng(1), np.arange(len(SEASON)) % 7 < 2
    rates = RUN[kept] * random.lognormal(-0.125, 0.5, (200, kept.sum()))
    assert np.mean([auc(SEASON[kept], each, resamples=100).value for each in rates]) == pytest.approx(39, rel=0.03)


@pytest.mark.parametrize(
    ("dates", "rates", "reason"),
    [
        (["2000-03-01"], [1], "two or more days"),
        ([], [], "two or more days"),
        (["2000-03-01", "2000-03-01"], [1, 2], "date of its own"),
        (["2000-03-01", "2000-03-02"], [1, np.nan], "missing"),
        (["2000-03-01", "2000-03-02"], [1], "one length"),
    ],
)
def test_no_area_without_two_good_days(dates, rates, reason):
    with pytest.raises(CannotEstimate, match=reason):
        auc(dates, rates)


def test_season_of_zeros_is_zero_with_no_standard_error():
    index = auc(SEASON, 0 * RUN)
    assert (index.value, index.se) == (0, None)


def test_one_day_a_month_gives_no_false_certainty():
    index = auc(["2000-03-01", "2000-04-10"], [1, 3])
    assert (index.value, index.se) == (80, None)
    assert "gap of 40 days" in index.note


@pytest.mark.slow
def test_new_year_does_not_move_an_old_bootstrap(shad):
    def log(year):
        return "date,river,nets,female_kg\n" + "".join(f"{year}-04-{day:02},york,1,{day**2}\n" for day in range(1, 9))

    shad.load("logbook", log(1985))
    before = shad.estimate("auc", year=1985)
    shad.load("logbook", log(1984))
    assert shad.estimate("auc", year=1985) == before
    assert all(row["value"] > 0 for row in before)


def test_fisher_deviation_recovers_a_better_stand():
    random = np.random.default_rng(2)
    shared = RUN * random.lognormal(0, 0.5, len(RUN))
    deviation = fisher_deviation(SEASON, 1.3 * shared * random.lognormal(0, 0.1, len(RUN)), SEASON, shared)
    assert deviation.lower < 30 < deviation.upper < deviation.lower + 15


def test_weekday_pairs_recover_a_smooth_run_and_expose_a_weekly_rhythm():
    assert [ratio for ratio, _ in sampling_design(SEASON, RUN).values()] == pytest.approx([1] * 7, abs=0.03)
    assert SEASON[0].item().strftime("%A") == "Monday"
    ratios = sampling_design(SEASON, RUN * (np.arange(len(RUN)) % 7 < 2))
    assert ratios["monday_tuesday"] == (pytest.approx(3.5, rel=0.01), 24)
    assert ratios["wednesday_thursday"][0] == 0


@pytest.mark.slow
def test_fishers_are_set_against_the_others_pooled_and_thin_logs_say_why(shad):
    rows = [f"1985-04-0{day},york,{who}" for day in (1, 2) for who in ("A,1,30", "B,1,10", ",3,70")]
    rows += ["1985-04-03,york,A,1,1O5", "1958-04-03,york,A,1,1O5"]
    shad.load("logbook", "\n".join(["date,river,fisher,nets,female_kg", *rows, "1986-04-01,york,A,1,5"]))
    shad.project.estimate("fisher_deviation", "sampling_design")
    percents = {row["stratum"]: row["value"] for row in shad.estimates("fisher_deviation", year=1985)}
    assert percents == pytest.approx({"A": 100 * (30 / 20 - 1), "B": 100 * (10 / 25 - 1)})
    assert "left out: 1 of" in shad.estimates("fisher_deviation", year=1985, stratum="A")[0]["note"]
    assert not shad.estimates("fisher_deviation", year=1958)
    assert "fewer than two days" in shad.estimates("fisher_deviation", year=1986)[0]["note"]
    # 1 April 1985 was a Monday.
    ratios = {row["stratum"]: row["value"] for row in shad.estimates("sampling_design", year=1985)}
    assert (len(ratios), ratios["monday_tuesday"], ratios["sunday_monday"]) == (7, 1, None)
