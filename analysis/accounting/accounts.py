"""What a method did with each record of its record types.

A record is used if one of the method's views lists it in `record_ids` and gives no reason against it. Every other
record is left out, so none can go missing. The reason is that of the view's "Left out" query, of the method's call to
`Inputs.leave_out`, or of the record itself: it is in quarantine, excluded, not fished or illegible.
"""

from collections.abc import Iterable, Sequence

import polars as pl

from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, fetch, scalar
from ...warehouse.dependencies import lacks_records, record_types_behind
from ...warehouse.layout import shipped_views
from ..method import SCOPE, Method
from ..view_reader import ViewReader
from .records import read_records, series_of

# Where a record has several, the first prevails. "assumed" marks a remark on a record that is used.
TREATMENT = pl.Enum(["used", "left_out", "not_needed", "assumed"])
_ENTRY = pl.Schema(
    {"record_id": pl.String, "species": pl.String, "river": pl.String, "series": pl.String, "year": pl.Int64}
    | {"treatment": TREATMENT, "reason": pl.String}
)
_TYPED_ENTRY = pl.Schema({**_ENTRY, "type": pl.String})
_USED, _ASSUMED = pl.col("treatment") == "used", pl.col("treatment") == "assumed"
_INCOMPLETE = "a sum of several rows, of which one is blank or in quarantine, so it may be too low"
SERIES = {record_type.series for record_type in RECORD_TYPES.values()} - {None}


class Accounts:
    """Reads each record type and view once."""

    def __init__(self, connection: Connection, reader: ViewReader) -> None:
        self._connection, self._reader = connection, reader
        self._records: dict[str, pl.DataFrame] = {}
        self._views: dict[str, tuple[pl.DataFrame, pl.DataFrame]] = {}
        self._series: dict[str, set[str]] = {}
        self._entries: dict[tuple, pl.DataFrame] = {}

    def key(self, method: Method, views: Iterable[str]) -> tuple:
        """Equal for methods that do the same with the same records, as the run indices do."""
        own = scalar(self._connection, "SELECT min(method) FROM store.set_aside WHERE method = ?", [method.name])
        return tuple(sorted(views)), method.record_types, own

    def series(self, views: Sequence[str]) -> set[str]:
        """The series that these views keep apart."""
        for view in set(views) - self._series.keys():
            rows = pl.DataFrame() if lacks_records(self._connection, view) else self._reader.rows(view)
            self._series[view] = set(rows["series"].unique()) if "series" in rows.columns else set()
        return {name for view in views for name in self._series[view]}

    def entries(self, method: Method, views: Sequence[str]) -> pl.DataFrame:
        """A row for each record behind these views, in each species and series; and one for each assumption."""
        if not method.record_types:
            return pl.DataFrame(schema=_TYPED_ENTRY)
        if (key := self.key(method, views)) not in self._entries:
            self._entries[key] = self._read_entries(method, views)
        return self._entries[key]

    def _read_entries(self, method: Method, views: Sequence[str]) -> pl.DataFrame:
        views = [view for view in views if _types_read(method, [view]) and not lacks_records(self._connection, view)]
        if not views:
            return pl.DataFrame(schema=_TYPED_ENTRY)
        by_series = bool(self.series(views) & SERIES)
        records = pl.concat(
            self._of_type(name).with_columns(
                series=pl.lit(series_of(RECORD_TYPES[name]) if by_series else None, pl.String)
            )
            for name in _types_read(method, views)
        )
        stated = pl.concat(self._stated(method, view) for view in views)
        return _with_assumptions(_settled(_completed(stated, records)), records)

    def _of_type(self, name: str) -> pl.DataFrame:
        if name not in self._records:
            self._records[name] = read_records(self._connection, RECORD_TYPES[name])
        return self._records[name]

    def _stated(self, method: Method, view: str) -> pl.DataFrame:
        """What one view says of records. A reason given `unless_listed` is for those of which it says nothing else."""
        if view not in self._views:
            self._views[view] = _read_view(self._connection, self._reader, view)
        listed, given = self._views[view]
        dropped = fetch(self._connection, "FROM store.set_aside WHERE method = ? AND view = ?", [method.name, view])
        given = pl.concat([given, _as_entries(dropped, unless_listed=pl.Boolean())])
        fallback = pl.col("unless_listed").fill_null(False)
        stated = _explained(listed, given.filter(~fallback))
        return pl.concat([stated, _as_entries(given.filter(fallback).join(stated, on="record_id", how="anti"))])


def _read_view(connection: Connection, reader: ViewReader, view: str) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The records that a view lists, and the reasons that it gives."""
    listed = reader.records(view, SCOPE).with_columns(treatment=pl.lit("used"))
    sql = next(shipped.left_out for shipped in shipped_views() if shipped.name == view)
    reasons = fetch(connection, f"FROM ({sql}\n) WHERE reason IS NOT NULL") if sql else listed.clear()
    return _as_entries(listed), _as_entries(reasons, unless_listed=pl.Boolean())


def listed_records(connection: Connection, view: str, columns: Iterable[str], among: str | None = None) -> pl.DataFrame:
    """Each `record_id` that a view lists, with those of `columns` that it has. `among` is a query for some ids."""
    has = connection.sql(f"FROM {view}").columns
    ids = "unnest(record_ids)" if "record_ids" in has else "record_id" if "record_id" in has else "NULL::VARCHAR"
    select = ", ".join([f"{ids} AS record_id", *(f'"{column}"' for column in columns if column in has)])
    only = f"IN ({among})" if among else "IS NOT NULL"
    return fetch(connection, f"SELECT DISTINCT * FROM (SELECT {select} FROM {view}) WHERE record_id {only}")


def counted_once(entries: pl.DataFrame) -> pl.DataFrame:
    """Each record once for a species, and as used if any series used it. The series "all" repeats the others."""
    accounted = _without_vaguer(entries.filter(~_ASSUMED), "species", ["record_id"])
    repeats = pl.col("series").str.ends_with("all")
    return accounted.sort("treatment", repeats, "series", "reason", "river", "year", nulls_last=True).unique(
        ["species", "record_id"], keep="first"
    )


def _types_read(method: Method, views: Sequence[str]) -> list[str]:
    return [name for name in method.record_types if any(name in record_types_behind(view) for view in views)]


def _as_entries(rows: pl.DataFrame, **more: pl.DataType) -> pl.DataFrame:
    return rows.select(
        (pl.col(name) if name in rows.columns else pl.lit(None)).cast(dtype).alias(name)
        for name, dtype in {**_ENTRY, **more}.items()
    )


def _explained(listed: pl.DataFrame, reasons: pl.DataFrame) -> pl.DataFrame:
    """One view's entries. A reason that names no species or series holds for each in which the record is listed."""
    reasons = reasons.with_row_index()
    against = reasons.join(listed, on="record_id", suffix="_listed").filter(
        pl.col(label).is_null() | (pl.col(label) == pl.col(f"{label}_listed")) for label in ("species", "series")
    )
    against = against.with_columns(pl.coalesce(f"{label}_listed", label).alias(label) for label in SCOPE)
    used = listed.join(against.filter(~_ASSUMED), on=["record_id", *SCOPE], how="anti", nulls_equal=True)
    unlisted = reasons.join(against, on="index", how="anti").filter(~_ASSUMED)
    return pl.concat(part.select(_ENTRY.names()) for part in (used, against, unlisted))


def _completed(stated: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    """Add the records of which no view says anything, and take from each record the labels and reason that it lacks."""
    state, treatment = pl.col("state"), pl.col("treatment")
    entries = records.join(stated, on="record_id", how="left", suffix="_stated")
    reason = (
        pl.when(treatment.is_in(["used", "not_needed", "assumed"]))
        .then("reason")
        .when(state == "held")
        .then(pl.lit("in quarantine"))
        .when(state == "excluded")
        .then(pl.lit("excluded by a correction"))
        .when(treatment.is_not_null())
        .then("reason")
        .when(~pl.col("fished"))
        .then(pl.lit("no fishing"))
        .when("illegible")
        .then(pl.lit("illegible"))
        .otherwise(pl.lit("without the values that this method needs"))
    )
    unstated = pl.when("fished").then(pl.lit("left_out", TREATMENT)).otherwise(pl.lit("not_needed", TREATMENT))
    return entries.with_columns(
        *(pl.coalesce(f"{label}_stated", label).alias(label) for label in SCOPE),
        reason=reason,
        treatment=treatment.fill_null(unstated),
    ).select(_TYPED_ENTRY.names())


def _settled(entries: pl.DataFrame) -> pl.DataFrame:
    """One entry for a record in each species and series, where views or reasons gave it several."""
    accounted = _without_vaguer(entries.filter(~_ASSUMED), "species", ["record_id"])
    accounted = _without_vaguer(accounted, "series", ["record_id", "species"])
    accounted = accounted.sort("treatment", "reason", "river", "year", nulls_last=True)
    return pl.concat([accounted.unique(["record_id", "species", "series"], keep="first"), entries.filter(_ASSUMED)])


def _without_vaguer(entries: pl.DataFrame, label: str, same: list[str]) -> pl.DataFrame:
    """Drop an entry that lacks the label if the record has another that gives it."""
    vague, precise = entries.filter(pl.col(label).is_null()), entries.filter(pl.col(label).is_not_null())
    return pl.concat([precise, vague.join(precise, on=same, how="anti", nulls_equal=True)])


def _with_assumptions(entries: pl.DataFrame, records: pl.DataFrame) -> pl.DataFrame:
    incomplete = entries.filter(_USED).join(records.filter("incomplete"), on="record_id", how="semi")
    remarks = incomplete.with_columns(treatment=pl.lit("assumed", TREATMENT), reason=pl.lit(_INCOMPLETE))
    return pl.concat([entries.filter(~_ASSUMED), pl.concat([entries.filter(_ASSUMED), remarks]).unique()])
