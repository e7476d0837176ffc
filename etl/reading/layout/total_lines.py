"""Find the lines that are totals of other lines."""

import polars as pl

from ....schemas.aliases import DATE_PARTS
from ..formats.grid import is_among, is_blank
from .find_table import SourceTable

TOTAL_WORDS = ["total", "sum", "mean", "average"]
_TOTAL_SUFFIX = r"(?: (?:for|of|to|all) .*| \d{4}| \(.*\)| catch)?"
_ALL = r"(?i)^\W*all(?: [a-z]+)?(?: combined)?\W*$"
_SPAN = r"grand|page|frame|day|daily|week|weekly|month|monthly|season|year|annual|all \w+"
_PLAIN_TOTAL = rf"(?i)^\W*(?:(?:{_SPAN}) )?(?:sub-?)?totals?{_TOTAL_SUFFIX}\W*$"
TOTAL = rf"(?i)^\W*(?:(?:[\w./-]+ ){{0,3}}(?:sub-?)?totals?{_TOTAL_SUFFIX}|sum|mean|average)\W*$"


def _label_columns(table: SourceTable) -> list[str]:
    """The columns of ids, codes and keys, where a total's label would stand."""
    record_type = table.record_type
    naming = [
        field.name for field in record_type.fields if field.data_type in ("id", "code") or field.name in record_type.key
    ]
    return [key for key in table.mapping.columns(*naming) if key not in table.date_or_number_column]


def _matches(pattern: str, keys: list[str]) -> pl.Expr:
    return pl.any_horizontal(pl.lit(False), *(pl.col(key).str.contains(pattern).fill_null(False) for key in keys))


def quick_tests(table: SourceTable) -> list[pl.Expr]:
    """Quick tests, one of which every total line with an ordinary date meets."""
    return [
        table.grid.where(
            key,
            lambda texts: texts.str.contains_any(TOTAL_WORDS, ascii_case_insensitive=True) | texts.str.contains(_ALL),
        )
        for key in _label_columns(table)
    ]


def is_total(table: SourceTable) -> pl.Expr:
    """A line with a date must say so plainly. On one with none, Sum or York total will do."""
    mapping = table.mapping
    undated = pl.any_horizontal(
        pl.lit(not table.date_or_number_column), *(is_blank(pl.col(key)) for key in table.date_or_number_column)
    )
    outside_notes = [key for key in table.grid.columns if key not in table.remarks_columns]
    return (
        _matches(_PLAIN_TOTAL, _label_columns(table))
        | _matches(TOTAL, [*table.date_or_number_column, *mapping.columns("month", "day")])
        | (undated & _matches(TOTAL, outside_notes))
    )


def may_be_total(table: SourceTable) -> pl.Expr:
    return _matches(TOTAL, _label_columns(table)) | is_among(_all_beside_parts(table))


def _all_beside_parts(table: SourceTable) -> pl.Series:
    """The lines that say All fishers or All gears, where another line of that day and river names one."""
    recoded = table.mapping.columns(*table.options.recode) if table.options.recode else []
    found = [table.grid.cells["line"].clear()]
    for key in _label_columns(table) if any(field.adds_up for field in table.record_type.fields) else ():
        if key not in recoded and table.grid.distinct(key).str.contains(_ALL).any():
            cells = table.grid.cells.filter(pl.col("line") > max(table.header.lines))
            says_all = pl.col(key).str.contains(_ALL)
            names_one = (~says_all & ~is_blank(pl.col(key)) & ~pl.col(key).str.contains(TOTAL)).any()
            place = [other for other in table.mapping.columns("date", *DATE_PARTS, "river") if other != key]
            found.append(cells.filter(says_all & (names_one.over(place) if place else names_one))["line"])
    return pl.concat(found)


def is_on_a_page(table: SourceTable) -> pl.Expr:
    """A transcribed total with a reel and frame is kept, to check that page's lines."""
    places = map(pl.col, table.mapping.columns("reel", "frame"))
    placed = (~is_blank(text) & ~text.str.contains(TOTAL) for text in places)
    return pl.all_horizontal(pl.lit(table.record_type.transcribed), *placed)
