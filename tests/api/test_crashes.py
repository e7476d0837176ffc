import runpy
import subprocess
import sys
from pathlib import Path

import pytest
from filelock import FileLock

from shadbook import ShadbookError
from shadbook.archive import commit

DRIVER = str(Path(__file__).with_name("crash_driver.py"))
LOAD = ("load", "logbook", "incoming/logbook/1986.csv")


@pytest.fixture
def waiting(shad, season, no_audit):
    """A project with 1985 loaded and 1986 waiting."""
    shad.settings(no_audit)
    shad.load("logbook", season(1985, 10, 20), "incoming/logbook/1985.csv")
    shad.write(LOAD[2], season(1986, 30, 40))
    return shad


def years(shad):
    """Each part of the project's own account of which years it has."""
    assert shad.run("verify").exit_code == 0
    ledger = (shad.root / "archive/ledger.jsonl").read_text()
    originals = "".join(path.read_text() for path in (shad.root / "archive/originals").glob("*.csv"))
    return {
        tuple(shad.column("select distinct year from logbook order by year")),
        tuple(year for year in (1985, 1986) if f"{year}.csv" in ledger),
        tuple(year for year in (1985, 1986) if f"{year}-04" in originals),
    }


@pytest.mark.skipif(sys.platform != "linux", reason="the driver needs fork")
@pytest.mark.parametrize("arguments", [LOAD, ("refresh",)], ids=["load", "refresh"])
@pytest.mark.slow
def test_a_failure_at_any_step_leaves_the_old_state_or_the_new(waiting, tmp_path, monkeypatch, files_of, arguments):
    driven = subprocess.run(
        [sys.executable, DRIVER, waiting.root, tmp_path, *arguments], capture_output=True, text=True, check=True
    )
    assert "Traceback" not in driven.stderr
    runpy.run_path(DRIVER)["lighten"](monkeypatch)
    before = files_of(waiting.root)
    last_copy = max(tmp_path.glob("kill_*"), key=lambda path: int(path.name.removeprefix("kill_")))
    assert files_of(tmp_path / "killed").keys() == files_of(last_copy).keys()
    for how in ("kill", "enospc", "limit"):
        *failed, last = [line.split()[1:] for line in driven.stdout.splitlines() if line.startswith(how)]
        assert {status for _, status in failed} == {"-9" if how == "kill" else "1"}
        assert last[1] == "0"
        # A copy that is byte for byte as it was needs no more proof: the last run started from the same.
        outcomes = [
            (1985,) if files_of(root) == before else recover(type(waiting)(root), arguments, monkeypatch)
            for root in (tmp_path / name for name, _ in failed)
        ]
        assert outcomes == sorted(outcomes)
        assert set(outcomes) == ({(1985,)} if how == "limit" else {(1985,), (1985, 1986)})


def recover(shad, arguments, monkeypatch):
    """The years that a project has after a failure. The command must then succeed."""
    (found,) = years(shad)
    if arguments == ("refresh",):
        is_new = found == (1985, 1986)
        assert (shad.root / "reports/report.html").exists() == bool(shad.estimates("auc")) == is_new
    monkeypatch.chdir(shad.root)
    assert shad.run(*arguments).exit_code == 0
    assert years(shad) == {(1985, 1986)}
    return found


def test_a_second_writer_is_refused_clearly(waiting, monkeypatch):
    monkeypatch.setattr(commit, "LOCK_WAIT_SECONDS", 0.05)
    with FileLock(waiting.root / commit.LOCK):
        assert "Another Shadbook command is writing" in waiting.run("refresh").stderr
        assert waiting.run("status").exit_code == 0
    assert years(waiting) == {(1985,)}


@pytest.mark.slow
def test_two_loads_at_once_lose_neither(waiting, season):
    waiting.write("1987.csv", season(1987, 1, 2))
    start = [sys.executable, "-m", "shadbook", "load", "logbook"]
    runs = {
        year: subprocess.Popen([*start, file], cwd=waiting.root, stderr=subprocess.PIPE, text=True)
        for year, file in ((1986, LOAD[2]), (1987, "1987.csv"))
    }
    refused = {year for year, run in runs.items() if "Another Shadbook command" in run.communicate()[1]}
    assert len(refused) < 2
    assert set(waiting.column("select year from logbook")) == {1985, 1986, 1987} - refused
    assert waiting.run("verify").exit_code == 0


def test_a_swap_that_windows_refuses_says_what_to_close_and_loses_nothing(waiting, monkeypatch, files_of):
    def refuse(self, target):
        raise PermissionError(13, "Access is denied")

    before = files_of(waiting.root)
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(ShadbookError, match="Close the program that has it open"):
        waiting.project.load("logbook", waiting.root / LOAD[2])
    assert files_of(waiting.root) == before
