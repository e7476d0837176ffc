import pytest

from shadbook.estimators import benchmark, trend


def fit(published, species):
    return {row["quantity"]: row for row in published.estimates("trend", series="chapman_robson_z", species=species)}


def test_american_shad_mortality_has_no_trend_as_printed(published):
    p = fit(published, "american_shad")["p"]
    assert p["value"] > 0.05
    assert p["note"].startswith("1984 to 2021; no significant trend")


def test_hickory_mortality_trend_from_rounded_percentages(published):
    assert round(fit(published, "hickory_shad")["r2"]["value"], 2) == 0.15  # printed: 0.25


@pytest.mark.slow
def test_trends_skip_missing_years_and_recaptures_are_set_against_crowding(shad):
    summaries = [f"susquehanna,{year},100,900,{seen}" for year, seen in ((2017, 30), (2018, 20), (2021, 10))]
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\n" + "\n".join(summaries))
    lifts = """date,lift,species,hours,count
2017-05-01,east,gizzard_shad,1,100
2017-05-01,west,gizzard_shad,1,9000
2018-05-01,east,gizzard_shad,1,200
2021-05-01,west,gizzard_shad,1,300
"""
    shad.load("lift", lifts)
    slopes = {(row["series"], row["stratum"]): row for row in shad.estimate("trend", quantity="slope")}
    assert slopes["petersen_recapture_percent", None]["value"] == pytest.approx(-40 / (26 / 3))
    assert slopes["recapture_on_crowding", "gizzard_shad"]["value"] == pytest.approx(-0.1)
    assert "falling" in slopes["recapture_on_crowding", "gizzard_shad"]["note"]
    assert slopes["lift_cpue_total", "east"]["note"] == "a line needs 3 points, and has 2"

    shad.settings("[conowingo]\ntrend_years = [2018, 2021]")
    [short] = shad.estimate("trend", quantity="slope", series="petersen_recapture_percent")
    assert short["value"] is None


def test_ranks_agree_with_r_given_ties_and_a_gap():
    """tests/analysis/r/monitoring.R"""
    years, index = [*range(2001, 2006), *range(2008, 2013)], [9, 7, 7, 8, 4, 5, 0, 3, 0, 0]
    found = trend([2006, *years[::-1]], [float("nan"), *index[::-1]])
    assert (found["mann_kendall_p"].value, found["sen_slope"].value) == pytest.approx((0.0035325921, -0.81818182))


def test_a_level_series_has_no_trend():
    found = trend(range(6), [0] * 6)
    assert (found["mann_kendall_p"].value, found["sen_slope"].value) == (1, 0)


def test_years_that_move_together_are_noted():
    assert "p is too small" in trend(range(20), [1] * 5 + [9] * 10 + [2] * 5)["p"].note


def test_connecticut_juvenile_index(published):
    rows = published.estimates("trend", river="connecticut", series="jai_arithmetic")
    found = {row["quantity"]: row for row in rows}
    assert (round(found["mann_kendall_p"]["value"], 6), round(found["sen_slope"]["value"], 4)) == (0.008589, 2.3754)
    assert "S = 82" in found["mann_kendall_p"]["note"]
    index = {
        row["year"]: row["value"] for row in published.estimates("jai", river="connecticut", quantity="arithmetic")
    }
    assert round(benchmark(index, percentile=25)[0].value, 1) == 16.9


@pytest.mark.slow
def test_the_last_ten_are_calendar_years(shad):
    index = {"york": {year: abs(year - 2010) for year in range(1995, 2020)}, "james": {1990: 1, 1991: 2, 2019: 3}}
    rows = [f"{river},{year},seine,geometric,{value}" for river in index for year, value in index[river].items()]
    shad.load("index_series", "river,year,series,form,value\n" + "\n".join(rows))
    found = {(row["river"], row["quantity"]): row for row in shad.estimate("trend", series="jai_geometric")}
    assert found["york", "slope"]["value"] < 0
    assert (found["york", "sen_slope_last_ten"]["value"], found["york", "sen_slope_last_ten"]["n"]) == (1, 10)
    assert "27 of those years have no value" in found["james", "slope"]["note"]
    assert found["james", "slope_last_ten"]["value"] is None


@pytest.mark.slow
def test_a_season_counted_in_part_is_no_decline(shad):
    times = dict.fromkeys((2001, 2002, 2003), ("8:00", "12:00", "16:00")) | {2004: ("8:00",)}
    rows = [f"{year}-05-01,{time},10,5,york" for year in times for time in times[year]]
    shad.load("timed_count", "date,time,minutes,count,river\n" + "\n".join(rows))
    (slope,) = shad.estimate("trend", quantity="slope")
    assert (slope["value"], slope["n"]) == (0, 3)
    assert "2004" in slope["note"]
