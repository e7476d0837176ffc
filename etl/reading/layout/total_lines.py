"""Lines that add up other lines."""

import polars as pl

from ..formats.grid import is_blank
from .find_table import Table

_OF_WHAT = r"(?: (?:for|of|to|all) .*| \d{4}| \(.*\)| catch)?"
_SPAN = r"grand|page|frame|day|daily|week|weekly|month|monthly|season|year|annual|all \w+"
_SURELY = rf"(?i)^\W*(?:(?:{_SPAN}) )?(?:sub-?)?totals?{_OF_WHAT}\W*$"
TOTAL = rf"(?i)^\W*(?:(?:[\w./-]+ ){{0,3}}(?:sub-?)?totals?{_OF_WHAT}|sum|mean|average)\W*$"


def _names(table: Table) -> list[str]:
    """The columns that say what a row is of."""
    record_type = table.expected.record_type
    naming = [
        each.name for each in record_type.fields if each.data_type in ("id", "code") or each.name in record_type.key
    ]
    return [key for key in table.binding.columns(*naming) if key not in table.anchor]


def _says(pattern: str, keys: list[str]) -> pl.Expr:
    return pl.any_horizontal(pl.lit(False), *(pl.col(key).str.contains(pattern).fill_null(False) for key in keys))


def hints(table: Table) -> list[pl.Expr]:
    """Quick tests, one of which every total line with an ordinary date meets."""
    words = ["total", "sum", "mean", "average"]
    return [
        table.grid.where(key, lambda texts: texts.str.contains_any(words, ascii_case_insensitive=True))
        for key in _names(table)
    ]


def is_total(table: Table) -> pl.Expr:
    """A line with a date must say so plainly. On one with none, Sum or York total will do."""
    binding = table.binding
    undated = pl.any_horizontal(pl.lit(not table.anchor), *(is_blank(pl.col(key)) for key in table.anchor))
    outside_notes = [key for key in table.grid.columns if key not in table.remarks_columns]
    return (
        _says(_SURELY, _names(table))
        | _says(TOTAL, [*table.anchor, *binding.columns("month", "day")])
        | (undated & _says(TOTAL, outside_notes))
    )


def may_be_total(table: Table) -> pl.Expr:
    return _says(TOTAL, _names(table))


def is_on_a_page(table: Table) -> pl.Expr:
    """A transcribed total with a reel and frame is kept, to check that page's lines."""
    places = map(pl.col, table.binding.columns("reel", "frame"))
    placed = (~is_blank(text) & ~text.str.contains(TOTAL) for text in places)
    return pl.all_horizontal(pl.lit(table.expected.record_type.transcribed), *placed)
