"""The Great Expectations suites in the project's expectations/ folder, each named for the view that it checks."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ...errors import ShadbookError, did_you_mean
from ...schemas.records import RECORD_TYPES
from ..connection import Connection, insert
from ..project_files import SUITES_FOLDER, stored_suites
from .evidence import MOST_ROWS, Row

_OF_THE_AUDIT = ("audit", "expectation_failures")
_IDENTIFYING = ("record_id", "species", "river", "year", "source_file", "source_line")
_NOT_SHOWN = ("column", "column_A", "column_B", "column_list", "batch_id", "result_format", "catch_exceptions")
# pandas runs a row condition as Python, and a project may have come from someone else.
_TEXT = re.compile(r"""'[^'\\]*'|"[^"\\]*\"""")
_HARMLESS = r"isna|notna|isnull|notnull|isin|between|str|len|contains|startswith|endswith|dt|year|month|day"
_CODE = re.compile(rf"@|__|\\|\.\s*+(?!\d|(?:{_HARMLESS})\b)|\b[fF][rR]?\"|\b[rR][fF]\"")


@dataclass(frozen=True)
class Suite:
    """`fault` says why it cannot be run."""

    view: str
    expectations: list[Any]
    fault: str | None = None

    @property
    def file(self) -> str:
        return f"{SUITES_FOLDER}/{self.view}.json"


def suites_in(connection: Connection) -> list[Suite]:
    views = [name for (name,) in connection.execute("SELECT DISTINCT view FROM dictionary").fetchall()]
    return [_suite(name, text, views) for name, text in stored_suites(connection).items()]


def _suite(name: str, text: str, views: list[str]) -> Suite:
    view = next((view for view in views if view.lower() == name.lower()), None)
    if view is None:
        return Suite(name, [], f"there is no view {name}.{did_you_mean(name, views)} Name the file for a view")
    if view in _OF_THE_AUDIT:
        return Suite(view, [], f"{view} is made by the audit, so cannot be checked by it")
    try:
        suite = json.loads(text)
    except json.JSONDecodeError as error:
        return Suite(view, [], f"it is not JSON: see line {error.lineno}, column {error.colno} ({error.msg})")
    if not (isinstance(suite, dict) and isinstance(suite.get("expectations"), list) and suite["expectations"]):
        return Suite(view, [], 'it has no list of "expectations". Save the suite with Great Expectations 1')
    if any(_CODE.search(_TEXT.sub('""', condition)) for condition in _conditions(suite)):
        return Suite(view, [], "a row_condition may compare columns and values, but may not call other code")
    return Suite(view, suite["expectations"])


def _conditions(value: object, *, within: bool = False) -> Iterator[str]:
    if isinstance(value, dict):
        for key, inner in value.items():
            yield from _conditions(inner, within=key in ("row_condition", "pass_through_filter"))
    elif isinstance(value, list):
        for inner in value:
            yield from _conditions(inner)
    elif within and isinstance(value, str):
        yield value


def suite_trial(connection: Connection, suite: Suite, path: Path) -> dict[str, Any]:
    """Write the view's rows to `path`, and give what `judge` needs; or else the verdict, where it has nothing to do."""
    from ..exports.tables import read_table

    if suite.fault:
        return {"crashed": suite.fault}
    try:
        rows = read_table(connection, suite.view).rows
    except ShadbookError as error:
        return {"crashed": str(error).splitlines()[0]}
    rows.write_parquet(path)
    return {"rows": str(path), "expectations": suite.expectations} if rows.height else {"no_data": True}


def suite_results(connection: Connection, suite: Suite, verdict: dict[str, Any], path: Path) -> Iterator[Row]:
    """A row of the audit for each expectation that failed or crashed. The rows that fail are stored."""
    if fault := verdict.get("crashed"):
        yield {"status": "crashed", "message": f"{suite.file} could not be run: {fault.rstrip('.')}."}
    elif verdict.get("no_data"):
        yield {"status": "no_data"}
    elif all(outcome.get("success") for outcome in verdict["outcomes"]):
        yield {"status": "passed"}
    for number, outcome in enumerate(verdict.get("outcomes", ()), start=1):
        if crash := outcome.get("crashed"):
            message = f"{suite.file}: expectation {number} could not be run: {crash.rstrip('.')}."
            yield {"status": "crashed", "message": message}
        elif not outcome["success"]:
            yield _failure(connection, suite.view, outcome, path)


def _failure(connection: Connection, view: str, outcome: dict[str, Any], path: Path) -> Row:
    import polars as pl

    stated = outcome["kwargs"]
    named = [stated.get(name) for name in ("column", "column_A", "column_B")] + list(stated.get("column_list") or ())
    subject = ", ".join(filter(None, named)) or None
    terms = ", ".join(f"{name} {json.dumps(value)}" for name, value in stated.items() if name not in _NOT_SHOWN)
    expectation = outcome["type"] + (f" ({terms})" if terms else "")
    place = f"{view}, {subject}" if subject else view
    finding = {"status": "failed", "type": view if view in RECORD_TYPES else None, "subject": subject}
    if not outcome["failed"]:
        found = f", as it is {outcome['observed']}" if outcome["observed"] else ""
        return finding | {"message": f"{place}: fails {expectation}{found}."}

    every = pl.read_parquet(path)
    rows = every[outcome["failed"]]
    cells = [pl.col(name).cast(pl.String) for name in dict.fromkeys(named) if name in rows.columns]
    numbers = {"year": pl.Int64, "source_line": pl.Int64}
    failures = rows.select(
        *(pl.col(name).cast(numbers.get(name, pl.String), strict=False) for name in _IDENTIFYING if name in rows),
        value=pl.concat_str(cells, separator=", ", ignore_nulls=True).replace("", None) if cells else None,
        view_row=pl.Series(outcome["failed"]) + 1,
    ).with_columns(view_name=pl.lit(view), expectation=pl.lit(expectation), field=pl.lit(subject, pl.String))
    insert(connection, "store.expectation_failures", failures)
    ids = failures["record_id"].drop_nulls().head(MOST_ROWS) if "record_id" in failures else ()
    count = f"{rows.height:,} of {every.height:,} rows fail{'s' * (rows.height == 1)}"
    return finding | {
        "observed": rows.height,
        "message": f"{place}: {count} {expectation}. The view expectation_failures lists them.",
        "record_ids": " ".join(ids) or None,
    }
