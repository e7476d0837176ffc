"""Running an analyst's query."""

import re
import secrets
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ...errors import ShadbookError
from ...warehouse.connection import Connection, literal
from ..folder import open_warehouse

# The warehouse is attached read-only; this keeps a query from writing anywhere else. A macro may come first.
_READING = {duckdb.StatementType.SELECT, duckdb.StatementType.CREATE}
_EXPLAIN = re.compile(r"\bexplain\b(\s+analy[sz]e\b|\s*\((?:analy[sz]e|format)[^)]*\))?", re.IGNORECASE)
_TOKEN = re.compile(rb"\w+|.", re.DOTALL)  # of a text or a quoted name, only the quote
_BARE_COLUMN = re.compile(r"(?<![.\"'])\bcolumn\b", re.IGNORECASE)
_RESERVED = "\nSQL reserves the word column. Write it in double quotes, or use the dictionary's column_name."
_COPY_BODY = re.compile(rb"\b(as|materialized)( \()+ copy\b")


@contextmanager
def querying(root: Path, sql: str) -> Iterator[Connection]:
    """A connection on which to run `sql`, if it only reads. A fault in the query becomes a refusal."""
    if sql.encode(errors="replace").decode() != sql:
        raise ShadbookError("The query is not UTF-8 text. Check the terminal's encoding.")
    spill = str(Path(tempfile.gettempdir(), f"shadbook-{secrets.token_hex(8)}"))
    with open_warehouse(root) as connection:
        # Profiling and logging write files, and a SELECT can turn them on. A large query spills to the system's folder.
        connection.execute(f"SET temp_directory = {literal(spill)}; SET lock_configuration = true")
        try:
            statement_types = [_statement_type(statement) for statement in connection.extract_statements(sql)]
            if (
                not statement_types
                or not set(statement_types) <= _READING
                or statement_types[-1] == duckdb.StatementType.CREATE
                or _copies_inside_with(sql)
            ):
                raise ShadbookError(
                    "The warehouse is read-only: give a SELECT. To change a value use shadbook correct; "
                    "to keep a view of your own, put it in the project's sql folder."
                )
            yield connection
        except duckdb.Error as error:
            is_reserved = isinstance(error, duckdb.ParserException) and _BARE_COLUMN.search(sql)
            raise ShadbookError(str(error) + (_RESERVED if is_reserved else "")) from None


def _copies_inside_with(sql: str) -> bool:
    """DuckDB calls `WITH c AS (COPY ... TO 'file') SELECT 1` a SELECT. A column named copy never stands just there."""
    text = sql.encode()
    starts = [at for at, token_type in duckdb.tokenize(sql) if token_type.name != "comment"]
    tokens = (_TOKEN.match(text, at) for at in starts)
    return bool(_COPY_BODY.search(b" ".join(token[0].lower() for token in tokens if token)))


def _statement_type(statement: duckdb.Statement) -> duckdb.StatementType:
    """DuckDB calls a query with a PIVOT several statements, as it does a COPY of one. The first word tells which."""
    if statement.type == duckdb.StatementType.EXPLAIN:  # with ANALYZE, it runs what it explains
        explained = _EXPLAIN.sub("", statement.query, count=1)
        return (
            _statement_type(duckdb.extract_statements(explained)[-1])
            if explained != statement.query
            else statement.type
        )
    if statement.type == duckdb.StatementType.MULTI:
        start = next(at for at, token_type in duckdb.tokenize(statement.query) if token_type.name != "comment")
        if statement.query.encode()[start:].lower().startswith((b"pivot", b"select", b"from", b"with", b"(")):
            return duckdb.StatementType.SELECT
    return statement.type
