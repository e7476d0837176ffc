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

# The column `who` is the same for every row of one fisher, and empty where the row has no fisher who counts.
FISHERS = pl.col("who").drop_nulls().n_unique()
# A name with one of these words in it is a placeholder, however it goes on: Unknown 2, unk. fisher B.
_PLACEHOLDERS = {
    *("unknown", "unk", "unkn", "unnamed", "unidentified", "unrecorded", "anon", "anonymous"),
    *("none", "other", "others", "various", "illegible", "illeg", "ditto"),
}
# These are placeholders only alone or with a number, as Do and Na are surnames too.
_NO_ONE = {"n a", "na", "do", "same", "same as above", "no name", "not known", "not given", "not recorded"}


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

    def used(self, name: str) -> pl.DataFrame:
        """The records of a type that any method uses, as `_used_by` gives them."""
        nothing = pl.DataFrame(schema={"record_id": pl.String})
        return pl.concat(_used_by(listed, self.rows[name]) for listed in (nothing, *self._listed.values())).unique()

    def seasons(self, method: str, view: str) -> dict[Season, bool]:
        """Each season of the records behind one of a method's views, and whether it uses those of enough fishers."""
        seasons = {}
        for name in self._read_by(view, method):
            rows = self.rows[name]
            counted = _used_by(self._listed[view], rows).group_by(SCOPE).agg(FISHERS)
            unused = rows.select(SCOPE).unique().join(counted, on=SCOPE, how="anti", nulls_equal=True)
            seasons |= {Season(name, *row[:-1], used=True): row[-1] >= self.minimum for row in counted.iter_rows()}
            seasons |= {Season(name, *row, used=False): False for row in unused.iter_rows()}
        return seasons


def _used_by(listed: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """The record id, fisher and season of each row that a view lists.

    A view may list a record under another species too, as an `implied_zero`. No fisher stands behind that.
    """
    species = pl.col("species_listed" if "species" in listed else "species")
    implied = species.ne_missing(pl.col("species"))
    used = rows.select("record_id", "who", *SCOPE).join(listed, on="record_id", suffix="_listed")
    used = used.with_columns(species=species, who=pl.when(~implied).then("who"), implied_zero=implied)
    return used.select("record_id", "who", "implied_zero", *SCOPE)


def caught(record_type: RecordType) -> pl.Expr:
    """Whether a row has a catch above zero."""
    return pl.any_horizontal(pl.col(field.name) > 0 for field in record_type.fields if field.catch).fill_null(False)


def _read_rows(connection: Connection, record_type: RecordType) -> pl.DataFrame:
    rows = fetch(connection, f"FROM store.{record_type.name}_all WHERE outcome IN ('record', 'held', 'excluded')")
    fisher = record_type.commercial and record_type.commercial.fisher
    who = pl.lit(None, pl.String)
    if fisher and (written := rows[fisher].drop_nulls().unique().to_list()):
        who = pl.col(fisher).replace_strict(written, list(map(_identity, written)), return_dtype=pl.String)
        # Beside others who wrote only zeros, a season's catch is still one fisher's.
        rows = rows.with_columns(who=who)
        who = pl.when(caught(record_type).any().over("who", "species", "river", "year")).then("who")
    return rows.with_columns(who=who, series=pl.lit(record_type.series, pl.String))


def _identity(name: str) -> str | None:
    """J. Smith and SMITH, J are one fisher, and so are 7 and 007."""
    words = words_of(name.casefold())
    if _PLACEHOLDERS.intersection(words + words_of(name)) or " ".join(filter(str.isalpha, words)) in _NO_ONE:
        return None
    return " ".join(sorted(word.lstrip("0") or "0" for word in words)) or None
