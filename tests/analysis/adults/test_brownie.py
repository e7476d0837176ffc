import numpy as np
import pytest
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_hess

from shadbook.analysis.adults import brownie
from shadbook.analysis.method import CannotEstimate


def chances(survival, recovery):
    """For three years of tags, the chance of coming back in each year, and last of never coming back."""
    alive = np.cumprod([1, *survival])
    cells = np.triu(np.outer(1 / alive, alive * recovery))
    return np.column_stack([cells, 1 - cells.sum(axis=1)])


def test_closed_form_is_the_maximum_of_the_likelihood():
    released, recovered = np.array([1000, 800, 1200]), np.array([[90, 40, 25], [0, 55, 48], [0, 0, 130]])
    fates = np.column_stack([recovered, released - recovered.sum(axis=1)])

    def deviance(rates):
        return -(fates[fates > 0] * np.log(chances(rates[:2], rates[2:])[fates > 0])).sum()

    best = minimize(deviance, [0.5, 0.5, 0.1, 0.1, 0.1], method="Nelder-Mead", tol=1e-8, options={"maxiter": 5000}).x
    rates = brownie(released, recovered)
    found = rates.survival[:2] + rates.recovery_rate
    assert [rate.value for rate in found] == pytest.approx(best, rel=1e-4)
    assert [rate.se for rate in found] == pytest.approx(
        np.diag(np.linalg.inv(approx_hess(best, deviance))) ** 0.5, rel=1e-3
    )


def test_rates_are_recovered():
    fates = np.random.default_rng(10).multinomial(200_000, chances([0.4, 0.7], [0.05, 0.1, 0.2]))
    rates = brownie([200_000] * 3, fates[:, :3])
    found = [rate.value for rate in rates.survival[:2] + rates.recovery_rate]
    assert found == pytest.approx([0.4, 0.7, 0.05, 0.1, 0.2], rel=0.03)


def test_years_without_tags_or_returns_give_reasons():
    rates = brownie([100, 0, 100, 100], [[9, 4, 2, 0], [0] * 4, [0, 0, 7, 0], [0] * 4])
    assert rates.survival[0] == "no tags were released in the next year"
    assert rates.survival[2] == "none of the tags released in the next year has come back"
    with pytest.raises(CannotEstimate, match="outnumber"):
        brownie([5], [[6]])


@pytest.mark.slow
def test_tag_counts_once_in_each_year_that_it_is_seen(shad):
    releases = [f"T{year}-{n},{year}-04-01,york" for year in (2001, 2002) for n in range(20)]
    shad.load("tag_release", "\n".join(["tag_id,date,river", *releases, "X,2001-04-01,york", "X,2001-04-02,york"]))
    seen = ["T2001-0,2001-05-01", "T2001-0,2001-05-02", "T2001-0,2002-05-01", "T2001-1,2002-05-01"]
    seen += [f"T2002-{n},2002-05-01" for n in range(4)]
    shad.load("tag_recapture", "\n".join(["tag_id,date", *seen]), set={"river": "york", "place": "angler"})
    rows = {(row["quantity"], row["year"]): row for row in shad.estimate("brownie")}
    assert {key: row["value"] for key, row in rows.items()} == pytest.approx(
        {
            ("survival", 2001): 2 / 4,
            ("survival", 2002): None,
            ("recovery_rate", 2001): 0.05,
            ("recovery_rate", 2002): 0.2,
        }
    )
    assert "1 of 4 tag recapture records (a further sighting" in rows["survival", 2001]["note"]
    assert "1 of 21 tag release records (in quarantine)" in rows["survival", 2001]["note"]
