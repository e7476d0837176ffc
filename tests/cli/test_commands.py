import csv
import io
import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from shadbook.cli.main import shadbook

NOTES = ["=1+1", "@SUM(A1)", "<script>alert(1)</script>", "'; DROP TABLE store.loads; --"]


@pytest.mark.parametrize("name", shadbook.commands)
def test_every_command_has_help_with_an_example_of_itself(name):
    result = CliRunner().invoke(shadbook, [name, "--help"])
    examples = result.stdout.partition("Example")[2].partition("Options:")[0]
    assert any("shadbook " in line and f" {name}" in line for line in examples.splitlines())
    assert all(option.help for option in shadbook.commands[name].params if option.param_type_name == "option")


def test_help_imports_no_heavy_library():
    script = "import sys, shadbook.cli.main; print(*{'duckdb', 'polars', 'numpy', 'pandas'} & set(sys.modules))"
    assert (
        subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.strip() == ""
    )


def test_wrong_usage_exits_2_and_a_refusal_exits_1(shad, tmp_path):
    mistyped = shad.run("load", "logbok", "a.csv")
    assert (mistyped.exit_code, "Did you mean logbook?" in mistyped.stderr) == (2, True)
    assert shad.run("load", "logbook", "a.csv", "--map", "date").exit_code == 2
    assert shad.run("estimate", "auk").exit_code == 1
    outside = CliRunner().invoke(shadbook, ["-C", str(tmp_path), "status"])
    assert (outside.exit_code, "shadbook init" in outside.stderr) == (1, True)


@pytest.mark.slow
def test_check_needs_no_project_and_exits_1_on_any_error(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "good.csv").write_text("set_id,sex\nS1,F\n")
    (tmp_path / "bad.csv").write_text("set_id,age\nS1,4\nS1,-4\n")
    assert CliRunner().invoke(shadbook, ["check", "fish", "good.csv"]).exit_code == 0
    result = CliRunner().invoke(shadbook, ["check", "fish", "bad.csv"])
    assert result.exit_code == 1
    assert 'bad.csv line 3: age "-4" is negative.' in result.stdout
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad.csv", "good.csv"]


@pytest.mark.slow
def test_check_prints_a_rule_that_reads_a_file_that_does_not_fit(shad):
    path = shad.write("incoming/logbook/county.csv", "fished on,river,female_kg\n1985-04-01,york,5\n")
    result = shad.run("check", "logbook", path)
    assert result.exit_code == 1
    shad.settings(result.stdout)
    assert shad.run("check", "logbook", path).exit_code == 0


def test_sql_gives_users_text_as_text_in_every_format(shad):
    rows = "".join(f'1985-04-0{day},york,1,"{note}"\n' for day, note in enumerate(NOTES, start=1))
    shad.load("logbook", "date,river,female_kg,note\n" + rows)
    query = "select note, -female_kg as kg from logbook order by date"
    assert json.loads(shad.run("sql", query, "--format", "json").stdout) == [{"note": note, "kg": -1} for note in NOTES]
    written = list(csv.reader(io.StringIO(shad.run("sql", query, "--format", "csv").stdout)))
    assert written[1:] == [[note, "-1.0"] for note in ("'=1+1", "'@SUM(A1)", *NOTES[2:])]
    assert NOTES[2] in shad.run("sql", query).stdout


def test_sql_writes_the_format_that_the_files_ending_names(shad, tmp_path):
    shad.run("sql", "select 1 as one, now() is not null as timed, now() as at", "-o", tmp_path / "out.json")
    assert json.loads((tmp_path / "out.json").read_text())[0]["one"] == 1


@pytest.mark.parametrize(
    "query",
    [
        "delete from store.loads",
        "create table t as select 1",
        "copy loads to 'x.csv'",
        "explain analyze copy loads to 'x.csv'",
        "selec 1",
        "from nowhere",
        "",
    ],
)
def test_sql_refuses_to_write_and_explains_a_bad_query(shad, query):
    result = shad.run("sql", query)
    assert (result.exit_code, result.stdout) == (1, "")
    assert result.stderr.startswith("Error: ")


@pytest.mark.slow
def test_estimate_list_says_which_methods_have_data(shad):
    shad.load("lift", "date,hours,count\n2021-05-01,8,100\n")
    listed = {row["method"]: row for row in json.loads(shad.run("estimate", "--list", "--format", "json").stdout)}
    assert (listed["lift_cpue"]["has_data"], listed["auc"]["has_data"]) == (True, False)
    assert listed["auc"]["needs"] in shad.run("estimate", "auc").stderr


@pytest.mark.parametrize(
    "arguments",
    [
        ("sql", "select 1", "-o", "archive/ledger.jsonl"),
        ("sql", "select 1", "-o", "warehouse.duckdb"),
        ("estimate", "-o", "shadbook.toml"),
        ("audit", "-o", "incoming/lift/audit.csv"),
        ("review", "-o", "incoming/lift/review.xlsx"),
        ("template", "lift", "-o", "archive/lift.xlsx"),
        ("init", "archive/another"),
    ],
)
def test_no_output_falls_among_the_projects_own_files(shad, arguments):
    def contents():
        return {path: path.read_bytes() for path in shad.root.rglob("*") if path.is_file()}

    before = contents()
    result = shad.run(*arguments[:-1], shad.root / arguments[-1])
    assert (result.exit_code, "own files" in result.stderr, contents() == before) == (1, True, True)


def test_sql_does_not_write_text_under_a_workbooks_name(shad, tmp_path):
    assert shad.run("sql", "select 1", "-o", tmp_path / "out.xlsx").exit_code == 2
    assert not (tmp_path / "out.xlsx").exists()


def test_sql_keeps_both_columns_of_one_name(shad):
    (row,) = json.loads(shad.run("sql", "select 1 as a, 2 as a, now() as a", "--format", "json").stdout)
    assert (list(row), row["a"], row["a_1"]) == (["a", "a_1", "a_2"], 1, 2)


def test_sql_pivots_but_does_not_copy_a_pivot(shad, tmp_path):
    pivot = "pivot (select 'east' as lift, 3 as n) on lift using sum(n)"
    assert shad.rows(f"-- année\n{pivot}") == [{"east": 3}]
    assert shad.run("sql", f"copy ({pivot}) to '{tmp_path / 'x.csv'}'").exit_code == 1


def test_sql_reads_a_query_saved_with_a_byte_order_mark(shad):
    query = "select 'é' as a".encode("utf-8-sig")
    result = CliRunner(charset="cp1252").invoke(shadbook, ["-C", shad.root, "sql", "-", "--format", "json"], query)
    assert json.loads(result.stdout) == [{"a": "é"}]


def test_an_encoding_may_be_given_as_a_number(shad):
    path = shad.write("lift.csv", "date,count\n2021-05-01,1\n")
    assert shad.run("check", "lift", path, "--option", "encoding=1252").exit_code == 0


def test_a_refresh_that_finds_no_project_still_writes_its_summary(tmp_path):
    result = CliRunner().invoke(shadbook, ["-C", str(tmp_path), "refresh", "--format", "json"])
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "refused")


def test_a_warehouse_damaged_inside_is_not_taken_for_one_in_use(shad):
    path = shad.root / "warehouse.duckdb"
    headers = 3 * 4096
    path.write_bytes(path.read_bytes()[:headers].ljust(path.stat().st_size, b"x"))
    assert "shadbook rebuild" in shad.run("status").stderr
