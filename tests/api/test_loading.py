import hashlib

import pytest

import shadbook
from shadbook import ShadbookError
from shadbook.api.records.load import load_incoming


def days(count):
    return "date,river,female_kg\n" + "".join(f"1985-04-{day:02},york,{day}\n" for day in range(1, count + 1))


def test_the_original_is_kept_byte_for_byte_under_its_digest(shad):
    data = days(2).replace("\n", "\r\n").encode()
    shad.load("logbook", data)
    assert (shad.root / "archive/originals" / f"{hashlib.sha256(data).hexdigest()}.csv").read_bytes() == data


def test_loading_a_file_twice_changes_nothing(shad, files_of):
    shad.load("logbook", days(3), "a.csv")
    before = files_of(shad.root)
    again = shad.load("logbook", days(3), "a.csv")
    assert (again.changed, again.rows_loaded) == (False, 3)
    assert files_of(shad.root) == before


@pytest.mark.slow
def test_changed_bytes_replace_the_sources_rows(shad):
    shad.load("logbook", days(10), "a.csv")
    shad.load("logbook", days(9), "a.csv")
    assert len(shad.rows("from logbook")) == 9
    assert shad.column("select rows_loaded from loads order by current") == [10, 9]


@pytest.mark.slow
def test_losing_more_than_a_tenth_needs_permission(shad):
    shad.load("logbook", days(10), "a.csv")
    with pytest.raises(ShadbookError, match="--allow-shrink"):
        shad.load("logbook", days(8), "a.csv")
    assert shad.load("logbook", days(8), "a.csv", allow_shrink=True).rows_loaded == 8


def test_files_that_share_a_name_are_two_sources(shad):
    shad.load("logbook", days(2), "york/log.csv")
    shad.load("logbook", days(2).replace("york", "james"), "james/log.csv")
    assert len(shad.rows("from logbook")) == 4


def test_one_unusable_file_refuses_them_all_and_changes_nothing(shad, files_of):
    files = [shad.write("good.csv", days(2)), shad.write("empty.csv", ""), shad.root / "absent.csv"]
    before = files_of(shad.root)
    result = shad.run("load", "logbook", *files)
    assert result.exit_code == 1
    assert "empty.csv" in result.stderr
    assert "absent.csv is not there" in result.stderr
    assert files_of(shad.root) == before


def test_strict_refuses_a_file_with_a_bad_row(shad, files_of):
    path = shad.write("a.csv", days(2) + "1985-04-09,york,-1\n")
    before = files_of(shad.root)
    result = shad.run("load", "logbook", path, "--strict")
    assert result.exit_code == 1
    assert 'a.csv line 4: female_kg "-1" is negative.' in result.stderr
    assert files_of(shad.root) == before


@pytest.mark.slow
def test_rebuild_from_the_archive_alone_gives_identical_views(shad, views_of, season):
    shad.settings("[adults]\nmicrofilm_factor = 2\n")
    shad.load("logbook", season(1985, 10, 20), "a.csv")
    shad.load("logbook", season(1985, 10, 30), "a.csv")
    shad.load(
        "logbook", "when,kg\n1985-04-01,1\n2/30/1985,2\n", map={"date": "when", "male_kg": "kg"}, set={"river": "james"}
    )
    shad.load("fish", "river,year,age\nyork,2000,5\nyork,2000,5\n")
    shad.project.estimate("auc")
    before = views_of(shad)
    for path in (*shad.root.glob("*.csv"), shad.root / "warehouse.duckdb", shad.root / "shadbook.toml"):
        path.unlink()
    assert "shadbook rebuild" in shad.run("status").stderr
    assert shad.run("rebuild").exit_code == 0
    assert views_of(shad) == before
    assert before["estimates"]
    assert "microfilm_factor = 2" in (shad.root / "shadbook.toml").read_text()


@pytest.mark.slow
def test_a_damaged_warehouse_is_made_again_by_the_next_write(shad):
    shad.load("logbook", days(2))
    shad.write("warehouse.duckdb", "not a database")
    assert "shadbook rebuild" in shad.run("sql", "select 1").stderr
    shad.load("logbook", days(3))
    assert len(shad.rows("from logbook")) == 3


@pytest.mark.slow
def test_estimates_say_when_the_data_has_moved_on(shad, season):
    shad.load("logbook", season(1985, 10, 20))
    assert shad.estimate("auc", quantity="index")[0]["current"]
    shad.load("logbook", season(1986, 10, 20))
    assert not shad.estimates("auc")[0]["current"]
    assert "Estimates are out of date" in shad.run("status").stdout


def test_synthetic_and_real_records_never_share_a_project(shad):
    shad.load("logbook", days(1))
    shad.settings("[project]\nsynthetic = true\n")
    with pytest.raises(ShadbookError, match="never share"):
        shad.load("logbook", days(2))


@pytest.mark.slow
def test_the_python_api_from_start_to_estimate(tmp_path, season):
    (tmp_path / "1985.csv").write_text(season(1985, 10, 20))
    shadbook.init(tmp_path / "project").load("logbook", tmp_path / "1985.csv")
    project = shadbook.open(str(tmp_path / "project"))
    assert project.query("select sum(female_kg) from logbook where river = ?", ["york"]).item() == 30
    assert project.query_pandas("select female_kg from logbook order by date")["female_kg"].tolist() == [10, 20]
    assert project.estimate("auc").filter(quantity="index")["value"].item() == pytest.approx(0.3)
    with pytest.raises(ShadbookError, match="already a Shadbook project"):
        shadbook.init(tmp_path / "project")
    with pytest.raises(ShadbookError, match="not a Shadbook project"):
        shadbook.open(tmp_path)


def test_a_sheet_that_no_load_reads_is_named(shad):
    import xlsxwriter

    with xlsxwriter.Workbook(shad.root / "lifts.xlsx") as book:
        for year in ("2020", "2021", "2022"):
            sheet = book.add_worksheet(year)
            sheet.write_row(0, 0, ["date", "count"])
            sheet.write_row(1, 0, [f"{year}-05-01", 1])
    shad.project.load("lift", shad.root / "lifts.xlsx", sheet="2020")
    (summary,) = shad.project.load("lift", shad.root / "lifts.xlsx", sheet="2021")
    assert summary.notes[-1] == "Sheets that no load reads: 2022."


@pytest.mark.slow
def test_a_change_of_source_rule_does_not_bring_back_a_withdrawn_file(shad):
    summary = shad.load("lift", "date,count\n2021-05-01,1\n", "incoming/lift/bad.csv")
    shad.run("withdraw", summary.load_id, "--reason", "Another dam's")
    shad.settings('[[source]]\ntype = "lift"\nfiles = "*.csv"\nmissing = ["-999"]\n')
    load_incoming(shad.root)
    assert shad.rows("from lift") == []
    shad.write("incoming/lift/bad.csv", "date,count\n2021-05-01,2\n")
    load_incoming(shad.root)
    assert shad.column("select count from lift") == [2]
