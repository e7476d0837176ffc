import pytest

DAY = "date,river,female_kg\n1985-04-0{},york,5\n"


@pytest.mark.slow
def test_own_views_survive_every_build_in_any_order_and_are_documented(shad):
    shad.write("sql/a_total.sql", "select sum(kg) as kg from z_days")
    shad.write(
        "sql/days.sql",
        "-- One day.\n-- @kg [kg]: Females\ncreate or replace view z_days as select female_kg as kg from logbook;",
    )
    shad.load("logbook", DAY.format(1))
    shad.load("logbook", DAY.format(2))
    assert shad.run("rebuild").exit_code == 0
    assert shad.column("from a_total") == [10]
    assert shad.rows("select meaning, unit, grain from dictionary where view = 'z_days'") == [
        {"meaning": "Females", "unit": "kg", "grain": "One day"}
    ]


def test_a_broken_or_writing_file_is_reported_and_blocks_nothing(shad):
    shad.write("sql/typo.sql", "select femail_kg from logbook")
    shad.write("sql/wipe.sql", "delete from store.logbook_rows")
    shad.write("sql/mine.sql", "create or replace view logbook as select 1")
    shad.write("sql/sound.sql", "select 'é' as letter".encode("utf-16"))
    shad.load("logbook", DAY.format(1))
    status = shad.run("status").stdout
    assert all(f"sql/{name}.sql is left out" in status for name in ("typo", "wipe", "mine"))
    assert shad.column("select female_kg from logbook") == [5]
    assert shad.column("from sound") == ["é"]


def test_a_removed_file_takes_its_view_with_it(shad):
    path = shad.write("sql/mine.sql", "select 1 as one")
    shad.load("logbook", DAY.format(1))
    path.unlink()
    shad.load("logbook", DAY.format(2))
    assert shad.rows("from duckdb_views() where view_name = 'mine'") == []
