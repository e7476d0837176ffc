"""What may be published. A view or column is left out unless it is allowed here."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import polars as pl

from ...errors import ShadbookError
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ..connection import Connection
from ..records import rows_table
from .tables import ExportTable, read_table

PEOPLE = [
    (record_type, field.name) for record_type in RECORD_TYPES.values() for field in record_type.fields if field.person
]
# Not record_id: it is a digest of the key, so a guessed name could be tested against it.
_ADDED = ("year", "fished", "illegible")
_ESTIMATE = "method quantity species river series year stratum value se lower upper n note current"
_OF_PEOPLE = (pl.col("method") == "fisher_deviation") | (
    (pl.col("method") == "reader_agreement") & pl.col("series").ne_missing("increments")
)
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+|[^\W\d_A-Za-z]+")
_CODES = {
    code
    for record_type in RECORD_TYPES.values()
    for field in record_type.fields
    if field.vocabulary
    for code in field.vocabulary.codes
}


@dataclass
class Names:
    """The people in a project's rows, to be kept out of the free text that is published: a set called smith-14, say.

    `withheld` gives such a text the same stand-in wherever it is, so that tables still join.
    """

    whole: set[str]
    parts: set[str]
    withheld: dict[str, str]

    def withhold(self, rows: pl.DataFrame, ids: Iterable[str], others: Iterable[str]) -> pl.DataFrame:
        """In `ids` a surname alone is enough; in `others`, which are codes and prose, it takes the whole name."""
        sought = dict.fromkeys(ids, self.whole | self.parts) | dict.fromkeys(others, self.whole)
        for column, names in sought.items() if self.whole else ():
            for text in rows[column].drop_nulls().unique().sort():
                if text not in _CODES and _holds(text, names):
                    self.withheld.setdefault(text, f"withheld_{len(self.withheld) + 1}")
        return rows.with_columns(pl.col(list(sought)).replace(self.withheld)) if self.withheld else rows


def _words(text: str) -> list[str]:
    if not text.isascii():
        text = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return [word.casefold() for word in _WORD.findall(text)]


def _holds(text: str, names: set[str]) -> bool:
    words = _words(text)
    return any("".join(words[start:end]) in names for end in range(len(words) + 1) for start in range(end))


def names_in(connection: Connection) -> Names:
    """Rows in quarantine count too. A number or a pair of initials names no one, and would match at random."""
    query = " UNION ".join(f"SELECT {name} FROM {rows_table(record_type)}" for record_type, name in PEOPLE)
    people = [_words(name) for (name,) in connection.execute(query).fetchall() if name]
    ordinary = {*(name for _, name in PEOPLE), *(word for code in _CODES for word in code.split("_"))}
    whole = {"".join(words) for words in people if sum(len(word) for word in words if word.isalpha()) > 2}
    parts = {word for words in people for word in words if word.isalpha() and len(word) > 2}
    return Names(whole - ordinary, parts - ordinary, {})


def public_tables(connection: Connection, views: Sequence[str], names: Names) -> list[ExportTable]:
    """These views, or all that may be published and have rows. Rows are sorted by what is shown, to betray no more."""
    allowed = [*RECORD_TYPES, "estimates"]
    if refused := [name for name in views if name not in allowed]:
        raise ShadbookError(f"{refused[0]} cannot be in a public export. These can: {', '.join(allowed)}.")
    tables = [
        _records(connection, RECORD_TYPES[name], names) if name in RECORD_TYPES else _estimates(connection, names)
        for name in allowed
        if name in views or not views
    ]
    return [replace(table, rows=table.rows.sort(table.rows.columns)) for table in tables if views or table.rows.height]


def _records(connection: Connection, record_type: RecordType, names: Names) -> ExportTable:
    fields = [field for field in record_type.fields if not field.confidential]
    shown = {*(field.name for field in fields), *_ADDED}
    table = read_table(
        connection, record_type.name, [name for name in connection.table(record_type.name).columns if name in shown]
    )
    rows = table.rows
    for column in [field.name for field in fields if field.renumbered]:
        rows = rows.sort(name for name in rows.columns if name != column)
        first_row = pl.int_range(pl.len()).min().over(column)
        rows = rows.with_columns(
            pl.when(pl.col(column).is_not_null()).then(first_row + 1).cast(pl.String).alias(column)
        )
    ids = [field.name for field in fields if field.data_type in ("id", "text")]
    return replace(table, rows=names.withhold(rows, ids, [field.name for field in fields if field.data_type == "code"]))


def _estimates(connection: Connection, names: Names) -> ExportTable:
    table = read_table(connection, "estimates", _ESTIMATE.split())
    rows = names.withhold(table.rows.filter(~_OF_PEOPLE), (), ("species", "river", "series", "stratum", "note"))
    return replace(table, rows=rows)
