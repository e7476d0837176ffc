import pytest

pytestmark = pytest.mark.slow

MATRIX = "Release year,Tagged,2001,2002\n2001,100,10,{}\n2002,100,,10\n"


def load(shad, text):
    return shad.load(
        "recovery_matrix", text, set={"river": "hudson"}, options={"across": {"recovery_year": "recovered"}}
    )


def test_matrix_gives_survival(shad):
    """In 2002 the first year's tags came back half as often as the new ones."""
    assert load(shad, MATRIX.format(5)).rows_loaded == 4
    (survival,) = shad.estimate("brownie", quantity="survival", year=2001)
    assert (survival["value"], survival["n"], survival["note"]) == (pytest.approx(0.5), 100, None)


def test_blank_cell_is_not_taken_for_no_recoveries(shad):
    assert load(shad, MATRIX.format("")).rows_quarantined == 1
    (rate,) = shad.estimate("brownie", quantity="recovery_rate", year=2001)
    assert rate["value"] is None and "in quarantine" in rate["note"]
    assert shad.estimates("brownie", quantity="recovery_rate", year=2002)[0]["value"] == pytest.approx(0.1)


def test_year_that_single_tags_also_give_is_counted_once(shad):
    load(shad, MATRIX.format(5))
    shad.load("tag_release", "tag_id,date,river\nA,2002-05-01,hudson\n")
    assert shad.column("select released from tag_recoveries where year = 2002") == [1]
    assert "used instead" in shad.estimate("brownie", quantity="survival", year=2002)[0]["note"]


def test_recovery_year_with_no_row_is_noted(shad):
    rows = "river,year,released,recovery_year,recovered\nyork,2001,100,2002,5\nyork,2002,100,2002,10\n"
    shad.load("recovery_matrix", rows)
    assert "taken as no recoveries" in shad.estimate("brownie", quantity="survival", year=2001)[0]["note"]
