"""Feeding methods from their views, and storing what they give."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import duckdb
import polars as pl

from ..errors import EstimatorError
from ..progress import Track, untracked
from ..schemas.settings import Settings
from ..warehouse.connection import Connection, insert, insert_rows, scalar
from ..warehouse.dependencies import lacks_records, view_inputs
from ..warehouse.meta import mark_current, mark_out_of_date
from ..warehouse.method_inputs import note_inputs, watched
from .accounting.accounts import Accounts
from .accounting.notes import Notes
from .accounting.storing import SetAside, store_account, store_set_aside
from .method import NUMERICAL_FAILURES, CannotEstimate, Estimate, Inputs, Method, notes
from .view_reader import ViewReader

# A full disk or a damaged warehouse is no bug in the method that met it.
_MACHINE_FAILURES = (MemoryError, duckdb.IOException, duckdb.FatalException, duckdb.OutOfMemoryException)
_NUMBERS = ("value", "se", "lower", "upper")
_SCHEMA = pl.Schema(
    [
        *((name, pl.String) for name in ("quantity", "note", "species", "river", "series", "stratum")),
        *((name, pl.Float64) for name in _NUMBERS),
        *((name, pl.Int64) for name in ("n", "year")),
    ]
)


def could_run(connection: Connection, method: Method) -> bool:
    """Whether the project has the records that it needs, whichever estimates have been run."""
    return all(
        not lacks_records(connection, rows) and scalar(connection, f"SELECT 1 FROM {rows} LIMIT 1")
        for rows in method.needs_rows or method.views[:1]
    )


def run_methods(
    connection: Connection, methods: Sequence[Method], settings: Settings, track: Track = untracked
) -> None:
    """Replace these methods' estimates. They must be in running order.

    A method with a bug, and any that reads it, is left with one `failed` row that is not current. The others are run
    all the same, and then EstimatorError is raised.
    """
    views = ViewReader(connection)
    accounts = Accounts(connection, views)
    account_notes = Notes(accounts)
    bugs: dict[str, Exception] = {}
    failed: set[str] = set()
    for method in track(methods, "Estimating"):
        views.forget_results()
        _delete_results(connection, method.name)
        if missing := sorted(failed.intersection(method.after)):
            reason = f"it needs {' and '.join(missing)}, which failed"
        else:
            try:
                read = {name for declared in method.views for name in view_inputs(declared)}
                store_table = partial(_store_table, connection, method)
                inputs = Inputs(partial(_watched_view, views, read), watched(settings, read), store_table)
                if estimates := _estimates(connection, method, inputs, views):
                    store_account(connection, accounts, method)
                    _store_estimates(connection, method, account_notes.added_to(estimates, method, inputs))
            except _MACHINE_FAILURES:
                raise
            except Exception as bug:
                bugs[method.name], reason = bug, f"{type(bug).__name__}: {bug}"
            else:
                note_inputs(connection, method.name, read, method.after)
                mark_current(connection, method.name)
                continue
        failed.add(method.name)
        _delete_results(connection, method.name)
        _store_estimates(connection, method, [Estimate("failed", note=f"the method failed: {reason}")])
        mark_out_of_date(connection, method.name)
    if bugs:
        causes = list(bugs.values())
        cause = causes[0] if len(causes) == 1 else ExceptionGroup("several methods failed", causes)
        raise EstimatorError(f"A bug in the code, not a fault of the data, stopped {', '.join(bugs)}.") from cause


def forget_method(connection: Connection, name: str) -> None:
    """Remove all results of a method that no longer exists, which nothing could bring up to date."""
    _delete_results(connection, name)
    connection.execute("DELETE FROM store.derived WHERE name = ?", [name])


def _watched_view(views: ViewReader, read: set[str], name: str) -> pl.DataFrame:
    read |= view_inputs(name)
    return views.rows(name)


def _estimates(connection: Connection, method: Method, inputs: Inputs, views: ViewReader) -> list[Estimate]:
    if lacks_records(connection, method.views[0]) or inputs.view(method.views[0]).is_empty():
        return []
    estimates: list[Estimate] = []
    set_aside: list[SetAside] = []
    inputs = replace(inputs, leave_out=lambda *call, **options: set_aside.append(SetAside(*call, **options)))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a fit that is not to be trusted says so in its note
            for estimate in method.run(inputs):
                estimates.append(estimate)  # noqa: PERF402 - what came before a failure is kept
    except (CannotEstimate, *NUMERICAL_FAILURES) as error:
        estimates.append(Estimate("failed", note=f"the method failed: {type(error).__name__}: {error}"))
    store_set_aside(connection, views, method, set_aside)
    return estimates


def _store_estimates(connection: Connection, method: Method, estimates: list[Estimate]) -> None:
    frame = pl.DataFrame([vars(_finite(estimate)) for estimate in estimates], schema=_SCHEMA, strict=False)
    insert(connection, "store.estimates", frame.with_columns(method=pl.lit(method.name)))
    indices = [(index, None) if isinstance(index, str) else index for index in method.indices]
    insert_rows(connection, "store.indices", [(method.name, *index) for index in indices])


def _store_table(connection: Connection, method: Method, name: str, frame: pl.DataFrame) -> None:
    insert(connection, f"store.{name}", frame)
    connection.execute("INSERT INTO store.kept VALUES (?, ?)", [method.name, name])


def _delete_results(connection: Connection, name: str) -> None:
    for (table,) in connection.execute("DELETE FROM store.kept WHERE method = ? RETURNING name", [name]).fetchall():
        connection.execute(f"DELETE FROM store.{table}")
    for table in ("estimates", "indices", "accounts", "set_aside", "method_inputs"):
        connection.execute(f"DELETE FROM store.{table} WHERE method = ?", [name])


def _finite(estimate: Estimate) -> Estimate:
    numbers = {name: getattr(estimate, name) for name in _NUMBERS}
    finite = {name: float(x) if x is not None and math.isfinite(x) else None for name, x in numbers.items()}
    if finite["value"] is None and numbers["value"] is not None:
        return replace(
            estimate, **dict.fromkeys(_NUMBERS), note=notes("the result is not a finite number", estimate.note)
        )
    return replace(estimate, **finite)
