import pytest

from shadbook.analysis.conowingo import petersen
from shadbook.analysis.method import CannotEstimate


def test_printed_estimate_for_2021(published):
    rows = {row["quantity"]: row for row in published.estimates("petersen", year=2021)}
    assert [round(rows["abundance"][name]) for name in ("value", "lower", "upper")] == [75_671, 50_712, 112_140]
    assert round(rows["recapture_percent"]["value"]) == 8


def test_chapman_form_and_its_standard_error():
    # Worked out in base R by tests/analysis/r/conowingo.R.
    result = petersen(500, 149, 7, chapman=True)
    assert (result.value, result.se) == pytest.approx((9392.75, 3022.18), abs=0.005)


@pytest.mark.parametrize(
    ("counts", "reason"), [((50, 100, 0), "no tag"), ((5, 100, 6), "at large"), ((50, 3, 4), "examined")]
)
def test_impossible_studies_are_refused(counts, reason):
    with pytest.raises(CannotEstimate, match=reason):
        petersen(*counts)


@pytest.mark.slow
def test_studies_from_records(shad):
    years = (2000, 2001, 2002, 2003, 2004, 2005)
    releases = [f"{year}-{tag},{year}-05-02,susquehanna" for year in years for tag in range(50)]
    shad.load("tag_release", "tag_id,date,river\n" + "\n".join(releases))
    lifts = [
        f"{year}-05-0{day},{lift},10,{count}"
        for year in years[:4]
        for day, lift, count in ((1, "east", 5000), (2, "east", 400), (3, "east", 199), (3, "west", 300))
        if (year, lift) != (2002, "east")
    ]
    shad.load("lift", "date,lift,hours,count\n2002-05-03,east,0,0\n" + "\n".join(lifts))
    seen = [
        f"{year}-{tag},{year}-05-0{day},susquehanna,{place}"
        for year in years[:3]
        for tag, day, place in ((1, 2, "east"), (1, 3, "east"), (2, 3, "east"), (3, 3, "west"), (4, 3, "angler"))
    ]
    shad.load("tag_recapture", "tag_id,date,river,place\n2000-9,2001-05-03,susquehanna,east\n" + "\n".join(seen))
    summaries = "river,year,tagged,examined,recaptured\nsusquehanna,2001,9,9,9\nsusquehanna,2004,100,999,9\n"
    shad.load("tagging_summary", summaries)
    rows = {row["year"]: row for row in shad.estimate("petersen", quantity="abundance")}

    # M is 48.5, rounded up to 49.
    assert rows[2000]["value"] == pytest.approx(900 * 50 / 4), "both lifts"
    assert rows[2001]["value"] == pytest.approx(600 * 50 / 3), "the east lift alone"
    for remark in ("in place of the tagging summary", "1 sightings of earlier years' tags", "1 sightings of a tag"):
        assert remark in rows[2001]["note"]
    assert rows[2002]["value"] == pytest.approx(301 * 50 / 2), "the west lift, as the east did not run"
    assert "3 of 5 tag recapture records (seen at a lift with no count" in rows[2002]["note"]
    assert (rows[2003]["value"], rows[2003]["note"][:21]) == (None, "no tag was recaptured")
    assert rows[2004]["value"] == pytest.approx(1000 * 98 / 10), "tags with no lift counts leave the summary standing"
    assert (rows[2005]["value"], rows[2005]["note"][:13]) == (None, "no lift count")

    shad.settings("[conowingo]\ntag_loss = 0\nrecapture_lift_from = 2002")
    [changed] = shad.estimate("petersen", quantity="abundance", year=2001)
    assert changed["value"] == pytest.approx(900 * 51 / 4)
