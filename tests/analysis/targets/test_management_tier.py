import pytest

from shadbook.analysis.targets import management_tier


def test_each_class_starts_at_its_limit():
    allowed = [management_tier(progress, (0.5, 1), (0.25, 0.4)).value for progress in (0, 0.49, 0.5, 0.99, 1, 7)]
    assert allowed == [0, 0, 0.25, 0.25, 0.4, 0.4]


def test_published_upper_bay_is_severely_depleted_and_the_york_is_not_judged(published):
    rows = {(row["river"], row["quantity"]): row for row in published.estimates("management_tier")}
    assert rows["upper_bay", "progress"]["value"] == pytest.approx((75_671 - 6469) / 1_231_347, rel=1e-5)
    assert rows["upper_bay", "allowed_exploitation"]["value"] == 0
    assert "the lower of progress and" in rows["upper_bay", "allowed_exploitation"]["note"]
    assert rows["york", "allowed_exploitation"]["value"] is None
    assert "no tagging estimate" in rows["york", "allowed_exploitation"]["note"]


@pytest.mark.slow
def test_latest_abundance_less_fish_lifted_and_the_weaker_stock_decides(shad):
    shad.settings(
        "[conowingo]\ntag_loss = 0\n[targets]\nadults_per_female = 2.0\nreported_share = 1.0\n"
        "[rivers.upper_bay]\nreported_exploitation = 0.5\nupstream_target = 12000\n"
    )
    shad.load("landings", "river,year,sex,count\nupper_bay,1960,female,2000\njames,1980,female,730\n")
    studies = ("susquehanna,2020,9,9,9", "susquehanna,2021,99,999,9", "james,2019,99,249,9")
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\n" + "\n".join(studies))
    shad.load("lift", "date,count\n2021-05-01,1200\n")
    rows = {(row["river"], row["year"], row["quantity"]): row["value"] for row in shad.estimate("management_tier")}
    assert rows == pytest.approx(
        {
            ("upper_bay", 2021, "progress"): (10_000 - 1200) / 8000,
            ("upper_bay", 2021, "progress_with_upstream"): 10_000 / 20_000,
            ("upper_bay", 2021, "allowed_exploitation"): 0.25,
            ("james", 2019, "progress"): 2500 / 2000,
            ("james", 2019, "allowed_exploitation"): 0.4,
        }
    )
