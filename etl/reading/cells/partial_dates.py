"""Complete dates that lack their year, or on a transcribed page their month too."""

import re
from dataclasses import replace
from datetime import date

import polars as pl

from .date_patterns import lacks_year
from .dates import DateFormat, full_year, read_date
from .markers import tidy, uncertain_value

_NO_YEAR = re.compile(
    r"\d\d?([-/.])\d\d?|[A-Za-z]{3,9}\.?[- ]\d\d?(?:st|nd|rd|th)?|\d\d?(?:st|nd|rd|th)?[- ][A-Za-z]{3,9}\.?"
)
_BARE_DAY = re.compile(r"([12]\d|3[01]|0?[1-9])(?:st|nd|rd|th|\.0?)?", re.ASCII)
_YEAR = re.compile(r"(1[6-9]\d\d|2[01]\d\d|'?\d\d)(?:\.0+)?[?*†‡]*", re.ASCII)
_LEAP_YEAR = 2000  # has every day that any year has
_LONGEST_BREAK = 7  # days; 28 then 2 is the next month, but 20 then 12 may be a slip or another net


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


def completed_from_above(texts: pl.Series, pages: pl.DataFrame, date_format: DateFormat) -> pl.DataFrame | None:
    """For each row, its date as `text` if it was completed, and whether it `turns` to the month after the one above.

    `pages` has each row's `page` and its `place` on it. None if every date is whole.
    """
    distinct = texts.drop_nulls().unique()
    parts = pl.DataFrame(
        [(text, *_parts(text, date_format)) for text in distinct],
        {"text": pl.String} | dict.fromkeys(("year", "month", "day"), pl.Int32) | {"doubt": pl.String},
        orient="row",
    )
    year, month, day = pl.col("year"), pl.col("month"), pl.col("day")
    if parts.filter(year.is_null(), day.is_not_null()).is_empty():
        return None
    rows = pages.with_columns(text=texts).with_row_index("row").join(parts, on="text", how="left")
    rows = rows.filter(pl.col("text").str.strip_chars() != "").sort("page", "place", "row")
    # A run is a line that names its month, or cannot be read, and the bare days below it.
    rows = rows.with_columns(is_partial=year.is_null(), run=(month.is_not_null() | day.is_null()).cum_sum())
    run, days_back = ("page", "run"), day.shift() - day
    turned = pl.col("turns").cum_sum().over(run)
    rows = rows.with_columns(turns=(days_back >= 31 - _LONGEST_BREAK).fill_null(False).over(run))
    rows = rows.with_columns(
        year=year.forward_fill().over("page"),
        month=month.first().over(run) + turned,
        is_lost=((days_back > 0) & ~pl.col("turns")).fill_null(False).cum_max().over(run),
        turns=turned > 0,
    )
    # After December the year above may be the old one.
    month_above = pl.when(~pl.col("is_partial")).then(month).forward_fill().over("page")
    rows = rows.filter("is_partial", ~pl.col("is_lost"), month <= 12, month_above - month < 9)
    figures = (part.cast(pl.String).str.zfill(2) for part in (year, month, day))
    rows = rows.select("row", "turns", text=pl.concat_str(figures, separator="-") + pl.col("doubt"))
    every_row = pl.int_range(len(texts), dtype=pl.UInt32, eager=True).to_frame("row")
    return every_row.join(rows, on="row", how="left", maintain_order="left")


def _parts(text: str, date_format: DateFormat) -> tuple[int | None, int | None, int | None, str]:
    """The year, month and day that a cell gives, and a question mark if it is uncertain."""
    sure = uncertain_value(tidy(text))
    written, doubt = sure or tidy(text), "?" if sure else ""
    if whole := read_date(written[:60], date_format).value:
        return whole.year, whole.month, whole.day, doubt
    if completed := with_year(written, _LEAP_YEAR, date_format.pattern):
        order = "dmy" if date_format.order == "dmy" else "mdy"
        if day := read_date(completed, replace(date_format, order=order)).value:
            return None, day.month, day.day, doubt
    return None, None, int(bare[1]) if (bare := _BARE_DAY.fullmatch(written)) else None, doubt
