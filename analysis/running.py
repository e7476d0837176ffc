"""Feeding methods from their views, and storing what they give."""

import math
import warnings
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import cache, partial

import polars as pl

from ..progress import Track, untracked
from ..schemas.settings import Settings
from ..warehouse.connection import Connection, fetch, insert, scalar
from ..warehouse.dependencies import lacks_records
from ..warehouse.meta import mark_current
from .method import Estimate, Inputs, Method, notes
from .quarantine_notes import with_quarantine_notes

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


def read_view(connection: Connection, name: str) -> pl.DataFrame:
    return fetch(connection, f"SELECT COLUMNS(lambda c: c <> 'record_ids') FROM {name} ORDER BY ALL")


def run_methods(
    connection: Connection, methods: Sequence[Method], settings: Settings, track: Track = untracked
) -> None:
    """Replace these methods' estimates. They must be in running order."""
    view = cache(partial(read_view, connection))
    for method in track(methods, "Estimating"):
        if method.after:
            view.cache_clear()  # its views read what has just been stored
        kept = connection.execute("DELETE FROM store.kept WHERE method = ? RETURNING name", [method.name]).fetchall()
        for (name,) in kept:
            connection.execute(f"DELETE FROM store.{name}")

        def keep(name: str, frame: pl.DataFrame, method: Method = method) -> None:
            connection.execute("INSERT INTO store.kept VALUES (?, ?)", [method.name, name])
            insert(connection, f"store.{name}", frame)

        has_data = not lacks_records(connection, method.views[0]) and view(method.views[0]).height
        results = _results(method, Inputs(view, settings, keep)) if has_data else []
        results = with_quarantine_notes(connection, method, results)
        connection.execute("DELETE FROM store.estimates WHERE method = ?", [method.name])
        frame = pl.DataFrame([asdict(_finite(each)) for each in results], schema=_SCHEMA, strict=False)
        insert(connection, "store.estimates", frame.with_columns(method=pl.lit(method.name)))
        mark_current(connection, method.name)


def _results(method: Method, inputs: Inputs) -> list[Estimate]:
    results: list[Estimate] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # a fit that is not to be trusted says so in its note
            for result in method.run(inputs):
                results.append(result)  # noqa: PERF402 - what came before a failure is kept
    except (OSError, MemoryError):
        raise
    except Exception as error:  # one method's failure must not cost the others their results
        results.append(Estimate("failed", note=f"the method failed: {type(error).__name__}: {error}"))
    return results


def _finite(estimate: Estimate) -> Estimate:
    numbers = {name: getattr(estimate, name) for name in _NUMBERS}
    finite = {name: float(x) if x is not None and math.isfinite(x) else None for name, x in numbers.items()}
    if finite["value"] is None and numbers["value"] is not None:
        return replace(
            estimate, **dict.fromkeys(_NUMBERS), note=notes("the result is not a finite number", estimate.note)
        )
    return replace(estimate, **finite)
