import itertools
import math

import numpy as np
import pytest

from shadbook.analysis.method import CannotEstimate
from shadbook.analysis.targets import regression_estimator

NONE = math.nan


def test_given_slope_is_unbiased_with_the_stated_variance_over_every_sample():
    index = np.array([1, 2, 3, 5, 6, 8, 9, 12])
    abundance = np.array([900, 2600, 2800, 5900, 5500, 8800, 8100, 13000])
    results = [
        regression_estimator(index, np.where(np.isin(range(8), pair), abundance, NONE), slope=800)
        for pair in itertools.combinations(range(8), 2)
    ]
    assert np.mean([result.value for result in results]) == pytest.approx(abundance.mean())
    assert np.mean([result.se**2 for result in results]) == pytest.approx(np.var([result.value for result in results]))


def test_fitted_slope_by_hand():
    # b = 15, with residuals -5, 10 and -5 on one degree of freedom.
    result = regression_estimator([1, 2, 3, 6], [100, 130, 130, NONE])
    assert (result.value, result.se) == pytest.approx((120 + 15 * (3 - 2), math.sqrt(0.25 * 150 / 3)))


@pytest.mark.parametrize(("tributaries", "tagged", "spread"), [(8, 4, (0.4, 0.7)), (80, 30, (0.95, 1.05))])
def test_fitted_limits_hold_though_the_standard_error_is_short_in_small_samples(tributaries, tagged, spread):
    random, errors, variances, covered = np.random.default_rng(4), [], [], []
    for _ in range(1500):
        index = random.uniform(10, 20, tributaries)
        abundance = 1000 * index + random.normal(0, 200, tributaries)
        result = regression_estimator(index, np.where(np.arange(tributaries) < tagged, abundance, NONE))
        errors.append(result.value - abundance.mean())
        variances.append(result.se**2)
        covered.append(result.lower < abundance.mean() < result.upper)
    assert np.mean(covered) == pytest.approx(0.95, abs=0.02)
    assert spread[0] < math.sqrt(np.mean(variances)) / np.std(errors) < spread[1]


@pytest.mark.parametrize(
    ("abundance", "slope", "reason"),
    [([NONE] * 3, 5, "no tributary"), ([NONE, 5, 6], None, "needs 3"), ([NONE, NONE, 5], 100, "negative")],
)
def test_refusals(abundance, slope, reason):
    with pytest.raises(CannotEstimate, match=reason):
        regression_estimator([1, 2, 3], abundance, slope)


@pytest.mark.slow
def test_two_tagged_tributaries_and_a_given_slope(shad):
    shad.settings("[conowingo]\ntag_loss = 0\n[targets]\npound_net_slope = 100")
    shad.load("pound_net", "date,river,count\n2001-04-01,york,10\n2001-04-01,james,20\n2001-04-01,potomac,60\n")
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\nyork,2001,99,99,9\njames,2001,99,299,9\n")
    [row] = shad.estimate("regression_estimator")
    # y is 1000 and 3000, so y - bx is 0 and 1000, with variance 500,000.
    assert (row["value"], row["se"]) == pytest.approx((2000 + 100 * (30 - 15), math.sqrt(500_000 / 3 / 2)))
