"""How many fishers stand behind each season of commercial records."""

from collections.abc import Sequence
from typing import NamedTuple

import polars as pl

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, fetch
from ...warehouse.dependencies import record_types_behind
from ...warehouse.exports.names import words_of
from ..method import SCOPE
from ..registry import METHODS
from ..view_reader import ViewReader

# The column `who` is the same for every row of one fisher, and empty where the row names no one.
FISHERS = pl.col("who").drop_nulls().n_unique()
_NO_ONE = {"", "unknown", "unk", "unnamed", "anon", "anonymous", "none", "a n", "na", "other", "various", "illegible"}


class Season(NamedTuple):
    """`used` is false where the view uses none of its records."""

    type: str
    species: str | None
    river: str | None
    series: str | None
    year: int | None
    used: bool


class Fishers:
    """The rows of the confidential record types, those in quarantine too, with who fished."""

    def __init__(self, connection: Connection, types: Sequence[RecordType], minimum: int) -> None:
        self.minimum, self.reader = minimum, ViewReader(connection)
        self.rows = {record_type.name: _read_rows(connection, record_type) for record_type in types}
        views = {view for method in METHODS.values() for view in method.views if self._read_by(view, method.name)}
        self._listed = {view: self.reader.records(view, ["species"]) for view in views}

    def _read_by(self, view: str, method: str) -> set[str]:
        return record_types_behind(view) & set(METHODS[method].record_types) & set(self.rows)

    def used_ids(self) -> pl.Series:
        """The records that any method uses."""
        ids = [listed["record_id"] for listed in self._listed.values()]
        return pl.concat([pl.Series(dtype=pl.String), *ids]).unique()

    def seasons(self, method: str, view: str) -> dict[Season, bool]:
        """Each season of the records behind one of a method's views, and whether it uses those of enough fishers."""
        seasons = {}
        for name in self._read_by(view, method):
            rows, listed = self.rows[name].select("record_id", "who", *SCOPE), self._listed[view]
            # A view may list a record under another species too, as a day on which none of that was caught.
            used = listed.join(rows.drop("species", strict=False) if "species" in listed else rows, on="record_id")
            counted = used.group_by(SCOPE).agg(FISHERS)
            unused = rows.select(SCOPE).unique().join(counted, on=SCOPE, how="anti", nulls_equal=True)
            seasons |= {Season(name, *row[:-1], used=True): row[-1] >= self.minimum for row in counted.iter_rows()}
            seasons |= {Season(name, *row, used=False): False for row in unused.iter_rows()}
        return seasons


def _read_rows(connection: Connection, record_type: RecordType) -> pl.DataFrame:
    rows = fetch(connection, f"FROM store.{record_type.name}_all WHERE outcome IN ('record', 'held', 'excluded')")
    fisher = record_type.commercial and record_type.commercial.fisher
    who = pl.lit(None, pl.String)
    if fisher and (written := rows[fisher].drop_nulls().unique().to_list()):
        who = pl.col(fisher).replace_strict(written, list(map(_identity, written)), return_dtype=pl.String)
    return rows.with_columns(who=who, series=pl.lit(record_type.series, pl.String))


def _identity(name: str) -> str | None:
    """J. Smith and SMITH, J are one fisher, and so are 7 and 007."""
    identity = " ".join(sorted(word.lstrip("0") or "0" for word in words_of(name.casefold())))
    return None if identity in _NO_ONE else identity
