"""A file's cells as text, before any of them has a meaning."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import polars as pl

from ....errors import ShadbookError
from .size_limits import MAX_CELL_CHARACTERS

HEAD_LINES = 1000  # the header is looked for among these
_SAMPLE = 10_000
_LINE_COLUMNS = ("line", "width", "unclosed")

# What a workbook shows besides values. "no_year" and "no_day" are on a cell whose date format leaves that part out.
Mark = Literal["hidden_row", "hidden_column", "struck_out", "footnote", "comment", "no_year", "no_day"]
# `line` is null for a whole column, and `column` for a whole row. `text` is a comment's, or what was cut from the cell.
MARKS = pl.Schema({"line": pl.Int32(), "column": pl.Int32(), "mark": pl.String(), "text": pl.String()})
MERGED = pl.Schema(dict.fromkeys(("line", "column", "last_line", "last_column"), pl.Int32()))


@dataclass(frozen=True)
class Grid:
    """`cells` has the true `line` of each row, and a column of text for each of the file's, named "0", "1", ...

    Delimited text also has each row's `width` in cells, and `unclosed` where a quote never ends.
    """

    cells: pl.DataFrame
    sheet: str | None = None
    unread: tuple[str, ...] = ()  # the workbook's other sheets, where this one was asked for by name
    separator: str | None = None
    from_1904: bool = False  # the workbook counts its days from 1904
    header_line: int | None = None  # where the format itself names the columns
    may_hold_commas: bool = True
    notes: tuple[str, ...] = ()
    hidden: bool = False  # the workbook hides this sheet
    skipped: pl.DataFrame | None = None  # `SKIPPED`: lines that the format says are not data, which `cells` lacks
    problems: pl.DataFrame | None = None  # line, rule, message and severity of those known before any cell is read
    marks: pl.DataFrame | None = None  # `MARKS`, with columns numbered as in `cells`
    merged: pl.DataFrame | None = None  # `MERGED`: ranges that show the value of their first cell
    looked_up: dict[str, pl.Series] = field(default_factory=dict)  # by column: each row's line in the other table
    caption: str | None = None  # a title that is not one of the lines

    @property
    def columns(self) -> list[str]:
        return [name for name in self.cells.columns if name not in _LINE_COLUMNS]

    def place(self, line: int) -> str:
        return f"{'line' if self.separator else 'row'} {line}"

    def width_of(self, line: int) -> int:
        return self.cells["width"][self.cells["line"].search_sorted(line)] if self.separator else len(self.columns)

    @cached_property
    def _distinct(self) -> dict[str, pl.Series]:
        return {}

    def distinct(self, key: str) -> pl.Series:
        if key not in self._distinct:
            self._distinct[key] = distinct_texts(self.cells[key])
        return self._distinct[key]

    def where(self, key: str, test: Callable[[pl.Series], pl.Series]) -> pl.Expr:
        """Whether a column's cell meets a test, which is made just once of each distinct text."""
        distinct = self.distinct(key)
        met = distinct.filter(test(distinct))
        return pl.col(key).is_in(met.implode(), nulls_equal=True) if len(met) else pl.lit(False)

    def as_text(self) -> pl.Expr:
        """A whole row, for showing to a person."""
        separator = self.separator or ","
        cells = [pl.col(name).fill_null("") for name in self.columns]
        return pl.concat_str(cells, separator=separator).str.strip_chars_end(separator)

    def require_short_cells(self) -> None:
        if (
            max(size or 0 for size in self.cells.select(pl.col(self.columns).str.len_bytes().max()).row(0))
            <= MAX_CELL_CHARACTERS
        ):
            return
        too_long = pl.any_horizontal(pl.col(self.columns).str.len_chars() > MAX_CELL_CHARACTERS)
        if (line := self.cells.select(pl.col("line").filter(too_long).min()).item()) is not None:
            raise ShadbookError(
                f"{self.place(line)} has a cell past the limit of {MAX_CELL_CHARACTERS:,} characters. Shorten it."
            )


def cells_from_rows(lines: Sequence[int], rows: Sequence[Sequence[str | None]], width: int) -> pl.DataFrame:
    columns = {str(i): [row[i] or None if i < len(row) else None for row in rows] for i in range(width)}
    return pl.DataFrame({"line": lines} | columns, {"line": pl.Int32} | dict.fromkeys(columns, pl.String))


def distinct_texts(texts: pl.Series) -> pl.Series:
    """In no order. Dates, rivers and gears come in runs, and to pass over a run costs less than to hash it."""
    head = texts.head(_SAMPLE)
    if len(texts) > _SAMPLE and 10 * head.ne_missing(head.shift()).sum() < _SAMPLE:
        texts = texts.head(1).append(texts[1:].filter(texts[1:].ne_missing(texts[:-1])))
    return texts.unique()


def is_among(lines: pl.Series) -> pl.Expr:
    return pl.col("line").is_in(lines.implode())


def is_blank(text: pl.Expr) -> pl.Expr:
    return text.is_null() | (text.str.strip_chars() == "")
