import polars as pl

from shadbook.analysis.report.sections.status import summarize_stocks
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
