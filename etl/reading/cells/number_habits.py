"""Forms of number that are read only in a column that shows the habit."""

import re
from dataclasses import dataclass

import polars as pl

_SPACED = r"^[+-]?[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d*)?(?:\D|$)"
_POUNDS, _OUNCES = r"(?:lbs?\.?|pounds?|#)", r"(?:ozs?\.?|ounces?)"
POUNDS_AND_OUNCES = re.compile(rf"(?i)(\d[\d,.]*) ?{_POUNDS}(?:[ ,-]*(\d[\d ./]*?) ?{_OUNCES}?)?", re.ASCII)
BARE_PAIR = re.compile(r"(\d{1,4})(?: ?- ?| |/)(0?\d|1[0-5])", re.ASCII)


@dataclass(frozen=True)
class NumberHabits:
    """The defaults are for a value that a person has just typed."""

    spaced_thousands: bool = True  # 1 250
    pounds_and_ounces: bool = False  # 4-2 is 4 lb 2 oz


def detect_habits(texts: pl.Series, unit: str | None, *, decimal_comma: bool) -> NumberHabits:
    if not texts.str.contains_any([" ", "\xa0", "\u202f", "\u2009", "-", "#"]).any():
        return NumberHabits(spaced_thousands=False)
    distinct = texts.drop_nulls().unique().str.strip_chars()
    return NumberHabits(_spaces_thousands(distinct, decimal_comma), unit == "lb" and _has_ounces(distinct))


def _spaces_thousands(distinct: pl.Series, decimal_comma: bool) -> bool:
    """120 135 may be two numbers. 1 200 beside 2 350 is a habit, unless as many are written 1200 or 1,200."""
    if distinct.str.contains(r"\d[\xa0\u202f\u2009]\d{3}").any():  # only a program writes these spaces
        return True
    spaced = distinct.filter(distinct.str.contains(_SPACED))
    others = int(
        distinct.str.contains(r"^[+-]?(?:\d{4}|[1-9]\d{0,2},\d{3})" if not decimal_comma else r"^[+-]?\d{4}").sum()
    )
    # Two readings of one thing have much the same number of digits, and neither starts with a zero.
    unlike_a_pair = int(spaced.str.contains(r"^[+-]?\d\d? | 0| \d{3}[ .,]\d").sum())
    are_all = len(spaced) == distinct.str.contains(r"^[+-]?[1-9]").sum() and len(spaced) > 2
    return len(spaced) > others and (unlike_a_pair >= (1 if decimal_comma else 2) or are_all)


def _has_ounces(distinct: pl.Series) -> bool:
    """A cell says so in words, or several have pairs that cannot all be ranges such as 10-12."""
    if distinct.str.contains(rf"(?i)\d ?{_POUNDS}[ ,-]*\d").any():
        return True
    pairs = distinct.str.extract_groups(r"^(\d{1,4}) ?- ?(0?\d|1[0-5])$").struct.unnest().drop_nulls().cast(pl.Int32)
    return len(pairs) > 2 and bool((pairs[:, 1] <= pairs[:, 0]).any())
