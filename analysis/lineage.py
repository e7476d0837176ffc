"""The records behind an estimate."""

from collections.abc import Iterable
from functools import cache

import polars as pl

from ..schemas.settings import Settings
from ..warehouse.connection import Connection
from .accounting.accounts import SERIES, Accounts, counted_once, listed_records
from .method import SCOPE, Inputs, Method, Scope, values_of
from .scopes import parts_behind
from .view_reader import ViewReader


class Lineage:
    """Reads each input view once, however many estimates are asked about."""

    def __init__(self, connection: Connection, settings: Settings, among: str | None = None) -> None:
        """`among` is a query for the only record ids of interest."""
        views = ViewReader(connection)
        self._inputs = Inputs(views.rows, settings, store_table=lambda name, frame: None)
        self._accounts = Accounts(connection, views)
        self._listed = cache(lambda view: listed_records(connection, view, SCOPE, among))

    def records(self, method: Method, scope: Scope) -> set[str]:
        """The ids of the records that `method` read for an estimate of this species, river, series and year."""
        return {
            record_id
            for part in parts_behind(method, self._inputs, scope)
            for view in part.views
            for record_id in self._within(self._listed(view), (view,), part.scope)["record_id"]
        }

    def account(self, method: Method, scopes: Iterable[Scope]) -> dict[str, str | None]:
        """Each record in the scope of these estimates, with the reason that it is left out; None if any used it."""
        parts = {
            repr(part[1:]) + part.method.name: part
            for scope in scopes
            for part in parts_behind(method, self._inputs, scope)
        }
        entries = [
            self._within(self._accounts.entries(part.method, part.views), part.views, part.scope)
            for part in parts.values()
        ]
        if not entries:
            return {}
        once = counted_once(pl.concat(entries)).sort("treatment", "reason").unique("record_id", keep="first")
        return dict(once.select("record_id", "reason").iter_rows())

    def _within(self, rows: pl.DataFrame, views: tuple[str, ...], scope: Scope) -> pl.DataFrame:
        for label in set(SCOPE) & set(rows.columns):
            wanted = values_of(scope, label)
            # A series that the views do not have, such as "all", is made of those that they have.
            if wanted and (label != "series" or wanted <= self._accounts.series(views) | SERIES):
                rows = rows.filter(pl.col(label).is_in(wanted) | pl.col(label).is_null())
        return rows
