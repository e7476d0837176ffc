"""Estimates made from the written files, against the populations that the files were drawn from."""

import re
from pathlib import Path

import numpy as np
import pytest

from shadbook.analysis.registry import METHODS

VIRGINIA = ["james", "york", "rappahannock"]


@pytest.fixture
def paired(synthetic):
    """An estimate's annual values, and the true ones of the same years."""

    def pair(truth, method, quantity, river, species="american_shad", **filters):
        rows = synthetic.estimates(method, quantity=quantity, river=river, species=species, **filters)
        rows = [row for row in rows if row["value"] is not None]
        assert len(rows) >= 5
        return np.array([row["value"] for row in rows]), np.array([truth[row["year"]] for row in rows])

    return pair


def follows(estimated, actual):
    return np.corrcoef(np.log(estimated), np.log(actual))[0, 1]


def typical_ratio(estimated, actual):
    return np.median(estimated / actual)


def test_every_method_gives_values_and_none_fails(synthetic):
    assert set(synthetic.column("select method from estimates where value is not null")) == set(METHODS)
    assert synthetic.rows("select method, note from estimates where quantity = 'failed'") == []


@pytest.mark.parametrize(
    ("river", "series"), [("york", "microfilm"), *((r, s) for r in VIRGINIA for s in ("logbook", "monitoring"))]
)
def test_auc_is_on_one_scale_in_every_series(paired, true, river, series):
    pair = paired(true("catch_index", river, sex="female"), "auc", "index", river, series=series)
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize("method", ["auc", "glm", "glm_gamma", "glm_delta", "run_curve"])
@pytest.mark.parametrize("river", VIRGINIA)
def test_adult_index_follows_the_female_run(paired, true, river, method):
    assert follows(*paired(true("catch_index", river, sex="female"), method, "index", river)) > 0.85


@pytest.mark.parametrize(("river", "series"), [("york", "pushnet"), ("york", "seine"), ("potomac", "seine")])
def test_juvenile_index_follows_the_year_class(paired, true, river, series):
    assert follows(*paired(true("recruits", river), "jai", "geometric", river, series=series)) > 0.85


def test_years_without_a_survey_have_no_index(synthetic):
    def years(method, **filters):
        return {row["year"] for row in synthetic.estimates(method, **filters) if row["value"] is not None}

    assert years("jai", series="pushnet") & set(range(1987, 1992)) == {1987, 1991}
    assert years("lift_cpue") & {2019, 2020, 2021} == {2019, 2021}


@pytest.mark.parametrize(("method", "series"), [("lift_cpue", "east"), ("lift_cpue", "west"), ("angler_cpue", "creel")])
def test_catch_rate_at_the_dam_follows_the_run(paired, true, method, series):
    assert follows(*paired(true("run_size", "susquehanna"), method, "geometric", "susquehanna", series=series)) > 0.85


def test_petersen_finds_the_run_below_the_dam(synthetic, paired, true):
    run = true("run_size", "susquehanna")
    assert typical_ratio(*paired(run, "petersen", "abundance", "susquehanna")) == pytest.approx(1, abs=0.08)
    rows = synthetic.estimates("petersen", quantity="abundance", river="susquehanna")
    assert np.mean([row["lower"] <= run[row["year"]] <= row["upper"] for row in rows]) > 0.85


def test_brownie_finds_survival(paired, true):
    survival = {year: np.exp(-z) for year, z in true("z", "susquehanna").items()}
    assert typical_ratio(*paired(survival, "brownie", "survival", "susquehanna")) == pytest.approx(1, abs=0.15)


def test_chapman_robson_finds_the_catch_curve_of_the_whole_run(paired, true):
    def census(year):
        at_age = true("run_size", "susquehanna", year=year, by="age")
        run = np.array([fish for age, fish in at_age.items() if age])
        older = run[run.argmax() :]
        return np.log(1 + 1 / np.average(range(len(older)), weights=older))

    pair = paired({year: census(year) for year in range(1984, 2025)}, "chapman_robson", "z", "susquehanna")
    assert follows(*pair) > 0.7
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.05)


def test_chapman_robson_runs_a_little_below_true_mortality(paired, true):
    # Fish older than the commonest age are still joining the run, which flattens the catch curve.
    assert 0.7 < typical_ratio(*paired(true("z", "susquehanna"), "chapman_robson", "z", "susquehanna")) < 1


@pytest.mark.parametrize("method", ["index_removal", "change_in_ratio"])
@pytest.mark.slow
def test_pound_nets_find_the_female_run(paired, true, method):
    pair = paired(true("run_size", "york", sex="female"), method, "run_size", "york")
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.15)


def test_maturity_schedule_is_recovered(synthetic, true):
    rows = synthetic.estimates("maturity", quantity="proportion", river="york", series="female")
    found = {int(row["stratum"]): row["value"] for row in rows}
    assert found == pytest.approx(true("maturity", sex="female", by="age"), abs=0.03)


def test_gear_trials_cover_the_gear_factor(synthetic, true):
    (ratio,) = synthetic.estimates("gear_efficiency", quantity="ratio")
    assert ratio["lower"] < true("gear_factor")[None] < ratio["upper"]


def test_cohorts_grow_at_the_true_rate(synthetic, true):
    rates = [row["value"] for row in synthetic.estimates("cohorts", quantity="growth_mm") if row["value"]]
    assert np.median(rates) == pytest.approx(true("juvenile_growth_mm", "pamunkey")[None], rel=0.1)


def test_timed_counts_find_the_run(paired, true):
    pair = paired(true("run_size", "choptank"), "run_size", "total", "choptank")
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.06)


def test_repeat_spawners_follow_mortality_over_five_years(paired, true):
    z = true("z", "susquehanna")
    means = {year: np.mean([z[year - back] for back in range(5)]) for year in range(1988, 2025)}
    pair = paired(means, "spawner_mortality", "z_five_year", "susquehanna", series="petersen_abundance")
    assert follows(*pair) > 0.9
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("sex", ["female", "male"])
def test_sizes_and_growth_are_recovered(synthetic, paired, true, sex):
    pair = paired(true("mean_length", "york", sex=sex), "size", "mean_length", "york", series=sex, stratum="all")
    assert typical_ratio(*pair) == pytest.approx(1, abs=0.01)
    (linf,) = synthetic.estimates("size", quantity="linf", river="york", series=sex)
    assert linf["value"] == pytest.approx(true("linf", "york", sex=sex)[None], rel=0.03)


def test_validation_gives_coverage_for_every_method_that_prints_limits(synthetic):
    page = (Path(__file__).parents[2] / "docs" / "validation.md").read_text(encoding="utf-8")
    measured = set(re.findall(r"^\| `(\w+)` \|.*\| \d+(?:\.\d)?% \|", page, re.M))
    assert set(synthetic.column("select method from estimates where lower is not null")) - measured == set()
