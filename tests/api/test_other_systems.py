"""Windows, macOS and shared drives, with their behaviour patched in."""

import json
import os
import stat
import tempfile
import zipfile
from pathlib import Path

import pytest

from shadbook.api.results import report
from shadbook.disk import remove_folder

DAYS = "date,count\n2021-05-01,{}\n"
SYSTEM_FILES = (".DS_Store", "Thumbs.db", "desktop.ini", "._notes.md", "Icon\r" if os.name == "posix" else "Icon\uf00d")


@pytest.fixture(scope="module")
def loaded(new_shad):
    shad = new_shad()
    shad.settings('[checks.all]\nlevel = "off"\n')
    shad.load("lift", DAYS.format(5), "incoming/lift/2021.csv")
    return shad


@pytest.fixture
def shad(new_shad, loaded, monkeypatch):
    monkeypatch.setattr(report, "render_report", lambda connection, *_: str(connection.sql("from lift").fetchall()))
    return new_shad(loaded)


def is_read_only(path):
    return not path.stat().st_mode & (stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH)


@pytest.fixture
def windows(monkeypatch):
    """A read-only file cannot be replaced or deleted; nor can one whose name is put in the set that this gives."""
    held, replace, unlink, rmdir = set(), Path.replace, os.unlink, os.rmdir

    def refuse(path, dir_fd=None):
        try:
            mode = os.stat(path, dir_fd=dir_fd).st_mode
        except FileNotFoundError:
            return
        if Path(path).name in held or not mode & stat.S_IWUSR:
            raise PermissionError(13, "Access is denied", str(path))

    monkeypatch.setattr(Path, "replace", lambda self, target: refuse(target) or replace(self, target))
    monkeypatch.setattr(os, "unlink", lambda path, dir_fd=None: refuse(path, dir_fd) or unlink(path, dir_fd=dir_fd))
    monkeypatch.setattr(os, "rmdir", lambda path, dir_fd=None: refuse(path, dir_fd) or rmdir(path, dir_fd=dir_fd))
    return held


def litter(*folders):
    for folder in folders:
        for name in SYSTEM_FILES:
            (folder / name).write_bytes(b"\0")


def test_an_empty_pending_folder_that_is_held_open_blocks_nothing(shad, windows):
    windows.add(".pending")
    shad.load("lift", "date,count\n2022-05-01,1\n")
    assert (shad.root / ".pending").is_dir()
    shad.load("lift", "date,count\n2023-05-01,1\n")
    assert len(shad.rows("from lift")) == 3


def test_a_file_left_by_a_change_that_was_given_up_is_never_committed(shad, windows):
    windows.add("stray.csv")
    shad.write(".pending/archive/originals/stray.csv", "x")
    assert "stray.csv is left from" in shad.run("rebuild").stderr
    assert shad.run("verify").exit_code == 0


@pytest.mark.slow
def test_a_report_held_open_does_not_hold_up_the_refresh(shad, windows):
    shad.write("reports/report.html", "old")
    windows.add("report.html")
    summary = shad.project.refresh()
    assert (summary["status"], summary["report"]) == ("refreshed", "reports/report.waiting.html")
    assert "open in another program" in summary["notices"][0]
    new = (shad.root / summary["report"]).read_text()
    assert shad.run("status").exit_code == 0
    assert "open in another program" in shad.run("refresh").stderr
    windows.clear()
    assert shad.project.refresh()["notices"] == []
    assert {path.name: path.read_text() for path in (shad.root / "reports").iterdir()} == {"report.html": new}


@pytest.mark.slow
def test_a_refresh_that_committed_does_not_say_that_nothing_changed(shad, windows):
    windows.add("ledger.jsonl")
    result = shad.run("refresh", "--format", "json")
    assert (result.exit_code, json.loads(result.stdout)["status"]) == (1, "unfinished")
    assert "nothing was changed" not in result.stderr.lower()
    windows.clear()
    assert shad.project.refresh()["status"] == "unchanged"


@pytest.mark.skipif(os.name != "posix", reason="Windows cannot open a folder")
def test_each_folder_is_synced_after_a_file_is_moved_into_it(shad, monkeypatch):
    unsynced, moved_into, replace = set(), set(), Path.replace

    def move(self, target):
        unsynced.add(target.parent.stat().st_ino)
        moved_into.add(target.parent.name)
        return replace(self, target)

    monkeypatch.setattr(Path, "replace", move)
    monkeypatch.setattr(os, "fsync", lambda descriptor: unsynced.discard(os.fstat(descriptor).st_ino))
    shad.load("lift", "date,count\n2022-05-01,1\n")
    assert (moved_into, unsynced) == ({shad.root.name, "archive", "originals"}, set())


def test_a_drive_that_cannot_sync_a_folder_is_written_to(shad, monkeypatch):
    def fsync(descriptor):
        if stat.S_ISDIR(os.fstat(descriptor).st_mode):
            raise OSError(22, "Invalid argument")

    monkeypatch.setattr(os, "fsync", fsync)
    assert shad.load("lift", "date,count\n2022-05-01,1\n").rows_loaded == 1


@pytest.mark.slow
def test_system_files_are_no_damage_and_block_nothing(shad, tmp_path):
    litter(shad.root, shad.root / "archive", shad.root / "archive/originals", shad.root / "sql")
    assert shad.run("verify").exit_code == 0
    for name in ("out", "bag", "again"):
        (tmp_path / name).mkdir()
    for _ in range(2):
        litter(tmp_path / "out", tmp_path / "bag", tmp_path / "again")
        assert shad.run("export", "csv", "-o", tmp_path / "out").exit_code == 0
    assert shad.run("export", "bag", "-o", tmp_path / "bag").exit_code == 0
    assert not {path.name for path in (tmp_path / "bag").rglob("*")} & set(SYSTEM_FILES)
    litter(tmp_path / "bag/data", tmp_path / "bag/data/archive/originals")
    assert shad.run("restore", tmp_path / "bag", tmp_path / "again").exit_code == 0
    assert all(map(is_read_only, (tmp_path / "again/archive/originals").iterdir()))
    assert type(shad)(tmp_path / "again").run("verify").exit_code == 0


@pytest.mark.parametrize("fault", ["damaged", "missing"])
@pytest.mark.parametrize("way", ["copy", "same file", pytest.param("refresh", marks=pytest.mark.slow)])
def test_an_original_is_read_only_and_is_restored_when_its_bytes_are_loaded(shad, windows, fault, way):
    (original,) = (shad.root / "archive/originals").iterdir()
    assert is_read_only(original)
    original.chmod(0o644)
    if fault == "missing":
        original.unlink()
    else:
        original.write_text("rotated")
        original.chmod(0o444)
    file = shad.write("copy.txt", DAYS.format(5)) if way == "copy" else shad.root / "incoming/lift/2021.csv"
    result = shad.run("refresh") if way == "refresh" else shad.run("load", "lift", file)
    assert "incoming/lift/2021.csv was damaged or missing, and has been restored" in result.stderr
    assert is_read_only(original)
    assert shad.run("verify").exit_code == 0


def test_a_folder_with_read_only_files_can_be_removed(shad, windows):
    remove_folder(shad.root)
    assert not shad.root.exists()


@pytest.mark.slow
def test_nothing_that_is_handed_over_is_made_in_a_private_folder(shad, tmp_path, monkeypatch):
    """On Windows, what is made in a folder of mode 700 stays private when it is renamed out of it."""
    private, rename, replace = [], os.rename, os.replace

    def watched(move):
        def moving(source, target):
            folders = [folder for folder in Path(source).parents if folder.is_relative_to(tmp_path / "work")]
            private.extend(folder for folder in folders if stat.S_IMODE(folder.stat().st_mode) == 0o700)
            return move(source, target)

        return moving

    assert shad.run("release", "one").exit_code == 0
    work = tmp_path / "work"
    work.mkdir(0o755)
    monkeypatch.setattr(tempfile, "tempdir", str(work))
    monkeypatch.setattr(os, "rename", watched(rename))
    monkeypatch.setattr(os, "replace", watched(replace))
    for arguments in (
        ("export", "csv", "-o", work / "out"),
        ("export", "bag", "-o", work / "bag.zip"),
        ("restore", work / "bag.zip", work / "again"),
        ("rebuild", "--as-of", "one", "-o", work / "one.duckdb"),
    ):
        assert shad.run(*arguments).exit_code == 0
    assert private == []
    assert {path.name for path in work.iterdir()} == {"out", "bag.zip", "again", "one.duckdb"}


@pytest.mark.parametrize("comment", [None, b"Shadbook export"], ids=["this version", "version 1.0"])
def test_a_zip_is_replaced_only_if_no_one_has_added_to_it(shad, tmp_path, comment):
    path = tmp_path / "out.zip"

    def export_after(*names):
        with zipfile.ZipFile(path, "a") as file:
            file.comment = comment or file.comment
            for name in names:
                file.writestr(name, "mine")
        return shad.run("export", "csv", "-o", path)

    assert shad.run("export", "csv", "-o", path).exit_code == 0
    assert export_after(".DS_Store").exit_code == 0
    assert "already exists" in export_after("analysis.R").stderr
    assert zipfile.Path(path, "analysis.R").read_text() == "mine"
