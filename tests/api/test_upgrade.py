"""Opening a project that another version stored. A client makes the warehouse look as if that version had."""

import csv
import json
import lzma
import shutil
from pathlib import Path

import duckdb
import pytest

from shadbook.api.upgrade import remake

pytestmark = pytest.mark.slow
FIXTURES = Path(__file__).parent.parent / "fixtures"
FILE = "incoming/logbook/1985.csv"
DAYS = """date,river,fisher,nets,net_length_m,female_kg
1985-04-01,york,A,1,100,10
1985-04-03,york,A,1,100,20
1985-04-05,james,A,1,100,1O5
1985-04-06,bluewater,A,1,100,4
1985-04-07,james,A,1,100,999
1985-04-08,james,A,1,100,998
"""
AS_THE_OLD_VERSION_READ_IT = """
    update store.meta set value = 'old' where key = 'layout';
    update store.logbook_rows set female_kg = 40 where source_line = 3;
    delete from store.problems;
    delete from store.outcomes where outcome = 'held';
    update store.corrected set row = 5;
    update store.estimates set value = 0.5 where quantity = 'index' and river = 'york';
"""


@pytest.fixture(scope="module")
def stored(new_shad):
    shad = new_shad()
    shad.settings('[checks.all]\nlevel = "off"\n')
    shad.load("logbook", DAYS, FILE)
    assert shad.run("correct", "--file", FILE, "--line", "6", "--exclude", "--reason", "Not shad").exit_code == 0
    shad.project.estimate("auc")
    with duckdb.connect(shad.root / "warehouse.duckdb") as client:
        client.execute(AS_THE_OLD_VERSION_READ_IT)
    (shad.root / "warehouse.duckdb.sha256").unlink()
    return shad


@pytest.fixture
def shad(new_shad, stored):
    return new_shad(stored)


def account(shad, name):
    (folder,) = shad.root.glob("reports/upgrade-*")
    return (folder / name).read_text(encoding="utf-8-sig")


def table(shad, name, *columns):
    return [tuple(row[column] for column in columns) for row in csv.DictReader(account(shad, name).splitlines())]


def test_the_first_write_says_what_differs_and_keeps_the_account(shad):
    said = shad.run("rebuild").stderr
    (held,), (flagged,) = (shad.column(f"select distinct rule from {view}") for view in ("quarantine", "flags"))
    (name,) = shad.column("select correction_id from corrections")
    for sentence in (
        f"{FILE}: line 3 read with another value (female_kg, such as 40.0 to 20.0).",
        f"{FILE}: line 4 now held ({held}).",
        f"{FILE}: line 5 now flagged ({flagged}).",
        f"Correction {name} now also applies: {FILE}, line 6.",
        f"Correction {name} no longer applies: {FILE}, line 7.",
        "Estimates of auc: 1 moved.",
        "from 0.5 to 0.3.",
    ):
        assert sentence in said
        assert sentence in account(shad, "summary.txt")
    assert table(shad, "rows.csv", "source_line", "change", "before", "after") == [
        ("3", "read with another value", "40.0", "20.0"),
        ("4", "now held", "loaded", "held"),
        ("5", "now flagged", "", ""),
    ]
    assert table(shad, "estimates.csv", "quantity", "river", "old") == [("index", "york", "0.5")]
    assert shad.run("rebuild").stderr == ""


def test_a_correction_that_went_stale_is_named(shad):
    shad.run("rebuild")
    shad.load("logbook", DAYS.replace("1985-04-07,james,A,1,100,999", "1985-05-09,york,B,2,50,3"), FILE)
    (name,) = shad.column("select correction_id from corrections where state = 'stale'")
    with duckdb.connect(shad.root / "warehouse.duckdb") as client:
        client.execute("update store.meta set value = 'old' where key = 'layout'")
        client.execute("update store.corrected set state = 'applied', row = 4")
    assert f"Correction {name} went stale: {FILE}" in shad.run("rebuild").stderr
    assert len(list(shad.root.glob("reports/upgrade-*"))) == 2


def test_a_refresh_reports_the_upgrade_apart_from_its_own_changes(shad):
    shad.write("incoming/logbook/1986.csv", DAYS.replace("1985", "1986"))
    summary = json.loads(shad.run("refresh", "--format", "json").stdout)
    notices = "\n".join(summary["notices"])
    assert summary["status"] == "refreshed"
    assert f"{FILE}: line 4 now held" in notices
    assert "Estimates of auc: 1 moved." in notices
    assert "1986" not in notices


def test_a_command_that_commits_nothing_says_that_the_upgrade_is_still_to_come(shad, files_of):
    before = files_of(shad.root)
    said = shad.run("correct", "--file", FILE, "--line", "2", "--exclude", "--reason", "x", "--dry-run").stderr
    assert "line 4 now held" in said
    assert "still the old one" in said
    assert files_of(shad.root) == before


def test_without_the_old_warehouse_the_ledgers_counts_are_compared(shad, monkeypatch):
    monkeypatch.setattr(remake, "ARCHIVE_FORMAT", remake.ARCHIVE_FORMAT + 1)
    (shad.root / "warehouse.duckdb").unlink()
    said = shad.run("rebuild").stderr
    assert f"{FILE}: 4 loaded and 1 held" in said
    assert "on the day of its load, 5 and 1" in said


@pytest.fixture
def format_1(shad, tmp_path, monkeypatch):
    root = shutil.copytree(FIXTURES / "format_1", tmp_path / "stored")
    (root / "warehouse.duckdb").write_bytes(lzma.decompress((FIXTURES / "format_1.duckdb.xz").read_bytes()))
    monkeypatch.chdir(tmp_path)
    return type(shad)(root)


def test_each_reader_of_a_format_1_project_works_or_says_what_to_run(format_1):
    record = format_1.column("select record_id from logbook")[0]
    for command in (("sql", "from logbook"), ("verify",), ("status",)):
        result = format_1.run(*command)
        assert (result.exit_code, "shadbook rebuild" in result.output) == (0, True), command
    for command in (("trace", record), ("estimate", "--list"), ("review", "-o", format_1.root / "review.xlsx")):
        result = format_1.run(*command)
        assert (result.exit_code, "upgrade" in result.stderr.lower()) == (0, command[0] == "trace"), result.output


def test_an_export_upgrades_a_format_1_project(format_1):
    result = format_1.run("export", "csv", "-o", "out")
    assert (result.exit_code, "stored by another version" in result.stderr) == (0, True)
    assert "missing or unreadable" not in account(format_1, "summary.txt")
    assert format_1.run("verify").exit_code == 0


def test_a_bag_made_before_the_upgrade_is_known_as_old_when_it_is_restored(format_1):
    assert format_1.run("export", "bag", "-o", "bag").exit_code == 0
    result = format_1.run("restore", "bag", "again")
    assert (result.exit_code, "stored by another version" in result.stderr) == (0, True)
