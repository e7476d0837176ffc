import math

import pytest

from shadbook.analysis.conowingo import geometric_cpue, run_timing
from shadbook.analysis.method import CannotEstimate

# 2019: both lifts. 2020: awkward days. 2021: the west lift's printed total and fates.
LIFTS = """date,lift,species,hours,count,transported,released,sacrificed,died
2019-05-01,east,american_shad,10,30,,,,
2019-05-02,east,american_shad,10,150,,,,
2019-05-03,east,american_shad,,20,,,,
2019-05-01,west,american_shad,5,75,,,,
2019-05-02,west,american_shad,0,0,,,,
2019-05-03,west,american_shad,,did not fish,,,,
2020-05-01,east,american_shad,1,8,,,,
2020-05-02,east,gizzard_shad,4,900,,,,
2020-05-03,east,gizzard_shad,4,700,,,,
2020-05-03,east,american_shad,4,1O5,,,,
2020-05-04,east,american_shad,0,2,,,,
2021-05-22,west,american_shad,10,6825,6413,220,136,56
2022-05-01,east,american_shad,8,0,,,,
"""


@pytest.fixture
def lifts(shad):
    shad.load("lift", LIFTS)
    rows = shad.estimate("lift_cpue", species="american_shad")
    return {(row["year"], row["series"], row["quantity"], row["stratum"]): row for row in rows}


def test_geometric_mean_and_its_limits():
    # ln(rate + 1) is 1, 2, 3: mean 2, standard error 1/√3, and t on 2 degrees of freedom is 4.302653.
    result = geometric_cpue([math.e - 1, math.e**2 - 1, math.e**3 - 1])
    assert result.value == pytest.approx(math.e**2 - 1)
    assert result.upper == pytest.approx(math.exp(2 + 4.302653 / math.sqrt(3)) - 1)
    assert result.lower == 0


@pytest.mark.parametrize("rates", [[], [1, -2], [1, math.nan]])
def test_unusable_rates_are_refused(rates):
    with pytest.raises(CannotEstimate):
        geometric_cpue(rates)


def test_run_timing_is_the_first_day_that_reaches_the_share():
    assert [run_timing([3, 1, 2], [50, 25, 25], percent) for percent in (25, 50, 51)] == [1, 2, 3]


def test_a_season_of_lifts(lifts):
    def value(*key):
        return lifts[(*key, None)[:4]]["value"]

    assert value(2019, "east", "geometric") == pytest.approx(7)  # √(4 × 16) - 1
    assert value(2019, "all", "geometric") == pytest.approx(math.sqrt(8 * 16) - 1)  # 105 fish in 15 h, then 150 in 10
    assert value(2019, "east", "total") == 200, "the day without hours counts in the total"
    assert "1 days without hours" in lifts[2019, "east", "geometric", None]["note"]
    assert value(2019, "west", "geometric") == pytest.approx(15), "days when the lift did not run are not zeros"
    assert value(2019, "all", "peak_day") == 122
    assert [value(2019, "all", "run_timing", percent) for percent in ("25", "50", "95")] == [121, 122, 123]

    awkward = lifts[2020, "east", "geometric", None]
    assert (awkward["value"], awkward["n"]) == (pytest.approx(2), 2), "8 an hour, and a day of gizzard shad only"
    assert "1 of 4 lift records (in quarantine)" in awkward["note"]
    assert value(2020, "east", "total") == 10

    fates = {key[3]: row["value"] for key, row in lifts.items() if key[:3] == (2021, "west", "fate")}
    assert fates == {"transported": 6413, "released": 220, "sacrificed": 136, "died": 56, "not_stated": 0}

    assert value(2022, "east", "total") == 0
    assert lifts[2022, "east", "run_timing", None]["note"] == "no fish passed upstream"


def test_a_ladder_with_net_counts_and_no_hours_gives_totals_and_timing(shad):
    ladder = "date,count\n2015-06-01,10\n2015-06-02,-4\n2015-06-03,14\n"
    shad.load("lift", ladder, set={"river": "columbia", "site": "bonneville"}, options={"allow_negative": ["count"]})
    rows = {(row["quantity"], row["stratum"]): row for row in shad.estimate("lift_cpue")}
    assert {row["series"] for row in rows.values()} == {"all"}
    assert rows["total", None]["value"] == 20
    assert (rows["run_timing", "50"]["value"], rows["run_timing", "75"]["value"]) == (152, 154)
    assert (rows["geometric", None]["value"], rows["geometric", None]["note"]) == (
        None,
        "no day has both a count and hours",
    )


def test_fish_that_pass_two_dams_are_not_added_up(shad):
    shad.load("lift", "date,site,count\n2019-05-01,conowingo,100\n2019-05-03,holtwood,30\n")
    totals = {row["series"]: row["value"] for row in shad.estimate("lift_cpue", quantity="total")}
    assert totals == {"all": 100, "holtwood_all": 30}
