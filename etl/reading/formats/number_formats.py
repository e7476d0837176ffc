"""Excel's number formats that change what a value says: leading zeros, percentages, hours and dates."""

import re

import polars as pl

MOST_DIGITS = 1e15  # a spreadsheet keeps 15 digits, so a longer tag is no longer whole


def changes_meaning(number_format: str) -> bool:
    return bool(re.fullmatch(r"(?i)00+|[#0,.]+ ?%|\[h+\]:mm(?::ss)?(?:;@)?", number_format))


def as_shown(value: float, number_format: str) -> str:
    """`number_format` is one that `changes_meaning`, or empty."""
    if value >= MOST_DIGITS:
        return f"{value:.14E}"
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
