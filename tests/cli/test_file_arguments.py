import json
import os
import sys

import click.core
import pytest

from shadbook.cli.main import shadbook

DAY = "date,count\n2021-05-0{},5\n"


class WindowsOs:
    name = "nt"

    def __getattr__(self, name):
        return getattr(os, name)


@pytest.fixture
def on_windows(shad, monkeypatch, capsys):
    """Runs a command as a Windows shell would start it: nothing is expanded, and Click sees that it is on Windows."""
    monkeypatch.chdir(shad.root)
    monkeypatch.setattr(click.core, "os", WindowsOs())
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(shad.root))

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["shadbook", *arguments])
        shadbook(prog_name="shadbook", standalone_mode=False)
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize("reason", ["~/105 on the frame", "*.csv", "$HOME"])
def test_a_reason_enters_the_ledger_as_it_was_typed(shad, on_windows, reason):
    shad.load("lift", DAY.format(1), "a.csv")
    on_windows("correct", "--file", "a.csv", "--line", "2", "--exclude", "--reason", reason)
    assert shad.column("select reason from corrections") == [reason]


def test_a_pattern_names_files_but_not_lock_files(shad, on_windows):
    for day, name in enumerate(["a.csv", "b.csv", "~$a.csv"], start=1):
        shad.write(f"data/{name}", DAY.format(day))
    on_windows("load", "lift", "~/data/*.csv")
    assert shad.column("select source_file from loads") == ["data/a.csv", "data/b.csv"]


def test_a_lock_file_that_a_shell_has_matched_is_skipped(shad):
    files = [shad.write("a.csv", DAY.format(1)), shad.write("~$a.csv", b"\x05owner")]
    assert shad.run("load", "lift", *files).exit_code == 0


def test_a_name_that_looks_like_a_pattern_or_a_home_folder_is_taken_as_it_is(shad, on_windows):
    for day, name in enumerate(["a[1].csv", "a1.csv", "~105.csv"], start=1):
        shad.write(name, DAY.format(day))
    on_windows("load", "lift", "a[1].csv", "~105.csv")
    on_windows("-C", "~", "sql", "select source_file from loads", "-o", "~/out.json")
    assert [row["source_file"] for row in json.loads((shad.root / "out.json").read_text())] == ["a[1].csv", "~105.csv"]
