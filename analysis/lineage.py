"""The records behind an estimate."""

from functools import cache, partial

import polars as pl

from ..schemas.settings import Settings
from ..warehouse.connection import Connection, fetch
from .method import Inputs, Method, Scope, Sources
from .registry import METHODS
from .running import read_view

SCOPE = ("species", "river", "series", "year")


class Lineage:
    """Reads each input view once, however many estimates are asked about."""

    def __init__(self, connection: Connection, settings: Settings, among: str | None = None) -> None:
        """`among` is a query for the only record ids of interest."""
        self._connection, self._among = connection, among
        self._inputs = Inputs(cache(partial(read_view, connection)), settings, store_table=lambda name, frame: None)
        self._views: dict[str, pl.DataFrame | None] = {}

    def records(self, method: Method, scope: Scope) -> set[str]:
        """The ids of the records that `method` read for an estimate of this species, river, series and year."""
        found: set[str] = set()
        for name, part in self._sources(method, {name: value for name, value in scope.items() if value is not None}):
            if name in method.after:
                found |= self.records(METHODS[name], part)
            elif (rows := self._view(name)) is not None:
                found.update(self._within(name, rows, part)["record_id"])
        return found

    def _sources(self, method: Method, scope: dict) -> Sources:
        if method.rivers and "river" in scope:
            rivers = _listed(scope["river"])
            scope["river"] = [part for river in rivers for part in method.rivers(self._inputs.settings, river)]
        if method.sources:
            return method.sources(self._inputs, scope)
        scope = {name: value for name, value in scope.items() if name not in method.pools}
        return [(name, scope) for name in (*method.views, *method.after)]

    def _within(self, view: str, rows: pl.DataFrame, scope: Scope) -> pl.DataFrame:
        for column in set(scope) & set(rows.columns):
            wanted = _listed(scope[column])
            # A series that the view does not have, such as "all", is made of those that it has.
            if column != "series" or set(wanted) <= self._series(view):
                rows = rows.filter(pl.col(column).is_in(wanted) | pl.col(column).is_null())
        return rows

    def _series(self, view: str) -> set[str]:
        name = f"(SELECT DISTINCT series FROM {view})"
        if name not in self._views:
            self._views[name] = fetch(self._connection, name)
        rows = self._views[name]
        return set() if rows is None else set(rows["series"])

    def _view(self, name: str) -> pl.DataFrame | None:
        if name not in self._views:
            columns = self._connection.sql(f"FROM {name}").columns
            ids = "unnest(record_ids)" if "record_ids" in columns else "record_id" if "record_id" in columns else None
            select = ", ".join([f"{ids} AS record_id", *(column for column in SCOPE if column in columns)])
            only = f"IN ({self._among})" if self._among else "IS NOT NULL"
            query = f"SELECT DISTINCT * FROM (SELECT {select} FROM {name}) WHERE record_id {only}"
            self._views[name] = fetch(self._connection, query) if ids else None
        return self._views[name]


def _listed(value: object) -> list:
    return value if isinstance(value, list) else [value]
