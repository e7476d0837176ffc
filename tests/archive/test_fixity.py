import json

import pytest

from shadbook import ShadbookError


@pytest.fixture(scope="module")
def loaded(new_shad):
    shad = new_shad()
    for day in (1, 2, 3):
        shad.load("logbook", f"date,river,female_kg\n1985-04-0{day},york,5\n")
    return shad


@pytest.fixture
def shad(new_shad, loaded):
    return new_shad(loaded)


def rewrite_ledger(shad, change):
    path = shad.root / "archive/ledger.jsonl"
    path.write_bytes(b"".join(change(path.read_bytes().splitlines(keepends=True))))


def faults(shad):
    result = shad.run("verify")
    assert result.exit_code == 1
    return result.stdout


@pytest.mark.slow
def test_an_untouched_archive_is_whole_whatever_its_line_ends(shad):
    rewrite_ledger(shad, lambda lines: [line.replace(b"\n", b"\r\n") for line in lines])
    result = shad.run("verify")
    assert result.exit_code == 0
    assert "4 ledger entries and 3 originals" in result.stdout


@pytest.mark.slow
def test_changed_missing_and_unexpected_files_are_each_named(shad):
    changed, missing, _ = sorted((shad.root / "archive/originals").iterdir())
    for path in (changed, missing):
        path.chmod(0o644)
    changed.write_bytes(changed.read_bytes().replace(b"5\n", b"6\n"))
    missing.unlink()
    shad.write("archive/originals/stray.csv", "x")
    found = faults(shad)
    assert f"{changed.name} has changed" in found
    assert f"{missing.name} is missing" in found
    assert "stray.csv is unexpected" in found
    assert "Restore it from a backup" in shad.run("rebuild").stderr


@pytest.mark.parametrize(
    ("change", "said"),
    [
        (lambda lines: [lines[0], lines[1].replace(b"logbook_1", b"logbook_9"), *lines[2:]], "line 2 was edited"),
        (lambda lines: [*lines[:3], lines[3].replace(b"logbook_3", b"logbook_9")], "line 4 was edited"),
        (lambda lines: [lines[0], *lines[2:]], "removed or reordered"),
        (lambda lines: [lines[0], lines[2], lines[1], lines[3]], "removed or reordered"),
        (lambda lines: lines[:3], "has 3 entries but should have 4"),
        (lambda lines: [*lines[:3], lines[3][:20]], "line 4 is not an entry"),
    ],
)
def test_a_ledger_that_was_tampered_with_is_found_and_not_built_on(shad, change, said):
    rewrite_ledger(shad, change)
    assert said in faults(shad)
    with pytest.raises(ShadbookError, match="backup"):
        shad.load("logbook", "date,river,female_kg\n1985-04-09,york,5\n")


def test_an_archive_rolled_back_whole_is_given_away_by_the_warehouse(new_shad, shad):
    later = new_shad(shad)
    later.load("logbook", "date,river,female_kg\n1985-04-09,york,5\n")
    shad.write("warehouse.duckdb", (later.root / "warehouse.duckdb").read_bytes())
    assert "the archive lacks" in faults(shad)


def test_a_newer_archive_is_refused(shad):
    head = shad.root / "archive/head.json"
    head.write_text(json.dumps(json.loads(head.read_text()) | {"format": 99}))
    for command in ("status", "verify", "rebuild"):
        result = shad.run(command)
        assert result.exit_code == 1
        assert "format 99, newer" in result.stderr
