import numpy as np
import pytest

from shadbook.analysis.adults import gear_efficiency
from shadbook.analysis.method import CannotEstimate


def test_ratio_allows_for_net_length_as_r_does():
    ratio = gear_efficiency([30, 12, 55, 8, 21, 40], [9, 11, 20, 1, 16, 12], [1, 1, 2, 1, 1, 1])
    assert ratio.value == pytest.approx(1.972235215)  # Rscript tests/analysis/r/gear_efficiency.R


def test_pairs_that_agree_keep_the_binomial_error():
    ratio = gear_efficiency([20, 40, 0], [10, 20, 0])
    assert (ratio.value, ratio.se) == pytest.approx((2, 2 * np.sqrt(1 / 60 + 1 / 30)))


@pytest.mark.slow
def test_ratio_and_its_spread_are_recovered_from_clumped_catches():
    random = np.random.default_rng(9)
    catches = random.poisson(np.array([[43.2], [20]]) * random.gamma(4, 0.25, (150, 2, 40)))
    ratios = [gear_efficiency(*trial) for trial in catches]
    values = [ratio.value for ratio in ratios]
    assert np.mean(values) == pytest.approx(2.16, rel=0.04)
    assert np.mean([ratio.se for ratio in ratios]) == pytest.approx(np.std(values), rel=0.15)


def test_empty_net_gives_no_ratio():
    with pytest.raises(CannotEstimate, match="both kinds"):
        gear_efficiency([3, 4], [0, 0])


@pytest.mark.slow
def test_ratio_stands_beside_the_setting_and_counts_half_pairs(shad):
    rows = ["1,mono,100,30", "1,multi,50,5", "2,mono,100,60", "2,multi,50,10", "3,mono,100,99", "4,mono,100,9.5"]
    shad.load("gear_trial", "\n".join(["pair_id,material,net_length_m,count", *rows]), set={"date": "2002-04-01"})
    (ratio,) = shad.estimate("gear_efficiency")
    assert (ratio["value"], ratio["n"]) == (pytest.approx(3), 2)
    assert "adults.microfilm_factor = 2.16" in ratio["note"]
    assert ratio["note"].count("left out: 1 of 6 gear trial records") == 2
