import pytest

from shadbook.analysis.juveniles import percent_occurrence


@pytest.mark.parametrize("positive", [0, 3, 10])
def test_limits_are_wilsons(positive):
    from scipy.stats import binomtest

    found = percent_occurrence([5] * positive + [0] * (10 - positive))
    limits = binomtest(positive, 10).proportion_ci(method="wilson")
    assert (found.value, found.lower, found.upper) == pytest.approx((10 * positive, 100 * limits[0], 100 * limits[1]))


@pytest.mark.slow
def test_seine_occurrence_its_running_mean_and_landings(shad, keyed):
    positives = {1970: 4, 1971: 2, 1972: 3, 1974: 1}
    hauls = [
        f"{year}-{haul},{year}-07-01,potomac,primary,{int(haul < positive)}"
        for year, positive in positives.items()
        for haul in range(4)
    ]
    shad.load("seine", "\n".join(["haul_id,date,river,station_type,count", *hauls, "x,1971-07-01,potomac,aux,9"]))
    shad.load(
        "landings",
        """river,year,last_year,sex,weight_kg
potomac,1970,,female,600
potomac,1970,,male,400
potomac,1971,,,500
potomac,1972,,,750
potomac,1974,1980,,9000
""",
    )
    found = keyed(shad.estimate("occurrence"), "quantity", "year")
    assert [found["percent", year]["value"] for year in positives] == [100, 50, 75, 25]
    assert found["percent", 1971]["note"] == "left out: 1 hauls at auxiliary stations"
    assert [found["running_mean", year]["value"] for year in positives] == [None, None, 75, None]
    assert "no value for 1973" in found["running_mean", 1974]["note"]
    assert (found["slope", None]["value"], found["slope", None]["n"]) == (pytest.approx(10), 3)


@pytest.mark.slow
def test_a_year_whose_tallies_may_not_be_loaded_says_so(shad):
    shad.load("seine", "haul_id,date,river\na,1999-07-01,james\nb,2000-07-01,james\n")
    shad.load("seine_catch", "haul_id,species,count\na,american_shad,2\n")
    found = {row["year"]: (row["value"], row["note"]) for row in shad.estimate("occurrence", quantity="percent")}
    assert found == {1999: (100, None), 2000: (0, "no row names this species, so every catch is taken as zero")}


@pytest.mark.slow
def test_plankton_tows_are_pooled_over_tributaries_and_a_blank_is_not_a_zero(shad, keyed):
    shad.load(
        "plankton",
        """tow_id,date,river,eggs,larvae
1,1999-04-01,pamunkey,2,0
2,1999-04-01,pamunkey,0,0
3,1999-04-01,pamunkey,,
4,1999-04-01,mattaponi,0,1
5,1999-04-01,mattaponi,1O,0
""",
    )
    found = keyed(shad.estimate("occurrence", quantity="percent"), "river")
    assert (found["york"]["value"], found["york"]["n"]) == (pytest.approx(200 / 3), 3)
    assert found["york"]["note"] == (
        "left out: 1 of 5 plankton records (in quarantine); left out: 1 of 5 plankton records (with no count)"
    )
