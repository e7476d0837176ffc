import pytest

from shadbook import ShadbookError


@pytest.mark.parametrize(
    "query",
    [
        "with c as (copy (select 1) to '{file}') select 1",
        "with é as (select 'é'), c(a) AS NOT MATERIALIZED(/* why */COPY loads TO '{file}') select 1",
        "create temp table t as with c as (copy (select 1) to '{file}') select 1; select 1",
        "explain analyze with c as (copy (select 1) to '{file}') select 1",
        "from query('with c as (copy (select 1) to ''{file}'') select 1')",
        "from enable_profiling(save_location = '{file}', format = 'json'); select 1",
        "from enable_logging(storage = 'file', storage_path = '{folder}/log'); select 1",
        "pragma profiling_output = '{file}'; pragma enable_profiling = 'json'; select 1",
        "attach '{folder}/new.duckdb'; select 1",
        "export database '{folder}/dump'",
        "create secret s (type http, bearer_token 'x'); set secret_directory = '{folder}'; select 1",
    ],
)
def test_no_query_writes_a_file(shad, tmp_path, query):
    file = tmp_path / "mine.json"
    file.write_text("mine")
    with pytest.raises(ShadbookError):
        shad.project.query(query.format(file=file, folder=tmp_path))
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"mine.json": "mine"}


def test_a_query_reads_a_users_file_and_may_name_a_column_copy(shad):
    path = shad.write("mine.csv", "copy,n\nas (copy,3\n")
    query = f"with c as (select copy, (copy) as again, n from '{path}' where copy = 'as (copy') select n from c"
    assert shad.column(query) == [3]
