import pytest

LOGBOOK = "date,river,fisher,female_kg\n1985-04-01,york,Ames,10\n1985-04-01,james,Boyd,20"

pytestmark = pytest.mark.slow


def to_do(shad):
    return "\n".join(shad.project.status()["to_do"])


def test_a_pivot_works_with_its_values_listed_and_is_told_to_list_them(shad):
    pivot = "pivot (select year, river, female_kg from logbook) on river {} using sum(female_kg)"
    shad.write("sql/listed.sql", pivot.format("in ('york', 'james')"))
    shad.write("sql/bare.sql", pivot.format(""))
    shad.write("sql/created.sql", "create view created as " + pivot.format(""))
    shad.load("logbook", LOGBOOK)
    assert shad.rows("from listed") == [{"year": 1985, "york": 10, "james": 20}]
    assert to_do(shad).count("its PIVOT must list their values") == 2


def test_a_relative_file_is_the_projects_wherever_that_is(shad, new_shad, tmp_path, monkeypatch):
    (tmp_path / "zone's.csv").write_text("zone\n99\n")
    monkeypatch.chdir(tmp_path)
    shad.write("sql/bare.sql", "-- Zones, é.\nselect zone from 'zone''s.csv' where 'a' is distinct from 'b.csv'")
    shad.write("sql/called.sql", "select zone from read_csv(['zone''s.csv', 'zone''s.csv'], delim = ',')")
    shad.load("logbook", LOGBOOK)
    assert "sql/bare.sql is left out" in to_do(shad)
    shad.write("zone's.csv", "zone\n1\n")
    shad.project.estimate("auc")
    moved = new_shad(shad)
    moved.write("zone's.csv", "zone\n2\n")
    assert (shad.column("from bare"), moved.column("from called")) == ([1], [2, 2])


def test_a_view_that_fails_only_when_read_is_reported_and_blocks_no_export(shad, tmp_path):
    shad.write("sql/numbers.sql", "select fisher::integer as number from logbook")
    shad.load("logbook", LOGBOOK)
    assert "The view numbers, from sql/, cannot be read" in to_do(shad)
    done = shad.project.export("csv", tmp_path / "out")
    assert done["counts"]["logbook"] == 2
    assert "The view numbers cannot be read" in done["remarks"][0]
