import polars as pl
import pytest

from shadbook.analysis.report.headlines import summarize_stocks
from shadbook.schemas.settings import Settings

ROW = {"river": "york", "series": None, "stratum": None, "year": 2020, "value": 0.5, "lower": 0.4, "upper": 0.6, "n": 9}
ROW |= {"rank": 1, "years": 1, "note": "", "short_year": None}
SEINED = {"method": "jai", "quantity": "geometric", "series": "seine"}
FISHED = {"method": "stock_status", "quantity": "proportion", "series": "logbook", "stratum": "auc"}


def headlines(**estimates):
    rows = pl.DataFrame([ROW | estimate | {"species": species} for species, estimate in estimates.items()])
    return [(stock.species, bool(stock.standing)) for stock in summarize_stocks(rows, Settings())]


def test_the_projects_species_leads_and_bycatch_has_no_headline():
    found = headlines(hickory_shad=FISHED, blueback_herring=SEINED, bay_anchovy=SEINED, american_shad=SEINED)
    assert found == [("american_shad", False), ("hickory_shad", False)]


def test_a_project_with_other_species_alone_still_has_headlines():
    assert headlines(alewife=SEINED, hickory_shad=FISHED) == [("hickory_shad", True), ("alewife", False)]


def test_other_fish_in_a_survey_of_river_herring_are_bycatch():
    assert headlines(alewife=SEINED, bay_anchovy=SEINED) == [("alewife", False)]


def shad_stocks(*estimates, findings=()):
    rows = pl.DataFrame([ROW | {"species": "american_shad"} | estimate for estimate in estimates])
    return summarize_stocks(rows, Settings(), findings)


def test_an_old_verdict_is_marked_and_comes_after_the_current_ones():
    stocks = shad_stocks(FISHED | {"river": "james", "year": 2001}, FISHED | {"year": 2022}, SEINED | {"year": 2024})
    assert [(stock.river, stock.years_behind) for stock in stocks] == [("york", 0), ("james", 23)]


@pytest.mark.parametrize(("basis", "meaning"), [("reported", "reported for this river"), ("mean", "mean exploitation")])
def test_a_verdict_says_which_target_it_uses(basis, meaning):
    note = f"50 fish against the {basis} target of 100"
    (stock,) = shad_stocks({"method": "management_tier", "quantity": "progress", "note": note})
    assert f"“{basis}”" in stock.standing.of_what
    assert meaning in " ".join(stock.facts)


def test_remarks_on_the_data_stand_beside_the_headline_that_they_bear_on():
    note = "peak on the first day; left out: 2 of 40 logbook records (in quarantine)"
    finding = {"type": "logbook", "species": None, "river": "york", "year": 2020, "finding": "days fished: 4"}
    elsewhere = [finding | change for change in ({"river": "james"}, {"year": 2019}, {"type": "lift"})]
    (stock,) = shad_stocks(FISHED | {"note": note}, SEINED, findings=[finding])
    assert stock.remarks == [
        "Verdict: it leaves out 2 of 40 logbook records (in quarantine); "
        "the audit queries the logbook records of 2020 (days fished: 4).",
    ]
    assert shad_stocks(FISHED, findings=elsewhere)[0].remarks == []
