"""Excel's number formats that change what a value says: leading zeros, percentages, hours, units and dates."""

import re
from datetime import date, timedelta
from functools import lru_cache

import polars as pl

from ....schemas.aliases import normalise, units_like
from ....schemas.units import UNITS
from .grid import Mark

MOST_DIGITS = 1e15  # a spreadsheet keeps 15 digits, so a longer tag is no longer whole
# With measures that we cannot convert: a cell that shows one must be held, not read in its column's unit.
_UNIT_WORDS = {word for unit in UNITS for word in units_like(unit)} | {"min", "minutes", "doz", "bu", "bbl", "tons"}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_YEAR_ONLY = re.compile(r"(?i)yyyy(?:;@)?")
_DAYS_TO_9999 = 2_950_000


def changes_meaning(number_format: str) -> bool:
    pattern = r"(?i)00+|[#0,.]+ ?%|\[h+\]:mm(?::ss)?(?:;@)?"
    return bool(re.fullmatch(pattern, number_format) or _YEAR_ONLY.fullmatch(number_format) or _unit(number_format))


def date_part_not_shown(number_format: str) -> Mark | None:
    """A date typed as 1-Apr or Apr-85 is stored whole, with a year or a day that the spreadsheet made up."""
    codes = set(_LITERAL.sub("", number_format).lower())
    return "no_year" if "d" in codes and "y" not in codes else "no_day" if codes & set("ymd") == set("ym") else None


@lru_cache(256)
def _unit(number_format: str) -> str | None:
    """The unit in a format such as 0.0 "kg"."""
    shown = _LITERAL.sub(lambda literal: literal[1] or literal[2] or "", number_format.partition(";")[0])
    words, placeholders = re.subn(r"(?i)general|[#0?][#0?,.]*", "", shown)
    words = {'"': "in", "'": "ft"}.get(words.strip(), words.strip(" -()"))
    return words if placeholders and normalise(words) in _UNIT_WORDS else None


def as_shown(value: float, number_format: str, from_1904: bool) -> str:
    """`number_format` is one that `changes_meaning`, or empty."""
    if value >= MOST_DIGITS:
        return f"{value:.14E}"
    if unit := _unit(number_format):
        return f"{value:.15g} {unit}"
    if _YEAR_ONLY.fullmatch(number_format) and 0 <= value < _DAYS_TO_9999:
        return str(((date(1904, 1, 1) if from_1904 else date(1899, 12, 30)) + timedelta(value)).year)
    if number_format.endswith("%"):
        return f"{value * 100:.12g}%"
    if number_format.startswith("[") and value >= 0:
        minutes, seconds = divmod(round(value * 86_400), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return f"{value:0{number_format.count('0')}.0f}" if value.is_integer() else f"{value:.15g}"


def without_midnights(column: pl.Series) -> pl.Series:
    """A workbook's dates all have a time of day. Midnight is no time, unless the column has others."""
    timed = column.str.contains(r"^\d{4}-\d\d-\d\d \d\d:") & ~column.str.ends_with(" 00:00:00")
    return column if timed.any() else column.str.strip_suffix(" 00:00:00")
