"""A synthetic project as format 1 stored it. The fixture is never made again: later releases must open it as it is."""

import json
import lzma
import shutil
from pathlib import Path

import pytest

from shadbook import ShadbookError
from shadbook.etl.reading import read_records

FIXTURES = Path(__file__).parent.parent / "fixtures"
VIEWS = ("microfilm", "logbook", "fish", "lift", "quarantine", "corrections", "loads", "release_estimates")


@pytest.fixture
def stored(shad, tmp_path):
    root = shutil.copytree(FIXTURES / "format_1", tmp_path / "stored")
    (root / "warehouse.duckdb").write_bytes(lzma.decompress((FIXTURES / "format_1.duckdb.xz").read_bytes()))
    return type(shad)(root)


@pytest.mark.slow
def test_it_opens_verifies_and_rebuilds_to_the_rows_that_it_had(stored):
    assert stored.run("verify").exit_code == 0
    before = {view: stored.project.query(f"from {view} order by all") for view in VIEWS}
    assert stored.run("rebuild").exit_code == 0
    for view, rows in before.items():
        assert stored.project.query(f"from {view} order by all").select(rows.columns).equals(rows), view


@pytest.mark.slow
def test_its_corrections_settings_and_release_still_hold_after_a_new_load(stored):
    stored.load("lift", "date,count\n2022-05-01,3\n")
    assert stored.column("select state from corrections") == ["applied"] * 5 + ["reverted"]
    assert sorted(stored.column("select fork_length_mm from fish")) == [450, 820]
    assert stored.column("select count from lift") == [3]
    # Two days apart on 100 m of net: 10 and 20 kg with a gear factor of 2; and twice 100 lb.
    by_hand = [2 * (10 + 20) / 100, 200 * 0.45359237 / 100]
    assert [row["value"] for row in stored.estimate("auc", quantity="index")][::-1] == pytest.approx(by_hand)
    released = "select value from release_estimates where method = 'auc' and quantity = 'index' order by year"
    assert stored.column(released) == pytest.approx(by_hand)


@pytest.mark.slow
def test_its_corrections_follow_their_rows_into_a_renamed_and_sorted_file(stored):
    ledger = [json.loads(line) for line in (stored.root / "archive/ledger.jsonl").read_text().splitlines()]
    assert not any("line" in target for entry in ledger for target in entry.get("targets", ()))
    stored.run("rebuild")
    applied = "select distinct correction_id from corrections where state = 'applied' and type = 'logbook' order by all"
    records = "select * exclude (source_file, source_line) from logbook order by all"
    before = stored.column(applied), stored.rows(records)
    load = [entry for entry in ledger if entry["kind"] == "load" and entry["type"] == "logbook"][-1]
    header, *lines = (stored.root / "archive/originals" / load["stored"]).read_text().splitlines()
    stored.load("logbook", "\n".join([header, *reversed(lines)]), "renamed.csv", options=load["options"])
    stored.run("withdraw", load["load_id"], "--reason", "Renamed")
    assert before[0]
    assert (stored.column(applied), stored.rows(records)) == before


@pytest.mark.slow
def test_a_file_that_this_version_would_refuse_is_held_and_locks_nothing(stored, monkeypatch):
    def read(data, name, record_type, *others):
        if record_type.name == "fish":
            raise ShadbookError(f"{name}: a stricter rule refuses it.")
        return read_records(data, name, record_type, *others)

    monkeypatch.setattr("shadbook.etl.batch.read_records", read)
    (rows,) = stored.column("select rows_read from loads where type = 'fish'")
    assert stored.run("rebuild").exit_code == 0
    assert stored.column("select rule from quarantine where type = 'fish'") == ["unreadable_file"] * rows
    assert stored.column("select count(*) from logbook") == [2]
    assert stored.run("review", "-o", stored.root / "review.xlsx").exit_code == 0
