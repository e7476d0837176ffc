"""The audit's process and settings. Stand-ins take the place of Great Expectations where only the process matters."""

import subprocess
import sys

import pytest

from shadbook import ShadbookError
from shadbook.schemas.settings import parse_settings
from shadbook.warehouse.audit import process
from shadbook.warehouse.audit.checks import checks_in

TRIALS = {"check": {"values": [1], "min": None, "max": 0}}


def test_nothing_to_check_starts_no_process_and_passes_no_check(shad, monkeypatch):
    monkeypatch.setattr(process, "COMMAND", None)
    assert shad.run("audit").exit_code == 0
    assert set(shad.column("select status from audit")) == {"no_data"}


def test_a_process_that_dies_stores_nothing(shad, monkeypatch):
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", "raise SystemExit('out of memory')"])
    shad.settings('[checks.mine]\nsql = "select 1"')
    result = shad.run("audit")
    assert result.exit_code == 1
    assert "out of memory" in result.stderr
    assert shad.rows("from audit") == []


def test_the_process_is_ended_when_the_caller_fails(monkeypatch):
    started, popen = [], subprocess.Popen
    monkeypatch.setattr(process, "COMMAND", [sys.executable, "-c", "import time; time.sleep(600)"])
    monkeypatch.setattr(subprocess, "Popen", lambda *a, **k: started.append(popen(*a, **k)) or started[0])
    with pytest.raises(KeyboardInterrupt), process.judging(TRIALS):
        raise KeyboardInterrupt
    assert started[0].returncode is not None


def test_the_process_ends_itself_when_its_caller_has_gone():
    with subprocess.Popen(process.COMMAND, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as child:
        child.stdout.close()  # its request never comes, so nothing else could end it
        assert child.wait(timeout=120) == 1


@pytest.mark.slow
def test_great_expectations_tells_a_crash_from_a_failure():
    trials = {
        "failing": {"values": [0, 2, 1, 3], "min": None, "max": 1},
        "crashing": {"values": ["text"], "min": None, "max": 1},
    }
    with process.judging(trials) as wait:
        verdicts = wait()
    assert verdicts["failing"] == {"failed": [1, 3]}
    assert list(verdicts["crashing"]) == ["crashed"]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ('[checks.season_mising]\nlevel = "off"', "Did you mean season_missing?"),
        ('[checks.mean_age]\nsql = "select 1"', "a name of its own"),
        ('[checks.all]\nsql = "select 1"', "a name of its own"),
    ],
)
def test_a_check_that_is_neither_ours_nor_a_query_is_refused(text, said):
    with pytest.raises(ShadbookError, match=said):
        checks_in(parse_settings(text))


def test_levels_and_limits_come_from_the_settings():
    text = '[audit]\nseason_share = 0.8\n[checks.all]\nlevel = "off"\n[checks.season_short]\nlevel = "block"'
    checks = {check.name: check for check in checks_in(parse_settings(text))}
    assert (checks["season_short"].level, checks["season_short"].min) == ("block", 0.8)
    assert checks["unusable_file"].level == "off"


def test_the_process_finds_packages_that_came_through_sys_path(tmp_path, monkeypatch):
    (tmp_path / "great_expectations.py").write_text("raise SystemExit('the copy on sys.path')")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ShadbookError, match="the copy on sys.path"), process.judging(TRIALS) as wait:
        wait()


@pytest.mark.slow
@pytest.mark.parametrize("host", ["qgis-bin.exe", ""])
def test_inside_a_host_application_no_process_is_started(tmp_path, monkeypatch, host):
    (tmp_path / "qgis-bin.exe").touch()
    monkeypatch.setattr(sys, "executable", host and str(tmp_path / host))
    monkeypatch.setattr(process, "COMMAND", None)
    with process.judging(TRIALS) as wait:
        assert wait() == {"check": {"failed": [0]}}
