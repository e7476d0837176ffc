import json
import os
import subprocess
import sys

import duckdb
import pytest

from shadbook import ShadbookError
from shadbook.analysis.registry import METHODS
from shadbook.warehouse.connection import open_for_reading
from shadbook.warehouse.dependencies import lacks_records

OLD_CLIENT = """
import duckdb, json, sys
assert duckdb.__version__.startswith("1.")
client = duckdb.connect(sys.argv[1], read_only=True)
client.execute('set enable_progress_bar = false')
views = client.sql("select view_name from duckdb_views() where schema_name = 'main' and not internal").fetchall()
rows = {name: client.sql(f'select count(*) from "{name}"').fetchone()[0] for (name,) in views}
comments = client.sql("select count(comment) from duckdb_columns() where schema_name = 'main'").fetchone()[0]
print(json.dumps([rows, comments]))
"""


def test_every_view_and_column_has_a_comment(shad):
    ours = "schema_name = 'main' and database_name = 'warehouse' and comment is null"
    assert shad.rows(f"select view_name from duckdb_views() where {ours}") == []
    assert shad.rows(f"select table_name, column_name from duckdb_columns() where {ours}") == []
    assert shad.rows("select meaning, unit from dictionary where view = 'logbook' and \"column\" = 'female_kg'") == [
        {"meaning": "Weight of females (roe shad) caught", "unit": "kg"}
    ]


def test_the_warehouse_opens_whole_in_a_duckdb_1_client(synthetic):
    if not (folder := os.environ.get("SHADBOOK_TEST_DUCKDB_1")):
        pytest.skip("set SHADBOOK_TEST_DUCKDB_1 to a folder with DuckDB 1.x installed in it, as .ci/run does")
    # -S leaves out site-packages, and with it Shadbook.
    command = [sys.executable, "-S", "-c", OLD_CLIENT, synthetic.root / "warehouse.duckdb"]
    done = subprocess.run(command, env=os.environ | {"PYTHONPATH": folder}, capture_output=True, text=True)
    assert done.stderr == ""
    rows, comments = json.loads(done.stdout)
    views = synthetic.column("select distinct view from dictionary")
    counts = synthetic.rows(" union all ".join(f"select '{name}' as name, count(*) as n from {name}" for name in views))
    assert rows == {row["name"]: row["n"] for row in counts}
    assert [comments] == synthetic.column("select count(*) from dictionary")


def test_no_method_fails_on_either_demo_and_no_estimate_is_given_twice(published, synthetic):
    for demo in (published, synthetic):
        assert demo.rows("select method, note from estimates where note like '% failed: %'") == []
        assert demo.rows("select method from estimates where value is null and note is null") == []
        identity = "method, quantity, species, river, series, year, stratum"
        assert demo.rows(f"select {identity} from estimates group by all having count(*) > 1") == []


def test_a_newer_warehouse_is_refused(shad):
    with duckdb.connect(shad.root / "warehouse.duckdb") as connection:
        connection.execute("update store.meta set value = '99' where key = 'format'")
    with pytest.raises(ShadbookError, match="format 99, newer"):
        shad.rows("select 1")
    with pytest.raises(ShadbookError, match="format 99, newer"):
        shad.project.estimate("auc")


def test_a_view_that_is_passed_over_for_lack_of_records_has_no_rows(published):
    with open_for_reading(published.root / "warehouse.duckdb") as connection:
        queries = [f"from {method.views[0]}" for method in METHODS.values()]
        passed_over = [sql for sql in queries if lacks_records(connection, sql)]
        assert "from daily_cpue" in passed_over
        assert [sql for sql in passed_over if connection.execute(sql).fetchall()] == []
