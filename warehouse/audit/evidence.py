"""What each check reads from the warehouse."""

from dataclasses import dataclass, field
from typing import Any

import duckdb

from ..connection import Connection, dicts
from ..dependencies import reads_estimates
from .checks import Check

PLACE = ("type", "species", "river", "year", "subject")
MOST_ROWS = 1000  # of one of a project's own checks
_DERIVED = {"estimates", "audit", "expectation_failures"}

Row = dict[str, Any]


@dataclass(frozen=True)
class Evidence:
    """`values` are judged. In a built-in check each has its row; in a project's own, one value counts the rows."""

    values: list[float] = field(default_factory=list)
    rows: list[Row] = field(default_factory=list)
    crash: str | None = None


def gather(connection: Connection, check: Check) -> Evidence:
    try:
        return _built_in(connection, check.name) if check.sql is None else _own(connection, check.sql)
    except (duckdb.FatalException, duckdb.OutOfMemoryException):
        raise
    except (duckdb.Error, ValueError) as error:
        return Evidence(crash=str(error).splitlines()[0])


def _built_in(connection: Connection, name: str) -> Evidence:
    # Rounded, so that the order of a sum cannot tip a figure over its limit. An empty value would pass any range.
    query = f"SELECT * REPLACE (round(observed::DOUBLE, 6) AS observed) FROM store.check_{name} WHERE observed NOTNULL"
    rows = dicts(connection, f"{query} ORDER BY ALL")
    return Evidence([row["observed"] for row in rows], [_placed(row) for row in rows])


def _placed(row: Row) -> Row:
    place = " ".join(str(row[name]) for name in PLACE if row.get(name) is not None)
    records = sorted(row.get("record_ids") or [])
    more = f" (the worst of {len(records)})" if len(records) > 1 and row["type"] != "age_composition" else ""
    return row | {"message": f"{place}: {row['message']}{more}.", "record_ids": " ".join(records) or None}


def _own(connection: Connection, sql: str) -> Evidence:
    if [statement.type for statement in connection.extract_statements(sql)] != [duckdb.StatementType.SELECT]:
        raise ValueError("its sql must be one SELECT")
    if _reads_results(connection, sql):
        raise ValueError("it reads estimates or the audit, which are being made as it runs; a check reads records")
    # The query is about to be wrapped in another, where its closing semicolon would be a fault.
    data = sql.encode()
    ends = (
        at for at, token in duckdb.tokenize(sql) if token == duckdb.token_type.operator and data[at:].startswith(b";")
    )
    result = connection.sql(data[: next(ends, None)].decode()).order("ALL").project("COLUMNS(*)::VARCHAR")
    rows = [_described(dict(zip(result.columns, row, strict=True))) for row in result.limit(MOST_ROWS).fetchall()]
    count = len(rows) if len(rows) < MOST_ROWS else result.aggregate("count(*)").fetchall()[0][0]
    if count > len(rows):
        rows.append({"message": f"{count - len(rows):,} more rows are not listed."})
    return Evidence([count], rows)


def _reads_results(connection: Connection, sql: str) -> bool:
    try:
        return bool(_DERIVED & {name.lower() for name in connection.get_table_names(sql)})
    except (duckdb.BinderException, duckdb.ParserException):  # as on some joins with USING, or a view of a file
        return reads_estimates(sql)


def _described(cells: dict[str, str | None]) -> Row:
    """Columns named like the audit's own fill them. With no `message`, the whole row is the message."""
    whole = ", ".join(f"{name} {'empty' if text is None else text}" for name, text in cells.items())
    return {name: cells.get(name) for name in PLACE} | {
        "year": _number(int, cells.get("year")),
        "observed": _number(float, cells.get("observed")),
        "message": cells.get("message") or whole,
        "record_ids": cells.get("record_id"),
    }


def _number(number_type: type, text: str | None) -> float | None:
    try:
        number = number_type(text or "")
    except ValueError:
        return None
    return number if abs(number) < 2**63 else None
