import math

import pytest

from shadbook.analysis.juveniles import egg_probability, tows_needed
from shadbook.analysis.method import CannotEstimate


@pytest.mark.parametrize(("mean", "k"), [(0.01, 0.1), (2.5, 0.5), (40, 3)])
def test_probability_agrees_with_scipy(mean, k):
    from scipy.stats import nbinom, poisson

    assert egg_probability(mean) == pytest.approx(poisson.sf(0, mean))
    assert egg_probability(mean, k) == pytest.approx(nbinom.sf(0, k, k / (k + mean)))


def test_tows_needed_is_the_fewest_that_reach_the_confidence():
    assert tows_needed(math.log(2)) == 5  # four tows miss 1 time in 16, five 1 in 32
    assert tows_needed(1e9) == 1
    with pytest.raises(CannotEstimate, match="no eggs"):
        tows_needed(0)


def test_eggs_per_tow_come_from_habitat_and_settings(shad, keyed):
    # 1,000 × 0.5 × 250,000 × 3/60 eggs in 312.5 million m³ is one egg in a tow of 50 m³.
    shad.settings("[juveniles]\negg_clumping = 1\n[rivers.all]\negg_spawners = [1000]\n")
    shad.load("habitat", "river,area_km2,volume_million_m3\njames,90,312.5\nyork,50,\n")
    found = keyed(shad.estimate("egg_detection"), "river", "series", "quantity")
    assert found["james", "poisson", "probability"]["value"] == pytest.approx(1 - math.exp(-1))
    assert found["james", "clumped", "probability"]["value"] == pytest.approx(0.5)
    assert [found["james", series, "tows_needed"]["value"] for series in ("poisson", "clumped")] == [3, 5]
    assert found["york", None, "probability"]["note"] == "the habitat has no volume"
