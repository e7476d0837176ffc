"""A synthetic project as format 1 stored it. The fixture is never made again: later releases must open it as it is."""

import lzma
import shutil
from pathlib import Path

import pytest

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
