import pytest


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
