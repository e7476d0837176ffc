import math

import numpy as np
import polars as pl
import pytest

from shadbook.analysis.juveniles import (
    areal_index,
    arithmetic_index,
    geometric_index,
    max_geometric_index,
)
from shadbook.analysis.method import CannotEstimate

# The cruises' geometric means are 1, 7 and 3, with 7 and then 10 days between them.
CATCH, DAYS = [0, 3, 3, 15, 1, 7], [152, 152, 159, 159, 169, 169]
AREA = 7 * (1 + 7) / 2 + 10 * (7 + 3) / 2 + 7 * 1 / 2 + 10 * 3 / 2

TOWS = """tow_id,date,river,river_mile,revolutions,count
P1,1999-06-01,pamunkey,69,10000,0
P2,1999-06-01,pamunkey,64.5,10000,3
P3,1999-06-08,pamunkey,65,10000,3
P4,1999-06-08,pamunkey,60,10000,15
P5,1999-06-18,pamunkey,66,10000,1
P6,1999-06-18,pamunkey,,10000,7
M1,1999-06-02,mattaponi,59,10000,15
M2,1999-06-09,mattaponi,50,10000,0
P7,2000-06-01,pamunkey,69,10000,4
"""


def test_four_forms_by_hand():
    assert arithmetic_index(CATCH).value == pytest.approx(29 / 6)
    assert geometric_index(CATCH).value == pytest.approx((1 * 4 * 4 * 16 * 2 * 8) ** (1 / 6) - 1)
    peak = max_geometric_index(CATCH, DAYS)
    assert (peak.value, peak.n, peak.note) == (pytest.approx(7), 2, None)
    assert areal_index(CATCH[::-1], DAYS[::-1]).value == pytest.approx(AREA)


def test_limits_agree_with_scipy():
    from scipy.stats import ttest_1samp

    logs = ttest_1samp(np.log1p(CATCH), 0).confidence_interval()
    index = geometric_index(CATCH)
    assert (index.lower, index.upper) == pytest.approx(np.expm1(logs))
    assert arithmetic_index(CATCH).upper == pytest.approx(ttest_1samp(CATCH, 0).confidence_interval().high)


def test_areal_se_matches_the_spread_of_simulated_seasons():
    rng = np.random.default_rng(1)
    days = np.repeat([150, 157, 164, 178], 20)
    seasons = [areal_index(rng.poisson(np.repeat([2, 9, 5, 1], 20)), days) for _ in range(600)]
    assert np.mean([s.se for s in seasons]) == pytest.approx(np.std([s.value for s in seasons]), rel=0.1)


def test_named_cruise_over_two_nights_is_one_point():
    area = areal_index([0, 3, 7, 7], [150, 152, 161, 161], cruise=["b", "b", "a", "a"])
    assert area.value == pytest.approx(10 * 1 + 10 * 7)
    assert area.note == "peak on the last cruise"


@pytest.mark.parametrize("catch", [[], [1, math.nan], [-1]])
def test_catches_that_cannot_be_are_refused(catch):
    with pytest.raises(CannotEstimate):
        geometric_index(catch)


def test_york_sums_its_tributaries_but_pools_the_geometric_mean(shad, unit_tows, keyed):
    unit_tows()
    shad.load("pushnet", TOWS + "Y1,1999-06-01,york,20,10000,500\n")
    jai = keyed(shad.estimate("jai"), "river", "year", "quantity")
    assert jai["pamunkey", 1999, "areal"]["value"] == pytest.approx(AREA)
    assert all("too narrow" in jai["pamunkey", 1999, form]["note"] for form in ("areal", "max_geometric"))
    assert jai["mattaponi", 1999, "areal"]["note"] == "peak on the first cruise"
    assert jai["york", 1999, "arithmetic"]["value"] == pytest.approx(29 / 6 + 7.5)
    assert jai["york", 1999, "max_geometric"]["value"] == pytest.approx(7 + 15)
    assert jai["york", 1999, "areal"]["value"] == pytest.approx(AREA + 7 * 15)
    assert jai["york", 1999, "geometric"]["value"] == pytest.approx((4096 * 16) ** (1 / 8) - 1)
    assert "left out: 1 of 9 pushnet records (in the york itself" in jai["york", 1999, "geometric"]["note"]

    assert jai["pamunkey", 2000, "geometric"]["value"] == pytest.approx(4)
    for river, form, reason in [("pamunkey", "areal", "two or more days"), ("york", "geometric", "from the mattaponi")]:
        assert jai[river, 2000, form]["value"] is None
        assert reason in jai[river, 2000, form]["note"]


@pytest.mark.slow
def test_raw_records_win_over_a_published_index(shad, unit_tows, keyed):
    unit_tows("[rivers.york]\nnursery_rivers = []\n")
    shad.load("pushnet", TOWS)
    shad.load(
        "index_series",
        """river,series,form,year,value
pamunkey,pushnet,geometric,1998,1.1
pamunkey,pushnet,geometric,1999,0.8
pamunkey,pushnet,areal,2000,567
pamunkey,pushnet,areal,2001,
""",
    )
    jai = keyed(shad.estimate("jai"), "river", "year", "quantity")
    found = {key[1:]: (row["value"], row["note"]) for key, row in jai.items() if key[0] == "pamunkey"}
    assert found[1998, "geometric"] == (1.1, "published index")
    assert found[1999, "geometric"] == (pytest.approx(3), "from raw records, in place of the published 0.8")
    assert found[2000, "areal"][0] == 567
    assert found[2000, "areal"][1].startswith("published index, since the raw records give none")
    assert found[2001, "areal"] == (None, "the published index is blank")
    assert not any(river == "york" for river, _, _ in jai)


def test_auxiliary_stations_can_be_left_out(shad):
    shad.settings("[juveniles]\nindex_auxiliary = false\n")
    shad.load("seine", "haul_id,date,river,station_type,count\n1,1999-07-01,james,,2\n2,1999-07-01,james,aux,90\n")
    [index] = shad.estimate("jai", quantity="arithmetic")
    assert (index["value"], index["note"]) == (2, "left out: 1 of 2 seine records (at auxiliary stations)")


@pytest.mark.parametrize("series", ["pushnet", "seine"])
def test_synthetic_index_follows_the_true_recruits(synthetic, series):
    truth = pl.read_csv(synthetic.root / "synthetic_truth.csv", infer_schema_length=None)
    recruits = dict(truth.filter(quantity="recruits", river="york").select("year", "value").iter_rows())
    index = synthetic.estimates("jai", quantity="geometric", species="american_shad", river="york", series=series)
    assert len(index) > 20
    assert np.corrcoef([row["value"] for row in index], [recruits[row["year"]] for row in index])[0, 1] > 0.9
