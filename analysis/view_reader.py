"""Reading the methods' views. Planning a view costs more than running it, so rows and record ids come in one query."""

from collections.abc import Iterable

import polars as pl

from ..warehouse.connection import Connection, fetch
from ..warehouse.dependencies import reads_table


class ViewReader:
    """Reads each view once."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._frames: dict[str, pl.DataFrame] = {}
        self._results = {"store.estimates"}

    def rows(self, view: str) -> pl.DataFrame:
        """In a fixed order, without `record_ids`."""
        return self._read(view).drop("record_ids", strict=False)

    def records(self, view: str, columns: Iterable[str]) -> pl.DataFrame:
        """Each `record_id` that the view lists, with those of `columns` that it has."""
        frame = self._read(view)
        kept = [name for name in columns if name in frame.columns and name != "record_id"]
        if "record_ids" in frame.columns:
            listed = frame.select(*kept, record_id="record_ids").explode("record_id")
        else:
            ids = pl.col("record_id") if "record_id" in frame.columns else pl.lit(None, pl.String)
            listed = frame.with_columns(record_id=ids)
        return listed.select("record_id", *kept).drop_nulls("record_id").unique()

    def forget_results(self) -> None:
        """Read again any view of estimates, or of a table that a method has filled."""
        kept = self._connection.execute("SELECT 'store.' || name FROM store.kept").fetchall()
        self._results.update(name for (name,) in kept)
        self._frames = {
            view: frame
            for view, frame in self._frames.items()
            if not any(reads_table(view, table) for table in self._results)
        }

    def _read(self, view: str) -> pl.DataFrame:
        if view not in self._frames:
            order = "COLUMNS(lambda c: c <> 'record_ids')"
            self._frames[view] = fetch(self._connection, f"FROM {view} ORDER BY {order}")
        return self._frames[view]
