"""Complete dates that lack their year."""

import re
from datetime import date

import polars as pl

from .date_patterns import lacks_year
from .dates import full_year
from .markers import tidy, uncertain_value

_NO_YEAR = re.compile(
    r"\d\d?([-/.])\d\d?|[A-Za-z]{3,9}\.?[- ]\d\d?(?:st|nd|rd|th)?|\d\d?(?:st|nd|rd|th)?[- ][A-Za-z]{3,9}\.?"
)
_YEAR = re.compile(r"(1[6-9]\d\d|2[01]\d\d|'?\d\d)(?:\.0+)?[?*†‡]*", re.ASCII)


def looked_up(texts: pl.Series, values: dict[str, object], dtype: type[pl.DataType]) -> pl.Series:
    return texts.replace_strict(values, default=None, return_dtype=dtype).cast(dtype)


def years_in(texts: pl.Series, today: date) -> pl.Series:
    """Each text that is a calendar year, as a number."""
    years: dict[str, object] = {}
    for text in texts.drop_nulls().unique():
        if found := _YEAR.fullmatch(tidy(text)):
            year = int(found[1].lstrip("'"))
            years[text] = year if year > 99 else full_year(year, today)
    return looked_up(texts, years, pl.Int32)


def year_of_sheet(sheet: str | None) -> int | None:
    """The one year in a name such as "1998" or "Lifts 1998". A span such as "1998-99" has none."""
    numbers = re.findall(r"\d+", sheet or "", re.ASCII)
    return int(numbers[0]) if len(numbers) == 1 and re.fullmatch(r"1[89]\d\d|20\d\d", numbers[0]) else None


def with_year(text: str, year: int | str, pattern: str | None = None) -> str | None:
    """A date such as 4/15 or Apr 15 with this year. None for any other text."""
    sure = uncertain_value(tidy(text))
    day, doubt = sure or tidy(text), "?" if sure else ""
    if pattern and lacks_year(day, pattern):
        return f"{day} {year}{doubt}"
    if found := _NO_YEAR.fullmatch(day):
        return f"{day}{found[1] or ('-' if '-' in day else ' ')}{year}{doubt}"
    return None


def with_years(texts: pl.Series, years: pl.Series, pattern: str | None) -> pl.Series:
    """Give each date that has no year the one beside it."""
    distinct = texts.drop_nulls().unique()
    forms: dict[str, object] = {
        text: form
        for text in distinct.filter(~distinct.str.contains(r"^\d{4}-"))
        if (form := with_year(text, "{}", pattern))
    }
    if not forms:
        return texts
    around = looked_up(texts, forms, pl.String).str.split_exact("{}", 1).struct.unnest()
    return pl.select(pl.coalesce(around[:, 0] + years.cast(pl.String) + around[:, 1], texts)).to_series()
