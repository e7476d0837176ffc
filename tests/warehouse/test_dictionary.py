"""The warehouse explains itself: the dictionary and the quantities, before any estimate is run."""

import json
import subprocess
import sys

import pytest

from shadbook.analysis.registry import METHODS

LIFTS = "date,hours,count\n2021-05-01,8,100\n"


def test_a_new_project_explains_every_method(shad):
    assert set(shad.column("select method from quantities")) == set(METHODS)
    mortality = shad.rows("select method, quantity, unit from quantities where meaning ilike '%mortal%'")
    assert {"method": "chapman_robson", "quantity": "z", "unit": "per year"} in mortality
    assert {"method": "cohorts", "quantity": "m", "unit": "per day"} in mortality


def test_each_estimate_joins_to_one_meaning(shad):
    shad.load("lift", LIFTS)
    estimates = shad.estimate("lift_cpue")
    joined = shad.rows("from estimates join quantities using (method, quantity)")
    assert len(joined) == len(estimates) > 0
    assert all(bool(row["stratum"]) == bool(row["stratum_meaning"]) for row in joined)
    assert {row["unit"] for row in joined if row["quantity"] == "geometric"} == {"fish per lift hour"}


def test_the_dictionary_groups_the_views_and_says_where_to_start(shad):
    shad.write("sql/mine.sql", "-- One thing.\nselect 1 as b, 2 as a")
    shad.load("lift", LIFTS)
    topics = {row["view"]: row["topic"] for row in shad.rows("from dictionary")}
    assert next(iter(topics.values())) == "overview"
    assert [topics[view] for view in ("logbook", "daily_cpue", "mine")] == ["records", "adults", "own"]
    assert {"estimates", "quantities"} < set(shad.column("select view from dictionary where start_here is not null"))
    assert shad.column("select column_name from dictionary where view = 'mine'") == ["b", "a"]


def test_a_search_finds_a_view_by_what_its_methods_estimate(shad):
    found = set(shad.column("select view from dictionary where search_text like '%mortal%'"))
    assert {"quantities", "catch_at_age", "hatch_dates", "age_composition"} <= found
    assert "logbook" not in found
    assert "quantities" in shad.column("select view from dictionary where meaning like '%mortal%'")


def test_the_list_of_methods_leads_to_the_quantities(shad):
    listed = shad.run("estimate", "--list", "--format", "json")
    assert {row["method"]: row["quantities"] for row in json.loads(listed.stdout)}["auc"] == "index, cv"
    assert "from quantities" in listed.stderr


@pytest.mark.slow
def test_run_indices_say_whether_they_are_current(shad):
    def logbook(year):
        days = (
            f"{year}-04-{day:02},york,A,{kg}\n" for day, kg in zip(range(1, 28, 4), (1, 4, 9, 14, 8, 3, 1), strict=True)
        )
        shad.load("logbook", "date,river,fisher,female_kg\n" + "".join(days))

    def current():
        return {row["method"]: row["current"] for row in shad.rows("from run_indices where year = 1980")}

    logbook(1980)
    shad.estimate("auc")
    assert current() == {"auc": True}
    logbook(1981)
    assert current() == {"auc": False}
    shad.estimate("glm")
    assert current() == {"auc": False, "glm": False}  # its share_seen is still that of the old auc
    shad.estimate("auc")
    assert current() == {"auc": True, "glm": True}


@pytest.mark.slow
def test_init_imports_no_statistics_library(tmp_path):
    script = (
        "import sys, pathlib, shadbook.api.init as init; init.create_project(pathlib.Path(sys.argv[1]));"
        "print(*{'scipy', 'statsmodels', 'pandas'} & set(sys.modules))"
    )
    ran = subprocess.run([sys.executable, "-c", script, tmp_path / "new"], capture_output=True, text=True)
    assert (ran.returncode, ran.stdout.strip()) == (0, ""), ran.stderr
