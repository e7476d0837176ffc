"""What every method owes its reader: whether it can run, the records behind it, and the rows that it could not use."""

from collections import Counter

import pytest

from shadbook.api.records.trace import trace_estimate
from shadbook.api.results.estimate import methods_with_data

YEARS = (2001, 2002, 2003, 2004)


def table(header, *rows):
    return "\n".join([header, *(row.format(year=year) for row in rows for year in YEARS)]) + "\n"


def traced(shad, method, **scope):
    records = trace_estimate(shad.root, method, scope, written=False)["records"]
    return Counter(record["record_id"].partition("-")[0] for record in records)


@pytest.fixture(scope="module")
def bay(new_shad):
    shad = new_shad()
    lifts = ("{year}-05-01,american_shad,east,50,5", "{year}-05-01,gizzard_shad,east,{year},5")
    shad.load("lift", table("date,species,lift,count,hours", *lifts) + "2005-05-01,gizzard_shad,east,9,5\n")
    shad.load("tag_release", table("tag_id,date,river", "a{year},{year}-04-01,susquehanna"))
    shad.load("tag_recapture", table("tag_id,date,river,place", "a{year},{year}-05-01,susquehanna,east"))
    shad.load("angler_trip", table("date,river,survey,hours,count", "{year}-05-01,susquehanna,creel,2,3"))
    shad.load("pound_net", table("date,river,count", "{year}-04-01,upper_bay,7", "{year}-04-01,susquehanna,7"))
    shad.load("seine", table("haul_id,date,river,count", "h{year},{year}-07-01,upper_bay,1"))
    shad.load("landings", table("river,year,weight_kg", "upper_bay,{year},100") + "upper_bay,1960,9000\n")
    shad.project.estimate("trend", "occurrence", "regression_estimator", "management_tier")
    return shad


@pytest.mark.slow
@pytest.mark.parametrize(
    ("method", "scope", "expected"),
    [
        ("trend", {"series": "angler_cpue_geometric"}, {"angler_trip": 4}),
        ("trend", {"series": "recapture_on_crowding"}, {"tag_release": 4, "tag_recapture": 4, "lift": 8}),
        ("occurrence", {"year": 2004}, {"seine": 3}),
        ("pound_net_index", {"river": "upper_bay", "year": 2002}, {"pound_net": 1}),
        ("pound_net_index", {"river": "upper_bay"}, {"pound_net": 4, "tag_release": 4, "tag_recapture": 4, "lift": 4}),
        ("regression_estimator", {"year": 2002}, {"pound_net": 2, "tag_release": 1, "tag_recapture": 1, "lift": 1}),
        ("management_tier", {"river": "upper_bay"}, {"landings": 1, "tag_release": 1, "tag_recapture": 1, "lift": 1}),
    ],
)
def test_trace_lists_the_records_that_were_read_and_no_others(bay, method, scope, expected):
    assert traced(bay, method, **scope) == expected


@pytest.mark.slow
def test_a_maturity_schedule_traces_to_the_fish_of_its_own_sex(shad):
    fish = [f"york,{{year}},{sex},{ages}" for sex in ("F", "F", "M", "") for ages in ("4,0", "5,0", "5,1")]
    shad.load("fish", table("river,year,sex,age,spawn_marks", *fish))
    shad.project.estimate("maturity")
    assert [traced(shad, "maturity", series=series)["fish"] for series in ("female", "male", "all")] == [24, 12, 48]


@pytest.mark.slow
def test_a_forecast_traces_to_the_sets_of_the_year_before(shad):
    sets = ("a{year},{year}-04-01,york,100", "b{year},{year}-04-03,york,100")
    shad.load("net_set", table("set_id,date,river,net_length_m", *sets))
    fish = ("a{year},female,maturing,1500,4,0", "a{year},female,maturing,1600,5,0", "b{year},female,maturing,1700,5,1")
    shad.load("fish", table("set_id,sex,stage,weight_g,age,spawn_marks", *fish))
    shad.project.estimate("recruit_forecast")
    assert traced(shad, "recruit_forecast", year=2005) == {"net_set": 2, "fish": 12}


@pytest.mark.slow
def test_cohorts_trace_to_the_year_that_they_are_tested_against(shad):
    shad.load("pushnet", table("tow_id,date,river,revolutions,count", "t{year},{year}-06-01,james,9000,3"))
    shad.load("juvenile", table("fish_id,tow_id,increments_1,increments_2", "f{year},t{year},40,41"))
    shad.project.estimate("cohorts")
    assert traced(shad, "cohorts", year=2003) == {"pushnet": 2, "juvenile": 2}


@pytest.mark.slow
def test_a_method_has_data_only_with_all_that_it_needs_whether_or_not_others_have_run(shad):
    shad.load("tagging_summary", "river,year,tagged,examined,recaptured\nsusquehanna,2021,200,5000,20\n")
    shad.load("landings", "river,year,weight_kg\nchoptank,1990,4000\n")
    shad.load("logbook", "date,river,nets,female_kg\n1985-04-01,james,1,20\n1985-04-02,james,1,30\n")
    shad.load("fish", "river,year,age\njames,1985,5\n")
    expected = {
        "petersen",
        "auc",
        "glm",
        "glm_gamma",
        "glm_delta",
        "run_curve",
        "sampling_design",
        "age_structure",
        "chapman_robson",
        "catch_curve",
    }
    assert methods_with_data(shad.root) == expected
    shad.project.estimate("petersen", "auc", "restoration_target")
    assert methods_with_data(shad.root) == expected


@pytest.mark.slow
def test_the_synthetic_demo_has_data_for_every_method_that_gives_a_value(synthetic):
    assert methods_with_data(synthetic.root) >= set(synthetic.column("select method from estimates where value > 0"))


@pytest.mark.slow
def test_held_rows_with_no_date_or_river_are_noted_wherever_they_may_belong(shad):
    days = ("{year}-04-01,york,1,20", "{year}-04-02,york,1,30", "{year}-04-01,james,1,20", "{year}-04-02,james,1,30")
    shad.load("logbook", table("date,river,nets,female_kg", *days) + "2001-04-31,york,1,5\n2002-04-03,,1,5\n")
    shad.load("microfilm", "reel,frame,line,date,river,nets,female_kg\n1,1,1,2002-04-01,york,1,5\n")
    notes = {(row["river"], row["series"], row["year"]): row["note"] for row in shad.estimate("auc", quantity="index")}
    assert notes["york", "logbook", 2002].count("(in quarantine), which could affect this estimate") == 2
    assert "1 logbook record of unknown year" in notes["york", "logbook", 2003]
    assert "1 logbook record of unknown river" in notes["james", "logbook", 2002]
    assert "quarantine" not in notes["james", "logbook", 2003] + notes["york", "microfilm", 2002]


@pytest.mark.slow
def test_fish_of_a_held_set_are_noted_only_in_that_sets_year(shad):
    shad.load("net_set", "set_id,date,river,net_length_m\na,2002-04-01,york,5\na,2002-04-01,york,6\n")
    shad.load("fish", "set_id,age\na,4\na,5\n")
    shad.load("fish", table("river,year,age", "york,{year},6"))
    rows = shad.estimate("age_structure", quantity="mean_age")
    assert [row["year"] for row in rows if "2 of 3 fish records (in quarantine)" in (row["note"] or "")] == [2002]


@pytest.mark.slow
def test_a_held_reading_is_noted_in_reader_agreement(shad):
    shad.load("age_reading", "fish_id,reader,age\na,x,4\na,y,4\nb,x,5\nb,y,-5\n")
    (row,) = shad.estimate("reader_agreement", quantity="agreement")
    assert (row["n"], row["note"]) == (1, "left out: 1 of 4 age reading records (in quarantine)")
