import runpy
from pathlib import Path

import numpy as np
import pytest

from shadbook.estimators import CannotEstimate, auc, run_curve, simulate

DAYS = np.arange(77)
# Index, share seen, mean day and its standard error: Rscript tests/analysis/r/run_curve.R
FROM_MGCV = [
    (25.3786, 1.0000, 93.273, 0.661),
    (62.8827, 1.0000, 104.953, 0.595),
    (23.9964, 1.0000, 99.102, 0.696),
    (44.0412, 1.0000, 91.379, 0.700),
    (25.7663, 0.6566, 97.208, 2.563),
    (34.6402, 0.6312, 94.584, 2.440),
]


def season(year, days=DAYS, level=1.0, peak=38, width=12, sd=0.1):
    """Dates counted from 1 March, and rates on a bell whose area is level × width × √(2π)."""
    noise = np.random.default_rng(year).lognormal(-(sd**2) / 2, sd, len(days))
    return np.datetime64(f"{year}-03-01") + days, level * np.exp(-(((days - peak) / width) ** 2) / 2) * noise


def fitted(*seasons, **options):
    return run_curve(*map(np.concatenate, zip(*seasons, strict=True)), **options)


FULL = [season(year) for year in (2001, 2002, 2004)]
AREA = 12 * np.sqrt(2 * np.pi)


def test_fit_agrees_with_mgcv():
    """Closely, not exactly: mgcv estimates the variances by REML with no floor, and the dispersion otherwise."""
    days = [DAYS[::2]] * 4 + [DAYS[32::2], DAYS[:41:2]]
    shapes = zip((1, 1.5, 0.8, 1.2, 0.9, 1.1), (33, 44, 38, 30, 41, 36), (11, 15, 12, 14, 10, 13), strict=True)
    seasons = [season(2001 + 4 * y, days[y], *shape, sd=0) for y, shape in enumerate(shapes)]
    dates, bells = map(np.concatenate, zip(*seasons, strict=True))
    rates = bells * np.exp(0.4 * np.sin(np.concatenate(days) / 7) + 0.5 * np.sin(np.arange(1, len(dates) + 1) ** 2))
    for run, (index, seen, day, se) in zip(run_curve(dates, rates).values(), FROM_MGCV, strict=True):
        assert (run.index.value, run.share_seen) == pytest.approx((index, seen), rel=0.02)
        assert run.mean_day.value == pytest.approx(day, abs=0.3)
        assert run.mean_day.se == pytest.approx(se, rel=0.2)


def test_season_fished_daily_has_the_index_of_auc_in_a_leap_year_too():
    runs = fitted(*FULL)
    assert [run.index.value for run in runs.values()] == pytest.approx([auc(*full).value for full in FULL])
    assert [run.share_seen for run in runs.values()] == pytest.approx([1] * 3)
    # 8 April is day 98, and day 99 in a leap year.
    assert [run.mean_day.value for run in runs.values()] == pytest.approx([98, 98, 99], abs=0.4)


@pytest.mark.parametrize(
    ("days", "seen"),
    # Shares of a normal curve: beyond −1 SD; up to the peak; and all but 15 days, ±0.625 SD, in the middle.
    [(DAYS[26:], 0.85), (DAYS[:39], 0.52), (DAYS[np.abs(DAYS - 38) >= 15], 0.53), (DAYS[3::14], 1)],
)
def test_missed_part_of_the_run_is_made_up(days, seen):
    run = fitted(*FULL, season(2005, days, level=0.5))[2005]
    assert run.share_seen == pytest.approx(seen, abs=0.05)
    assert run.index.value == pytest.approx(AREA / 2, rel=0.1)
    assert run.index.lower < AREA / 2 < run.index.upper


def test_limits_widen_as_less_is_seen():
    indices = [fitted(*FULL, season(2005, DAYS[:last]))[2005].index for last in (77, 50, 35)]
    assert indices[0].se < indices[1].se < indices[2].se


def test_unit_of_the_rates_and_order_of_the_days_do_not_matter():
    dates, rates = map(np.concatenate, zip(*FULL, season(2005, DAYS[:40]), strict=True))
    index, scaled = run_curve(dates, rates)[2005].index, run_curve(dates[::-1], 1e-6 * rates[::-1])[2005].index
    assert (1e6 * scaled.value, 1e6 * scaled.se) == pytest.approx((index.value, index.se))


def test_each_series_has_its_own_seasons_and_variance():
    runs = fitted(season(2001), season(2001, sd=0.8), series=["logs"] * 77 + ["net"] * 77)
    assert runs["net", 2001].index.se > 3 * runs["logs", 2001].index.se


@pytest.mark.parametrize("level", [1, 0])
@pytest.mark.parametrize("days", [DAYS[:20], DAYS[:10] - 40])
def test_no_index_from_too_little_of_the_run(days, level):
    run = fitted(*FULL, season(2005, days, level))[2005]
    assert (run.index, run.mean_day) == (None, None)
    assert run.share_seen < 0.1
    assert "too little of the run was seen" in run.note


def test_no_index_where_no_year_covers_the_missed_dates():
    for run in fitted(season(2001, DAYS[:40]), season(2002, DAYS[:40])).values():
        assert run.index is None
        assert "no other year covers the missed dates" in run.note


def test_full_season_of_zeros_is_zero():
    index = fitted(*FULL, season(2005, level=0))[2005].index
    assert (index.value, index.se) == (0, None)


def test_catch_months_from_the_run_is_left_out_and_counted():
    index = fitted(*FULL, (np.array(["2001-10-05"], dtype="datetime64[D]"), [3.0]))[2001].index
    assert index.value == pytest.approx(auc(*FULL[0]).value)
    assert "left out: 1 day(s)" in index.note


@pytest.mark.parametrize(
    ("dates", "rates", "reason"),
    [
        ([], [], "nothing was caught"),
        (["2001-04-01", "2001-04-02"], [1, 2], "5 or more dates"),
        (["2001-04-01", "2001-04-01"], [1, 2], "date of its own"),
        (["2001-04-01", "2001-04-02"], [1, -2], "negative"),
        (["2001-04-01", "2001-04-02"], [1], "one length"),
    ],
)
def test_bad_input_is_refused(dates, rates, reason):
    with pytest.raises(CannotEstimate, match=reason):
        run_curve(dates, rates)


def test_simulation_scores_run_curve_on_request_and_leaves_the_rest_alone():
    plain, scored = simulate(8), simulate(8, run_curve=True)
    assert plain.items() < scored.items()
    assert not any("run_curve" in key for key in plain)
    assert scored["median_mpd_run_curve"] == pytest.approx(plain["median_mpd_auc"], rel=0.2)


@pytest.mark.slow
def test_limits_cover_a_late_start_where_those_of_auc_do_not():
    study = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "coverage_run_curve.py"))
    ours, theirs = study["measure"]("One year, starting a month late", ("run_curve", "auc"), 60, 0)
    assert ours[0] > 85 > 60 > theirs[0]
