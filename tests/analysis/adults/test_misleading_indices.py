"""Short seasons, stray months, the constant and unequal scatter: what the indices and the status make of them."""

import numpy as np
import pytest

from shadbook.estimators import glm

pytestmark = pytest.mark.slow
DAYS = np.arange(0, 61, 2)  # 1 March to 30 April


def log(river, year, level, days=DAYS, swing=0.2):
    rates = level * np.exp(-(((days - 30) / 11) ** 2) / 2) * (1 + swing * (-1) ** np.arange(len(days)))
    return [f"{np.datetime64(f'{year}-03-01') + day},{river},{rate:.7f}" for day, rate in zip(days, rates, strict=True)]


@pytest.fixture(scope="module")
def rivers(new_shad):
    shad = new_shad()
    shad.settings('[rivers.all]\neffort = "record"\nreference_years = [1981, 1983]\n')
    rows = [row for river in ("hudson", "potomac", "delaware") for year in (1981, 1982) for row in log(river, year, 8)]
    rows += log("hudson", 1983, 8, DAYS[:7]) + log("hudson", 1990, 4) + log("hudson", 1991, 2, DAYS[:15])
    rows += log("potomac", 1990, 4) + log("delaware", 1990, 4) + ["1990-05-01,delaware,0", "1990-05-02,delaware,0"]
    rows += log("choptank", 1981, 0.1) + log("choptank", 1990, 0.005) + log("nanticoke", 1981, 8, swing=0.05)
    shad.load("logbook", "\n".join(["date,river,female_kg", *rows]))
    lines = [f"1,1,{line},{row}" for line, row in enumerate(log("nanticoke", 1955, 8, swing=0.8), 1)]
    shad.load("microfilm", "\n".join(["reel,frame,line,date,river,female_kg", *lines]))
    shad.project.estimate("stock_status", "glm_gamma", "glm_delta")
    return shad


def one(shad, method, quantity, river, **filters):
    (row,) = shad.estimates(method, quantity=quantity, river=river, **filters)
    return row


@pytest.mark.parametrize("method", ["auc", "glm", "glm_gamma", "glm_delta"])
def test_short_season_says_so_and_a_full_one_does_not(rivers, method):
    rows = rivers.estimates(method, quantity="index", river="hudson")
    assert {row["year"] for row in rows if "short season" in (row["note"] or "")} == {1983, 1991}
    assert "use run_curve" in one(rivers, method, "index", "hudson", year=1991)["note"]


@pytest.mark.parametrize("stratum", ["auc", "glm", "run_curve"])
def test_short_season_stays_out_of_the_reference_level(rivers, stratum):
    assert one(rivers, "stock_status", "reference", "hudson", stratum=stratum)["n"] == 2
    status = one(rivers, "stock_status", "proportion", "hudson", stratum=stratum, year=1990)
    assert status["value"] == pytest.approx(0.5, rel=0.01)
    assert "left out: 1" in status["note"]


def test_short_season_has_a_status_by_run_curve_and_none_by_auc(rivers):
    by_area = one(rivers, "stock_status", "proportion", "hudson", stratum="auc", year=1991)
    assert by_area["value"] is None
    assert "short season" in by_area["note"]
    by_curve = one(rivers, "stock_status", "proportion", "hudson", stratum="run_curve", year=1991)
    assert by_curve["value"] == pytest.approx(0.25, rel=0.15)
    mean = one(rivers, "stock_status", "mean_proportion", "hudson", stratum="auc")
    assert (mean["n"], mean["value"]) == (1, pytest.approx(0.5, rel=0.01))


def test_fitted_run_goes_on_past_the_last_day_fished(rivers):
    dates = rivers.column("select date::varchar from fitted_runs where river = 'hudson' and year = 1991 order by 1")
    assert (dates[0], dates[-1], len(dates)) == ("1991-03-01", "1991-04-30", 61)


@pytest.mark.parametrize("method", ["glm", "glm_gamma", "glm_delta"])
def test_stray_days_in_another_month_move_no_index(rivers, method):
    for year in (1981, 1990):
        plain, strayed = (one(rivers, method, "index", river, year=year) for river in ("potomac", "delaware"))
        assert strayed["value"] == pytest.approx(plain["value"])
    assert "hardly fished" in strayed["note"]
    reasons = rivers.column(f"select reason from estimate_left_out where method = '{method}' and river = 'delaware'")
    assert reasons == ["in a month that was hardly fished"] * 2


def test_function_keeps_a_stray_month_and_warns():
    indices = glm([1] * 8 + [2] * 9, [4] * 16 + [5], [1, 2] * 8 + [0]).indices
    assert "month 5 was hardly fished" in indices[1].note


def test_constant_that_inflates_a_depleted_index_is_named_there_and_in_the_status(rivers):
    rows = [one(rivers, method, "index", "choptank", year=1990) for method in ("glm", "glm_gamma")]
    rows += [one(rivers, "stock_status", what, "choptank", stratum="glm") for what in ("proportion", "mean_proportion")]
    assert all("adults.glm_constant" in row["note"] and "run_curve" in row["note"] for row in rows)
    assert one(rivers, "stock_status", "proportion", "choptank", stratum="run_curve")["value"] == pytest.approx(
        0.05, rel=0.01
    )


@pytest.mark.parametrize("method", ["glm", "glm_delta"])
def test_lognormal_models_warn_of_series_that_scatter_unequally(rivers, method):
    assert "scatter unequally" in one(rivers, method, "index", "nanticoke", year=1981)["note"]


def test_microfilm_index_names_the_factor_on_its_catches(rivers):
    assert "adults.microfilm_factor" in one(rivers, "auc", "index", "nanticoke", year=1955)["note"]


def test_sound_seasons_get_no_warning(rivers):
    assert (
        rivers.column("select note from estimates where river = 'potomac' and note similar to '.*(caution|short).*'")
        == []
    )
