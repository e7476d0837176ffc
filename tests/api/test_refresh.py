import json
import shutil
import subprocess
import sys

import pytest


@pytest.fixture
def shad(new_shad, season, no_audit):
    shad = new_shad()
    shad.settings(no_audit)
    shad.write("incoming/logbook/1985.csv", season(1985, 10, 20))
    return shad


def auc(shad):
    return {row["year"]: round(row["value"], 9) for row in shad.estimates("auc", quantity="index")}


@pytest.mark.slow
def test_refresh_loads_estimates_and_reports_then_finds_nothing_to_do(shad, files_of):
    shad.write("incoming/logbook/~$1985.xlsx", b"\x05lock")
    shad.write("incoming/notes.txt", "call the lab")
    summary = json.loads(shad.run("refresh", "--format", "json").stdout)
    assert (summary["status"], [load["rows_loaded"] for load in summary["loads"]]) == ("refreshed", [2])
    assert "incoming/notes.txt is not loaded" in summary["remarks"][0]
    assert auc(shad) == {1985: 0.3}
    before = files_of(shad.root)
    assert summary["report"] in before
    assert shad.project.refresh()["status"] == "unchanged"
    assert files_of(shad.root) == before


@pytest.mark.slow
def test_a_dry_run_says_what_would_move_and_changes_nothing(shad, files_of):
    before = files_of(shad.root)
    summary = shad.project.refresh(dry_run=True)
    assert (summary["status"], summary["estimates_moved"]["auc"]) == ("dry_run", 2)
    assert files_of(shad.root) == before


def test_an_unusable_file_refuses_the_whole_refresh(shad, files_of):
    shad.write("incoming/lift/scan.csv", b"%PDF-1.4\n\x00\x01")
    before = files_of(shad.root)
    result = shad.run("refresh", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "refused")
    assert "incoming/lift/scan.csv" in result.stderr
    assert files_of(shad.root) == before


@pytest.mark.slow
def test_a_blocking_audit_check_keeps_the_previous_warehouse(shad, files_of, no_audit):
    shad.settings(
        no_audit + '[checks.small]\nlevel = "block"\nsql = "select river from logbook where female_kg > 15"\n'
    )
    before = files_of(shad.root)
    result = shad.run("refresh")
    assert (result.exit_code, "The audit blocks" in result.stderr) == (1, True)
    assert files_of(shad.root) == before


@pytest.mark.slow
def test_a_gone_file_is_reported_and_stays_and_a_withdrawn_one_stays_out(shad, season):
    shad.write("incoming/logbook/1986.csv", season(1986, 30, 40))
    _, second = shad.project.refresh()["loads"]
    (shad.root / "incoming/logbook/1985.csv").unlink()
    shad.run("withdraw", second["load_id"], "--reason", "A draft")
    assert shad.project.refresh()["gone"] == ["incoming/logbook/1985.csv"]
    assert auc(shad) == {1985: 0.3}


@pytest.mark.slow
def test_a_files_own_options_and_the_source_rules_are_used_again(shad, season, no_audit):
    name = "incoming/logbook/1986.csv"
    shad.load("logbook", season(1986, 1, 1).replace("female_kg", "xyz"), name, map={"female_kg": "xyz"})
    shad.write(name, season(1986, 30, 40).replace("female_kg", "xyz"))
    shad.write("incoming/logbook/county/1987.csv", season(1987, 100, 100).replace("female_kg", "abc"))
    shad.settings(
        no_audit + '[[source]]\ntype = "logbook"\nfiles = "incoming/logbook/county/*"\nmap = {female_lb = "abc"}\n'
    )
    shad.project.refresh()
    assert auc(shad) == {1985: 0.3, 1986: 0.7, 1987: 0.90718474}


@pytest.mark.skipif(sys.platform == "win32", reason="Windows refuses to replace an open file")
@pytest.mark.slow
def test_refresh_succeeds_while_another_process_has_the_warehouse_open(shad):
    script = "import duckdb; c = duckdb.connect('warehouse.duckdb', read_only=True); print(flush=True); input()"
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", script], cwd=shad.root, **pipes) as analyst:
        analyst.stdout.readline()
        assert shad.run("refresh").exit_code == 0
        analyst.communicate(b"\n")
    assert auc(shad) == {1985: 0.3}


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.slow
def test_a_project_works_elsewhere_after_a_checkout_that_converts_line_ends(shad, tmp_path):
    shad.project.refresh()
    git = ["git", "-c", "core.autocrlf=true", "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for words in (["init"], ["add", "."], ["commit", "-m", "Records"], ["clone", ".", tmp_path / "clone"]):
        subprocess.run([*git, *words], cwd=shad.root, check=True, capture_output=True)
    clone = type(shad)(tmp_path / "clone")
    assert b"\r\n" in (clone.root / "shadbook.toml").read_bytes()
    assert clone.run("verify").exit_code == 0
    assert clone.project.refresh()["loads"] == []
    assert clone.rows("from ledger") == shad.rows("from ledger")
    assert auc(clone) == {1985: 0.3}


def test_a_refused_refresh_still_shows_its_remarks(shad):
    shad.write("incoming/stray.csv", "date,count\n2021-05-01,1\n")
    shad.write("incoming/lift/empty.csv", "")
    result = shad.run("refresh")
    assert (result.exit_code, "stray.csv is not loaded" in result.stderr) == (1, True)
