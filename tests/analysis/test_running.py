"""A bug in a method is loud and never current, and an edit to the code puts its results out of date."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import shadbook
from shadbook.analysis.method import per_group
from shadbook.analysis.registry import METHODS
from shadbook.errors import EstimatorError
from shadbook.hashing import file_sha256
from shadbook.warehouse.code_digest import code_digests

LOGBOOK = "date,river,nets,female_kg\n1985-04-01,james,1,20\n1985-04-02,james,1,30\n1985-04-03,james,1,10\n"


def make_auc_raise(monkeypatch, error):
    def season(rows, group):
        raise error

    def run(inputs):
        return per_group(inputs.view("daily_cpue"), ("year",), ("index",), season)

    monkeypatch.setitem(METHODS, "auc", replace(METHODS["auc"], run=run))


def current(shad):
    return {row["method"]: row["current"] for row in shad.rows("select distinct method, current from estimates")}


def copy_source(folder):
    unwanted = shutil.ignore_patterns(".*", "__pycache__", "tests", "docs", "benchmarks")
    return Path(shutil.copytree(Path(shadbook.__file__).parent, folder / "shadbook", ignore=unwanted))


def run_copy(package, shad, *arguments):
    command = [sys.executable, "-B", "-m", "shadbook", "-C", str(shad.root), *arguments]
    environment = os.environ | {"PYTHONPATH": str(package.parent)}
    return subprocess.run(command, cwd=package.parent, env=environment, capture_output=True, encoding="utf-8")


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new), encoding="utf-8")


@pytest.fixture(scope="module")
def logged(new_shad):
    shad = new_shad()
    shad.settings('[rivers.all]\neffort = "record"\n')
    shad.load("logbook", LOGBOOK)
    return shad


@pytest.fixture
def shad(new_shad, logged):
    return new_shad(logged)


@pytest.mark.slow
@pytest.mark.parametrize("error", [ValueError("slip"), ZeroDivisionError("slip"), FileNotFoundError("slip")])
def test_a_bug_raises_is_never_current_and_spares_the_other_methods(shad, monkeypatch, error):
    make_auc_raise(monkeypatch, error)
    for _ in range(2):
        with pytest.raises(EstimatorError, match="auc") as raised:
            shad.project.estimate("stock_status", "sampling_design")
        assert raised.value.__cause__ is error
    assert current(shad) == {
        "auc": False,
        "stock_status": False,
        "glm": True,
        "run_curve": True,
        "sampling_design": True,
    }
    assert "it needs auc, which failed" in shad.estimates("stock_status")[0]["note"]
    monkeypatch.undo()
    assert shad.estimate("auc", quantity="index")[0]["value"] == 45


@pytest.mark.slow
def test_a_numerical_failure_is_a_note(shad, monkeypatch):
    make_auc_raise(monkeypatch, np.linalg.LinAlgError("Singular matrix"))
    (row,) = shad.estimate("auc")
    assert (row["note"], row["current"]) == ("the calculation failed: Singular matrix", True)


@pytest.mark.slow
def test_commands_show_a_bugs_traceback_and_exit_1_only_if_nothing_changed(shad, tmp_path):
    package = copy_source(tmp_path)
    edit(package / "analysis/adults/auc.py", "    gap = ", '    int("slip")\n    gap = ')
    before = {path: file_sha256(path) for path in shad.root.rglob("*") if path.is_file()}
    for arguments in (["report"], ["release", "one"], ["refresh", "--format", "json"]):
        result = run_copy(package, shad, *arguments)
        assert (result.returncode, "Traceback" in result.stderr, 'int("slip")' in result.stderr) == (1, True, True)
    assert json.loads(result.stdout)["status"] == "refused"
    assert {path: file_sha256(path) for path in shad.root.rglob("*") if path.is_file()} == before

    result = run_copy(package, shad, "estimate", "auc", "sampling_design", "--format", "csv")
    assert (result.returncode, 'int("slip")' in result.stderr, "monday_tuesday" in result.stdout) == (3, True, True)


@pytest.mark.slow
def test_a_bug_does_not_stop_a_rebuild_of_the_records(shad, monkeypatch, caplog):
    shad.project.estimate("auc", "sampling_design")
    make_auc_raise(monkeypatch, KeyError("slip"))
    assert shad.run("rebuild").exit_code == 0
    assert "KeyError: 'slip'" in caplog.text
    assert current(shad) == {"auc": False, "sampling_design": True}
    assert "Estimates are out of date" in shad.run("status").output


@pytest.mark.slow
@patch.dict(METHODS)  # which, unlike monkeypatch, puts them back in their order
def test_a_method_taken_out_of_the_code_leaves_no_estimates_and_stops_no_rebuild(shad):
    shad.project.estimate("sampling_design")
    del METHODS["sampling_design"]
    shad.project.estimate("auc")
    assert current(shad) == {"auc": True}
    assert shad.run("rebuild").exit_code == 0


@pytest.mark.slow
def test_an_edited_method_is_out_of_date_until_it_is_run_again(shad, tmp_path):
    assert shad.run("report").exit_code == 0
    package = copy_source(tmp_path)
    assert "out of date" not in run_copy(package, shad, "status").stdout
    edit(package / "analysis/adults/auc.py", "area = float(", "area = 2 * float(")
    status = run_copy(package, shad, "status").stdout
    assert "Estimates are out of date" in status
    assert "The report is out of date" in status
    assert "The audit is out of date" not in status

    rows = json.loads(run_copy(package, shad, "estimate", "auc", "--format", "json").stdout)
    assert [row["value"] for row in rows if row["quantity"] == "index"] == [90]
    assert {method for method, is_current in current(shad).items() if is_current} == {"auc"}
    report = (shad.root / "reports/report.html").read_bytes()
    assert run_copy(package, shad, "refresh").returncode == 0
    assert (shad.root / "reports/report.html").read_bytes() != report


@pytest.mark.parametrize(
    ("name", "changed"),
    [
        ("analysis/adults/auc.py", [True, True]),
        ("analysis/uncertainty.py", [True, True]),
        ("warehouse/sql/adults/daily_cpue.sql", [True, True]),
        ("analysis/report/report.css", [False, True]),
        ("warehouse/exports/occurrences.py", [False, False]),
        ("analysis/adults/.ipynb_checkpoints/auc.py", [False, False]),
    ],
)
def test_digests_follow_the_code_that_is_used_and_not_its_line_endings(tmp_path, name, changed):
    def digests(text):
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(text)
        return code_digests(tmp_path)

    assert digests(b"1\n2\n") == digests(b"1\r\n2\r\n")
    assert [old != new for old, new in zip(digests(b"1\n"), digests(b"2\n"), strict=True)] == changed
