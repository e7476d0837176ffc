"""Excel's number formats that change what a value says: leading zeros, percentages, hours, units and dates."""

import re
from datetime import date, timedelta
from functools import lru_cache

import polars as pl

from ....schemas.aliases import normalise, units_like
from ....schemas.units import UNITS
from .grid import Mark

MOST_DIGITS = 1e15  # a spreadsheet keeps 15 digits, so a longer tag is no longer whole
_UNIT_WORDS = {word for unit in UNITS for word in units_like(unit)}
_LITERAL = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].')
_DIGITS = r"(?i:general)|[#0?][#0?,.]*(?: ?[#0?]*/[#0?\d]+|[eE][-+]0+)?"
_PART = re.compile(rf"{_LITERAL.pattern}|({_DIGITS})|(.)")
_MULTIPLES = {"k": 1, "thousand": 1, "million": 2}  # with the commas that make a format show such a multiple
_YEAR_ONLY = re.compile(r"(?i)yyyy(?:;@)?")
_DAYS_TO_9999 = 2_950_000


def changes_meaning(number_format: str) -> bool:
    pattern = r"(?i)00+|[#0,.]+ ?%|\[h+\]:mm(?::ss)?(?:;@)?"
    has_words = _unit(number_format) or _worded_parts(number_format)
    return bool(re.fullmatch(pattern, number_format) or _YEAR_ONLY.fullmatch(number_format) or has_words)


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


@lru_cache(256)
def _worded_parts(number_format: str) -> tuple[str, ...]:
    """For a format that adds words or figures, as 0" days" does: its texts, with its runs of digits between them."""
    parts = [""]
    for quoted, escaped, digits, other in _PART.findall(number_format.partition(";")[0]):
        if other and other.lower() in "ymdhs%@":
            return ()
        if digits:
            parts += [digits, ""]
        else:
            parts[-1] += quoted + escaped + other
    words = "".join(parts[::2]).strip()
    if len(parts) < 3 or not any(map(str.isalnum, words)) or _MULTIPLES.get(words.lower()) == _commas(parts[-2]):
        return ()
    return tuple(parts)


def _commas(digits: str) -> int:
    """Each comma after the digits divides the number shown by 1,000."""
    return len(digits) - len(digits.rstrip(","))


def _with_words(value: float, parts: tuple[str, ...]) -> str:
    """The digits fill their runs from the right, so 402 in 0" lb "00" oz" is 4 lb 02 oz."""
    rest, shown = f"{value:.15g}", parts[-1]
    for digits, before in zip(parts[-2:1:-2], parts[-3:1:-2], strict=True):
        rest, shown = rest[: -len(digits)], before + rest[-len(digits) :].zfill(len(digits)) + shown
    return f"{parts[0]}{rest.zfill(len(parts[1]) if set(parts[1]) == {'0'} else 1)}{shown}".strip()


def as_shown(value: float, number_format: str, from_1904: bool) -> str:
    """`number_format` is one that `changes_meaning`, or empty."""
    if value >= MOST_DIGITS:
        return f"{value:.14E}"
    if parts := _worded_parts(number_format):
        value /= 1000 ** _commas(parts[-2])
    if unit := _unit(number_format):
        return f"{value:.15g} {unit}"
    if parts:
        return _with_words(value, parts)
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
