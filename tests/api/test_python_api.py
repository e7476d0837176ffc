import json
import subprocess
import sys
from datetime import date, timedelta

import openpyxl
import polars as pl
import pytest
from pandera.errors import SchemaError, SchemaErrors, SchemaWarning

import shadbook
from shadbook.cli.main import shadbook as command
from shadbook.schemas.records import RECORD_TYPES

LOGBOOK = "date,river,fisher,female_kg\n1985-04-01,york,A,10\n1985-04-02,york,A,1O"


def test_each_command_has_its_method_or_function():
    names = set(command.list_commands(None)) - {"sql", "demo", "serve"}
    assert [name for name in names if not hasattr(shadbook.Project, name) and name not in shadbook.__all__] == []


@pytest.mark.slow
def test_a_row_is_checked_loaded_corrected_traced_and_withdrawn(shad, tmp_path):
    project, path = shad.project, shad.write("log.csv", LOGBOOK)
    assert project.check("logbook", path)["summaries"][0]["rows_quarantined"] == 1
    (load,) = project.load("logbook", path)
    assert project.review(tmp_path / "review.xlsx")["errors"] == 1
    with pytest.raises(shadbook.ShadbookError, match="Give one decision"):
        project.correct(file="log.csv", line=3, reason="No decision must not mean exclude")
    done = project.correct(file="log.csv", line=3, field="female_kg", value=0, reason="Checked", by="Manager")
    assert (done["rows_quarantined"], shad.column("select female_kg from logbook order by date")) == (0, [10, 0])
    (record_id,) = shad.column("select record_id from logbook where female_kg = 0")
    assert project.trace(record_id)["records"][0]["rows"][0]["written"]["female_kg"] == "1O"
    assert project.correct(revert=done["corrections"], reason="Wrong line")["rows_quarantined"] == 1
    assert json.dumps(project.status())
    project.withdraw(load.load_id, reason="Wrong project")
    project.rebuild()
    assert (shad.rows("from logbook"), project.verify()) == ([], [])


@pytest.mark.slow
def test_a_template_and_a_diff_come_from_python(shad, tmp_path):
    shad.project.template("logbook", tmp_path / "entry.xlsx", units="us")
    assert "female_lb" in [cell.value for cell in openpyxl.load_workbook(tmp_path / "entry.xlsx").active[1]]
    with pytest.raises(shadbook.ShadbookError, match="The units are"):
        shad.project.template("logbook", tmp_path / "other.xlsx", units="imperial")
    shad.project.release("empty")
    shad.load("logbook", LOGBOOK)
    assert [(row["change"], row["source_line"]) for row in shad.project.diff("empty")["records"]] == [("added", 2)]


def test_a_simulation_follows_its_seed():
    assert shadbook.simulate(50, seed=1) == shadbook.simulate(50, seed=1) != shadbook.simulate(50, seed=2)


def test_a_query_may_have_intervals_and_repeated_names(shad):
    sql = "select interval 36 hour as a, ? as a, 3 as a_1, [interval 1 day] as b, union_value(x := 1) as c"
    (row,) = shad.project.query(sql, [2]).to_dicts()
    assert row == {"a": timedelta(hours=36), "a_2": 2, "a_1": 3, "b": "[1 day]", "c": "1"}


def test_a_schema_has_the_declared_columns_and_the_rules():
    for name, record_type in RECORD_TYPES.items():
        assert list(shadbook.schema(name).columns) == record_type.names
    fish = pl.DataFrame({"date": date(1998, 4, 1), "river": "york", "sex": ["female", "hen", "male"],
                         "weight_g": [1500, 1400, -3], "age": [5, 5, 5], "spawn_marks": [7, 0, 0]})  # fmt: skip
    with pytest.raises(SchemaErrors) as failed:
        shadbook.schema("fish").validate(fish, lazy=True)
    cases = dict(failed.value.failure_cases.select("index", "check").rows())
    assert cases == {0: "spawn_marks: marks_exceed_age", 1: "isin(['female', 'male', 'unknown'])", 2: "negative"}
    sound = fish.head(1).drop("spawn_marks")
    assert shadbook.schema("fish").validate(sound).columns == sound.columns
    with pytest.raises(SchemaError, match="river: required"):
        shadbook.schema("fish").validate(sound.drop("river"))
    with pytest.warns(SchemaWarning, match="unusual"):
        shadbook.schema("fish").validate(sound.with_columns(age=pl.lit(20, pl.Int64)))


@pytest.mark.slow
def test_pandera_is_imported_only_when_a_schema_is_asked_for():
    script = "import sys, shadbook; shadbook.schema; assert 'pandera' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_reserved_word_column_is_explained(shad):
    with pytest.raises(shadbook.ShadbookError, match="column_name"):
        shad.project.query("select column from dictionary")
