"""The file that a rule is drafted for, and what the columns of one of its tables hold."""

import re
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property

import polars as pl

from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from ..reading.cells.markers import MISSING
from ..reading.layout.column_sources import name_for_map
from ..reading.layout.columns import ColumnMapping, map_columns
from ..reading.layout.find_table import SourceTable, find_tables
from ..reading.layout.header import Heading, KnownHeaders

_MOST_VALUES = 5000


@dataclass(frozen=True)
class FileToDraft:
    """`name` is the file's path as a rule's `files` would give it."""

    data: bytes
    name: str
    settings: Settings
    today: date

    def sample(self, record_type: RecordType, options: SourceOptions) -> "Sample":
        tables, _ = find_tables(self.data, KnownHeaders(record_type, options, self.settings))
        return Sample(self, tables[0])


@dataclass(frozen=True)
class Sample:
    """One table of the file, as some options read it."""

    file: FileToDraft
    table: SourceTable

    @property
    def record_type(self) -> RecordType:
        return self.table.record_type

    @property
    def mapping(self) -> ColumnMapping:
        return self.table.mapping

    @property
    def given(self) -> set[str]:
        """The fields that have a column or a fixed value."""
        return set(self.mapping.entries[0])

    @cached_property
    def cells(self) -> pl.DataFrame:
        """The lines below the header, trimmed, with null for every way of writing no value."""
        grid = self.table.grid
        below = grid.cells.filter(pl.col("line") > max(self.table.header.lines))
        return below.select("line", *(blank_as_null(pl.col(key)).alias(key) for key in grid.columns))

    @cached_property
    def spare(self) -> list[Heading]:
        """The named columns that hold something and give no field."""
        return [heading for heading in self.mapping.unused if heading.label and len(self.filled(heading))]

    def remapped(self, options: SourceOptions) -> "Sample":
        """The same cells under other options, without reading the file again."""
        table = self.table
        mapping = map_columns(table.grid, table.header, self.record_type, options, self.file.settings)
        return Sample(
            self.file, replace(table, mapping=mapping, known_headers=replace(table.known_headers, options=options))
        )

    def name_of(self, heading: Heading) -> str:
        return name_for_map(self.table.header, heading)

    def headings_of(self, *names: str) -> list[Heading]:
        by_key = {heading.key: heading for heading in self.table.header.headings}
        return [by_key[key] for key in self.mapping.columns(*names)]

    def filled(self, heading: Heading) -> pl.Series:
        return self.cells[heading.key].drop_nulls()

    def values(self, heading: Heading) -> list[str]:
        """Its distinct texts, in order."""
        return self.filled(heading).unique(maintain_order=True).head(_MOST_VALUES).to_list()

    def numbers(self, heading: Heading) -> pl.Series:
        return as_numbers(self.filled(heading))


def blank_as_null(text: pl.Expr) -> pl.Expr:
    trimmed = text.str.strip_chars()
    return pl.when(~trimmed.str.contains(f"(?i)^(?:{MISSING.pattern})$")).then(trimmed)


def as_numbers(texts: pl.Series) -> pl.Series:
    """A column's numbers, or none unless nearly all of its texts are numbers."""
    numbers = texts.str.replace_all(r",(\d{3})", "${1}").str.replace(",", ".").cast(pl.Float64, strict=False)
    numbers = numbers.filter(numbers.is_finite())
    return numbers if len(numbers) >= 0.8 * len(texts) else numbers.clear()


def words(label: str) -> list[str]:
    """A name's words in lower case: "FinalAge" and "final_age" both give final and age."""
    return re.findall(r"[^\W\d_]+|\d+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", label).replace("#", " no ").lower())


def listed(names: list[str], most: int = 6) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
