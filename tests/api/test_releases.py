import json

import duckdb
import pytest


@pytest.fixture(scope="module")
def released(new_shad):
    shad = new_shad()
    for year in (1985, 1986):
        days = "".join(f"{year}-04-0{day},york,1,100,{kg}\n" for day, kg in ((1, 10), (3, 20)))
        shad.load("logbook", "date,river,nets,net_length_m,female_kg\n" + days, f"{year}.csv")
    lines = "1,1,1,1953-04-01,york,1,100,10\n1,1,2,1953-04-03,york,1,100,10\n"
    shad.load("microfilm", "reel,frame,line,date,river,nets,net_length_m,female_kg\n" + lines)
    assert shad.run("release", "first").exit_code == 0
    return shad


@pytest.fixture
def shad(new_shad, released):
    return new_shad(released)


def diff(shad, *names):
    return json.loads(shad.run("diff", *names, "--format", "json").stdout)


def aucs(difference):
    rows = (row for row in difference["estimates"] if (row["method"], row["quantity"]) == ("auc", "index"))
    return {row["year"]: row for row in rows}


def correct(shad):
    (record,) = shad.column("select record_id from logbook where date = '1985-04-03'")
    words = ("--record", record, "--field", "female_kg", "--value", "50", "--reason", "Misread", "--by", "Manager")
    assert shad.run("correct", *words).exit_code == 0
    return record


@pytest.mark.slow
def test_nothing_differs_straight_after_a_release_and_its_name_is_taken(shad):
    assert diff(shad, "first") == {"old": "first", "new": None, "causes": [], "records": [], "estimates": []}
    assert "already a release" in shad.run("release", "first").stderr
    assert "Did you mean first?" in shad.run("diff", "frist").stderr


@pytest.mark.slow
def test_diff_names_the_estimates_that_a_correction_moved_and_the_release_can_be_rebuilt(shad, tmp_path):
    record = correct(shad)
    difference = diff(shad, "first")
    (cause,) = difference["causes"]
    assert cause.startswith("Correction c") and cause.endswith("Misread")
    assert [(row["record_id"], row["values"], row["because"]) for row in difference["records"]] == [
        (record, "female_kg 20.0 to 50.0", [cause])
    ]
    (moved,) = aucs(difference).values()
    assert (moved["year"], moved["old"], moved["new"]) == (1985, pytest.approx(0.3), pytest.approx(0.6))
    assert all(row["because"] == [cause] for row in difference["estimates"])
    assert cause in shad.run("diff", "first").stdout

    result = shad.run("rebuild", "--as-of", "first", "-o", tmp_path / "first.duckdb")
    assert "come out as they were released" in result.stdout
    with duckdb.connect(tmp_path / "first.duckdb", read_only=True) as old:
        query = "select value from estimates where method = 'auc' and quantity = 'index' and year = 1985"
        assert old.execute(query).fetchall() == [(pytest.approx(0.3),)]


@pytest.mark.slow
def test_each_estimate_is_put_down_to_its_own_cause(shad, season):
    correct(shad)
    added = shad.load("logbook", season(1987, 5, 5))
    (withdrawn,) = shad.column("select load_id from loads where source_file = '1986.csv'")
    shad.run("withdraw", withdrawn, "--reason", "A draft")
    shad.settings("[project]\nname = 'York'\n[adults]\nmicrofilm_factor = 3.0\n")
    shad.run("release", "second")
    found = aucs(diff(shad, "first", "second"))
    assert {
        year: (row["change"], *(cause.split(":")[0][:10] for cause in row["because"])) for year, row in found.items()
    } == {
        1953: ("changed", "Settings"),
        1985: ("changed", "Correction"),
        1986: ("removed", "Withdrawal"),
        1987: ("added", f"Load {added.load_id}"[:10]),
    }
    assert found[1953]["because"] == ["Settings: adults.microfilm_factor = 3.0"]
    assert (found[1953]["old"], found[1953]["new"]) == pytest.approx((0.2 * 2.16, 0.2 * 3))


@pytest.mark.slow
def test_a_change_in_the_software_is_named_as_such(shad, monkeypatch, tmp_path):
    from dataclasses import replace

    from shadbook.analysis.registry import METHODS

    auc = METHODS["auc"]
    doubled = replace(
        auc, run=lambda inputs: [replace(each, value=each.value and 2 * each.value) for each in auc.run(inputs)]
    )
    monkeypatch.setitem(METHODS, "auc", doubled)
    shad.run("rebuild")
    found = aucs(diff(shad, "first"))
    assert found[1985]["new"] == pytest.approx(0.6)
    assert [cause.split(":")[0] for cause in found[1985]["because"]] == ["Software"]
    assert "come out otherwise" in shad.run("rebuild", "--as-of", "first", "-o", tmp_path / "first.duckdb").stderr
