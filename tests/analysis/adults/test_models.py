import numpy as np
import pytest
from scipy.special import hyp0f1

from shadbook.analysis.adults import Uncertain, glm, glm_delta, glm_gamma, stock_status
from shadbook.analysis.adults.glm import back_transform
from shadbook.analysis.method import CannotEstimate

YEARS = np.repeat([2001, 2002, 2003], [7, 6, 6])
MONTHS = [3, 3, 4, 4, 4, 5, 5, 3, 3, 3, 4, 4, 5, 3, 4, 4, 4, 5, 5]
RATES = [0.02, 0, 0.31, 0.18, 0.44, 0.05, 0, 0.07, 0.12, 0, 0.52, 0.9, 0.11, 0.01, 0.09, 0, 0.15, 0.03, 0]
MODELS = {"glm": lambda *days: glm(*days).indices, "glm_gamma": glm_gamma, "glm_delta": glm_delta}
# Index and standard error of each year from R's lm and glm: Rscript tests/analysis/r/adult_models.R
FROM_R = {
    "glm": [(0.11101141, 0.07635582), (0.43544100, 0.31404982), (0.03424915, 0.02462522)],
    "glm_gamma": [(0.04937235, 0.01523316), (0.17446894, 0.05960532), (0.02253161, 0.00764787)],
    "glm_delta": [(0.05096109, 0.01543424), (0.17485975, 0.04288961), (0.02067811, 0.00777137)],
}


def test_back_transformation_gives_the_worked_example():
    assert back_transform(b=1, s2=0.8, v=0.1, m=20) == pytest.approx((3.8367968, 1.4624960), abs=1e-7)


def test_back_transformation_agrees_with_scipy_and_holds_for_many_days():
    assert back_transform(0, 4, 0.5, 50)[0] == pytest.approx(hyp0f1(25, 50 * 3.5 / 4))
    # With endless degrees of freedom the correction is exp((s2 - v) / 2), even where v exceeds s2.
    assert back_transform(0, 1, 1.5, 1e7)[0] == pytest.approx(np.exp(-0.25))


@pytest.mark.parametrize("name", MODELS)
def test_model_agrees_with_r(name):
    found = [(index.value, index.se) for index in MODELS[name](YEARS, MONTHS, RATES).values()]
    assert np.array(found) == pytest.approx(np.array(FROM_R[name]), rel=1e-5)


@pytest.mark.parametrize(("name", "zeros"), [("glm", 0), ("glm_gamma", 0), ("glm_delta", 0.3)])
def test_model_recovers_years_fished_in_different_months(name, zeros):
    random = np.random.default_rng(3)
    years = np.repeat([0, 1], 3000)
    months = np.concatenate([random.choice(3, 3000, p=p) for p in ([0.7, 0.2, 0.1], [0.1, 0.2, 0.7])])
    rates = np.array([2, 6])[years] * np.array([0.5, 1, 2])[months] * random.lognormal(-0.125, 0.5, 6000)
    indices = MODELS[name](years, months, rates * (random.random(6000) >= zeros))
    assert [index.value / (1 - zeros) for index in indices.values()] == pytest.approx([2, 6], rel=0.05)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    ("days", "reason"),
    [
        (([1, 1, 2, 2], [3, 3, 4, 4], [1, 2, 3, 4]), "confounded"),
        (([1], [3], [1]), "too few days"),
        (([1, 1, 1], [3, 3, 3], [0, 0, 0]), "nothing was caught"),
    ],
)
def test_model_refuses(name, days, reason):
    with pytest.raises(CannotEstimate, match=reason):
        MODELS[name](*days)


def test_gamma_model_converges_on_zeros_among_large_catches():
    # The two years, and the two months, mirror each other, so both indices are the mean.
    indices = glm_gamma([1, 1, 1, 2, 2, 2], [3, 3, 4, 4, 4, 3], [500, 0, 0, 500, 0, 0])
    assert [index.value for index in indices.values()] == pytest.approx([1000 / 6 + 0.001] * 2, rel=1e-5)


def test_rates_that_the_model_fits_exactly_give_no_standard_error():
    days = [1, 1, 1, 2, 2, 3], [3, 3, 4, 3, 3, 3], [0.036, 0.036, 0.018, 0, 0, 0.014]
    for indices in (glm(*days).indices, glm_gamma(*days)):
        assert {(index.se, index.note) for index in indices.values()} == {
            (None, "the residuals give no standard error")
        }


def test_one_month_needs_no_month_effect():
    indices = glm_gamma([1, 1, 2, 2], [4] * 4, [1, 3, 5, 9], constant=0)
    assert [index.value for index in indices.values()] == pytest.approx([2, 7])


def test_delta_model_takes_a_year_of_zeros_and_a_year_with_none():
    indices = glm_delta(np.repeat([1, 2, 3], 4), [4] * 12, [0, 0, 0, 0, 1, 2, 1, 2, 1, 2, 0, 0])
    positive_part = glm([2, 2, 2, 2, 3, 3], [4] * 6, [1, 2] * 3, constant=0).indices
    expected = [0, positive_part[2].value, positive_part[3].value / 2]
    assert [index.value for index in indices.values()] == pytest.approx(expected)


def test_proportion_carries_the_errors_of_index_and_reference():
    proportion = stock_status(Uncertain(4, 1.2), Uncertain(10, 4))
    assert (proportion.value, proportion.se) == pytest.approx((0.4, 0.4 * 0.5))
    with pytest.raises(CannotEstimate, match="zero"):
        stock_status(Uncertain(4, 1), Uncertain(0))


@pytest.fixture(scope="module")
def rivers(new_shad):
    """In April of each year, three days at 1, 3 and 1 times the year's level, so that its area is 4 times the level."""
    shad = new_shad()
    shad.settings('[rivers.all]\neffort = "record"\n[rivers.hudson]\nreference_years = [1980, 1982]\n')
    levels = [("hudson", "1980-04", 10), ("hudson", "1981-04", 30), ("hudson", "1990-04", 5), ("hudson", "1991-04", 0)]
    levels += [("hudson", "1992-07", 15), ("potomac", "1990-04", 5), ("york", "1990-04", 5)]
    rows = [
        f"{month}-0{day},{river},{level * k}" for river, month, level in levels for day, k in enumerate((1, 3, 1), 1)
    ]
    shad.load("logbook", "\n".join(["date,river,female_kg", *rows]))
    shad.project.estimate("stock_status", "glm_gamma", "glm_delta")
    return shad


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_year_fished_in_a_month_of_its_own_does_not_stop_the_others(rivers, name):
    indices = {row["year"]: row for row in rivers.estimates(name, quantity="index", river="hudson")}
    assert (indices[1992]["value"], indices[1992]["series"]) == (None, "logbook")
    assert "confounded" in indices[1992]["note"]
    assert indices[1981]["value"] / indices[1980]["value"] == pytest.approx(3, rel=1e-3)
    assert "nothing was caught" in indices[1991]["note"]


@pytest.mark.slow
def test_lognormal_index_warns_of_many_zeros(rivers):
    assert "25% of the model's days are zeros" in rivers.estimates("glm", quantity="index", year=1980)[0]["note"]


@pytest.mark.slow
def test_residuals_are_kept_for_each_day_in_the_model(rivers):
    residuals = rivers.column("select residual from glm_residuals where year = 1980 order by date")
    assert residuals == pytest.approx(np.log(3) * np.array([-1, 2, -1]) / 3, abs=1e-4)


@pytest.mark.slow
def test_status_is_the_index_over_the_mean_of_the_reference_years(rivers):
    rows = {
        (row["quantity"], row["year"]): row for row in rivers.estimates("stock_status", river="hudson", stratum="auc")
    }
    assert {key: row["value"] for key, row in rows.items()} == pytest.approx(
        {
            ("reference", None): 80,
            ("proportion", 1990): 0.25,
            ("proportion", 1991): 0,
            ("proportion", 1992): 0.75,
            ("mean_proportion", None): 1 / 3,
        }
    )
    assert "1 reference year(s) with no index" in rows["reference", None]["note"]


@pytest.mark.slow
@pytest.mark.parametrize(("river", "reason"), [("potomac", "rivers.potomac.reference_years"), ("york", "1953 to 1957")])
def test_status_without_reference_years_says_so(rivers, river, reason):
    rows = rivers.estimates("stock_status", river=river)
    assert len(rows) == 9
    assert all(row["value"] is None and reason in row["note"] for row in rows)
