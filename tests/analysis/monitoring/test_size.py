"""Expected fits are from tests/analysis/r/monitoring.R."""

import math

import numpy as np
import pytest

from shadbook.estimators import CannotEstimate, length_weight, von_bertalanffy

AGES = [3, 3, 4, 4, 4, 5, 5, 6, 6, 7, 8, 9]
LENGTHS = [348, 361, 402, 415, 396, 447, 436, 471, 459, 488, 491, 507]
WEIGHTS = [660, 770, 1010, 1190, 980, 1400, 1370, 1620, 1590, 1900, 1830, 2140]


def test_growth_curve_agrees_with_nls():
    fit = von_bertalanffy([*AGES, np.nan], [*LENGTHS, 400]).values()
    assert [each.value for each in fit] == pytest.approx([526.26165, 0.3487699, -0.2061949], rel=1e-4)
    assert [each.se for each in fit] == pytest.approx([12.82893, 0.0556884, 0.4315746], rel=1e-4)


def test_weight_curve_agrees_with_lm():
    fit = length_weight(LENGTHS, WEIGHTS)
    assert (math.log(fit["a"].value), fit["b"].value, fit["b"].se) == pytest.approx((-11.1586785, 3.0193423, 0.0744501))


@pytest.mark.parametrize("lengths", [50.0 * np.array(AGES), LENGTHS[::-1], [400] * 12, [400, 430, 410] * 4])
def test_lengths_that_do_not_rise_and_level_off_give_no_curve(lengths):
    with pytest.raises(CannotEstimate, match="level"):
        von_bertalanffy(AGES, lengths)


@pytest.mark.slow
def test_sexes_ages_lengths_and_young_fish_stay_apart(shad):
    fish = """river,year,sex,age,gear,fork_length_mm,total_length_mm,weight_g
york,2020,F,5,pound net,440,,1400
york,2020,F,,haul seine,480,,
york,2020,M,5,pound net,400,,
york,2020,,5,pound net,360,,
york,2020,F,5,pound net,,600,1600
york,2021,F,5,pound net,,600,
"""
    shad.load("fish", fish)
    shad.load("pushnet", "tow_id,date,river,revolutions,count\nt,2020-06-01,york,9000,2\n")
    shad.load("juvenile", "fish_id,tow_id,fork_length_mm\na,t,40\nb,t,50\n")
    rows = {(row["year"], row["series"], row["stratum"]): row for row in shad.estimate("size", quantity="mean_length")}
    assert {key[1:]: row["value"] for key, row in rows.items() if key[0] == 2020} == {
        ("female", "all"): 460,
        ("female", "5"): 440,
        ("male", "all"): 400,
        ("male", "5"): 400,
        ("all", "all"): 420,
        ("all", "5"): 400,
        ("juvenile", "all"): 45,
    }
    assert "mixes gears" in rows[2020, "female", "all"]["note"]
    assert rows[2021, "female", "all"]["value"] is None
    assert "never mixed" in rows[2021, "female", "all"]["note"]
    (weight,) = shad.estimates("size", quantity="mean_weight", series="female", stratum="all")
    assert weight["value"] == 1500
