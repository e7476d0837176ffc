"""A client that writes to the warehouse file."""

import json
import shutil

import duckdb
import pytest

pytestmark = pytest.mark.slow
UPDATE = "update store.logbook_rows set female_kg = 999"
INDEX = "select value from {} where method = 'auc' and quantity = 'index'"


@pytest.fixture(scope="module")
def estimated(new_shad):
    shad = new_shad()
    shad.settings('[checks.all]\nlevel = "off"\n')
    rows = "date,river,fisher,nets,net_length_m,female_kg\n1985-04-01,york,A,1,100,10\n1985-04-03,york,A,1,100,20\n"
    shad.load("logbook", rows, "incoming/logbook/1985.csv")
    shad.project.estimate("auc")
    return shad


@pytest.fixture
def shad(new_shad, estimated):
    return new_shad(estimated)


def client_runs(shad, sql):
    with duckdb.connect(shad.root / "warehouse.duckdb") as client:
        client.execute(sql)


@pytest.mark.parametrize(
    "sql",
    [
        UPDATE,
        "create or replace view daily_cpue as select 1 as cpue",
        "drop table store.estimates",
        "drop table store.meta",
        "update store.meta set value = 'other' where key = 'layout'",
    ],
)
def test_verify_finds_an_edit(shad, sql):
    client_runs(shad, sql)
    result = shad.run("verify")
    assert result.exit_code == 1
    assert "changed by another program" in result.stdout
    assert "The archive is whole" in result.stdout


def test_a_client_that_may_write_but_changes_nothing_raises_no_alarm(shad):
    client_runs(shad, f"from logbook; create temp table mine as from loads; begin; {UPDATE}; rollback; checkpoint")
    (shad.root / "warehouse.duckdb").touch()
    assert shad.run("verify").exit_code == 0
    assert shad.run("sql", "from logbook").stderr == shad.run("estimate", "auc").stderr == ""


def test_an_edit_that_a_killed_client_left_in_its_log_is_found(shad, new_shad):
    other = new_shad(shad)
    with duckdb.connect(other.root / "warehouse.duckdb") as client:
        client.execute(UPDATE)
        shutil.copy(other.root / "warehouse.duckdb.wal", shad.root)
    assert shad.run("verify").exit_code == 1
    assert shad.estimate("auc", quantity="index")[0]["value"] == pytest.approx(0.3)
    assert shad.run("verify").exit_code == 0


def test_a_reader_is_warned(shad):
    client_runs(shad, UPDATE)
    result = shad.run("sql", "from logbook")
    assert (result.exit_code, result.stderr.count("changed by another program")) == (0, 1)


def test_a_release_holds_no_edit_even_if_the_checksum_is_made_to_agree(shad):
    from shadbook.warehouse.checksum import write_checksum

    client_runs(shad, f"{UPDATE}; update store.estimates set value = 7")
    write_checksum(shad.root / "warehouse.duckdb")
    assert shad.run("release", "1985").exit_code == 0
    assert shad.column(INDEX.format("release_estimates")) == pytest.approx([0.3])


@pytest.mark.parametrize("command", [("estimate", "auc"), ("export", "csv", "-o", "out")], ids=lambda words: words[0])
def test_the_next_write_makes_it_again_and_says_so(shad, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    client_runs(shad, f"{UPDATE}; update store.estimates set value = 7")
    assert "has been made again from the archive" in shad.run(*command).stderr
    assert sorted(shad.column("select female_kg from logbook")) == [10, 20]
    assert shad.column(INDEX.format("estimates")) == pytest.approx([0.3])
    assert shad.run("verify").exit_code == 0


def test_a_refresh_puts_it_in_its_summary(shad):
    client_runs(shad, UPDATE)
    (notice,) = json.loads(shad.run("refresh", "--format", "json").stdout)["notices"]
    assert "changed by another program" in notice
    assert shad.column(INDEX.format("estimates")) == pytest.approx([0.3])


def test_an_edit_made_while_a_command_runs_is_not_built_on(shad):
    from shadbook import ShadbookError
    from shadbook.api.transaction import transaction

    with pytest.raises(ShadbookError, match="just now"), transaction(shad.root) as txn:
        client_runs(shad, UPDATE)
        txn.sync()


def test_a_warehouse_with_no_checksum_is_no_fault_but_is_not_built_on(shad):
    client_runs(shad, UPDATE)
    (shad.root / "warehouse.duckdb.sha256").unlink()
    result = shad.run("verify")
    assert (result.exit_code, "was not checked" in result.stdout) == (0, True)
    assert "had no checksum" in shad.run("estimate", "auc").stderr
    assert sorted(shad.column("select female_kg from logbook")) == [10, 20]
