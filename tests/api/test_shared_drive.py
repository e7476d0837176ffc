"""What people and sync programs do to a project's folder between refreshes."""

import unicodedata

import pytest

from shadbook.api.records.load import load_incoming

pytestmark = pytest.mark.slow

LOG = "date,river,fisher,female_kg\n1985-04-01,york,A,10\n1985-04-01,york,B,20\n"
RULE = '[[source]]\ntype = "logbook"\nfiles = "{}"\ndrop = {{ fisher = ["B"] }}\n'


def fishers(shad):
    return shad.column("select fisher from logbook order by all")


def test_a_withdrawn_file_stays_out_under_a_new_name_until_it_is_loaded(shad):
    load = shad.load("logbook", LOG, "incoming/logbook/bad.csv")
    shad.project.withdraw(load.load_id, reason="Wrong")
    renamed = (shad.root / "incoming/logbook/bad.csv").rename(shad.root / "incoming/logbook/bad DO NOT USE.csv")
    load_incoming(shad.root)
    assert fishers(shad) == []
    assert "a copy of incoming/logbook/bad.csv, which was withdrawn" in shad.run("status").output
    shad.project.load("logbook", renamed)
    assert fishers(shad) == ["A", "B"] and "left out" not in shad.run("status").output


@pytest.mark.parametrize("together", [False, True])
def test_a_copy_that_escapes_its_rule_does_not_bring_back_dropped_rows(shad, together):
    shad.settings(RULE.format("log*.csv"))
    path = shad.write("incoming/logbook/log.csv", LOG)
    if not together:
        shad.project.load("logbook", path)
    shad.write("incoming/logbook/Copy of log.csv", LOG)
    load_incoming(shad.root)
    assert fishers(shad) == ["A"] and "Copy of log.csv is left out" in shad.run("status").output


@pytest.mark.parametrize(
    ("files", "name"),
    [("rivière*.csv", unicodedata.normalize("NFD", "rivière 1.csv")), ("*/Dam [new]/*", "Dam [new]/a.csv")],
)
def test_a_rule_covers_a_name_as_a_person_reads_it(shad, files, name):
    shad.settings(RULE.format(files))
    shad.load("logbook", LOG, f"incoming/logbook/{name}")
    assert fishers(shad) == ["A"]


def test_a_report_that_was_put_back_is_written_again(shad, no_audit):
    shad.write("incoming/logbook/~WRL0001.tmp", "Word's")
    shad.write("incoming/logbook/@eaDir/log.csv", "A thumbnail")
    assert shad.run("refresh").exit_code == 0
    report = shad.write("reports/report.html", "Last year's")
    assert "The report is out of date" in shad.run("status").output
    shad.run("refresh")
    assert "<html" in report.read_text(encoding="utf-8") and "out of date" not in shad.run("status").output


def test_a_file_from_another_folder_is_reported_when_it_or_its_rule_changes(shad):
    shad.load("logbook", LOG, "data/log.csv")
    assert "data/log.csv" not in shad.run("status").output
    shad.settings(RULE.format("data/*.csv"))
    assert "data/log.csv or its source rule has changed" in shad.run("status").output


def test_withdrawing_one_of_two_copies_says_that_its_records_stay(shad):
    first, _ = (shad.load("logbook", LOG, name) for name in ("a.csv", "b.csv"))
    assert "still counted: b.csv" in shad.run("withdraw", first.load_id, "--reason", "Wrong").output


def test_a_check_may_read_a_view_that_reads_a_file(shad):
    shad.write("sql/zones.csv", "river,zone\nyork,1\n")
    shad.write("sql/zones.sql", "from 'sql/zones.csv'")
    shad.settings('[checks.zoned]\nsql = "from zones"\n')
    shad.run("audit")
    assert shad.column("select status from audit where audit.check = 'zoned'") == ["failed"]
