import json
import runpy
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from shadbook.analysis.adults import auc, glm, simulate
from shadbook.analysis.adults.catch_rates import month_of
from shadbook.analysis.adults.simulation import Survey, draw_catches, fast_auc, fast_glm, median_percent_difference
from shadbook.cli.main import shadbook


def run(*arguments):
    return CliRunner().invoke(shadbook, ["simulate", *arguments], catch_exceptions=False)


@pytest.mark.parametrize("survey", [Survey(), Survey(2, (4, 7), 1.0), Survey(3, (60, 78), 0.0)])
def test_fast_fits_equal_those_used_on_real_data(survey):
    catches = draw_catches(survey, 8, np.random.default_rng(11))
    areas, indices = fast_auc(catches), fast_glm(catches)
    for series, (fished, days, rates) in enumerate(zip(catches.fished, catches.days, catches.rates, strict=True)):
        real = np.arange(days.shape[1]) < fished[:, None]
        fit = glm(np.nonzero(real)[0], month_of(days[real]), rates[real])
        assert indices[series] == pytest.approx([index.value for index in fit.indices.values()], rel=1e-9)
        expected = [auc(days[year, :n], rates[year, :n], resamples=2).value for year, n in enumerate(fished)]
        assert areas[series] == pytest.approx(expected, rel=1e-12)


def test_papers_design_runs_from_february_to_may_in_weekly_pairs():
    catches = draw_catches(Survey(), 20, np.random.default_rng(12))
    assert set(catches.fished.ravel()) == {20, 21, 22, 23, 24}
    assert (month_of(catches.days[..., [0, -1]]) == [2, 5]).all()
    assert (np.diff(catches.days[..., :20]) == [1, 6] * 9 + [1]).all()


def test_percent_difference_ignores_scale():
    assert median_percent_difference(np.array([90.0, 120, 90]), np.ones(3)) == pytest.approx(10)


@pytest.mark.slow
def test_full_simulation_comes_near_latour_in_little_memory():
    tracemalloc.start()
    summary = json.loads(run("--format", "json").stdout)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert summary["replicates"] == 50_000
    assert summary["crashed"] == pytest.approx(4033, abs=250)
    assert (summary["median_mpd_auc"], summary["median_mpd_glm"]) == pytest.approx((8.4, 8.0), abs=0.3)
    assert peak < 200e6


def test_more_days_and_less_noise_give_a_closer_index():
    base = simulate(500)
    assert simulate(500) == base != simulate(500, seed=1)
    assert simulate(500, days=(60, 60))["median_mpd_auc"] < base["median_mpd_auc"]
    assert simulate(500, noise=1)["median_mpd_auc"] > base["median_mpd_auc"]
    assert simulate(500, years=2)["crashed"] == 0


def test_design_options_reach_the_simulation():
    options = ["--replicates", "50", "--seed", "3", "--years", "5", "--days", "8-10", "--noise", "0.2"]
    expected = simulate(50, seed=3, years=5, days=(8, 10), noise=0.2)
    assert json.loads(run(*options, "--format", "json").stdout) == expected
    assert run(*options, "--format", "csv").stdout.splitlines()[0] == ",".join(expected)


@pytest.mark.parametrize("option", [("--days", "many"), ("--days", "24-20"), ("--years", "1"), ("--noise", "nan")])
def test_impossible_design_is_refused(option):
    result = run(*option)
    assert result.exit_code != 0
    assert option[0].strip("-") in result.stderr


@pytest.mark.slow
def test_coverage_study_measures_every_method_with_limits():
    study = runpy.run_path(str(Path(__file__).parents[3] / "benchmarks" / "coverage_adults.py"))
    usual = {}
    for method, case in study["STUDIES"]:
        usual.setdefault(method, case)
    assert len(usual) == 12
    assert {name: found for name in usual.items() if (found := study["measure"](name, 30)[0]) < 80} == {}
