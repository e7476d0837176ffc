"""On a transcribed page, complete a date such as "Mar 11" or "12" from the line above."""

import re
from dataclasses import replace
from datetime import date

import polars as pl

from ..layout.reshape import LongTable
from ..parsed_file import ParsedFile
from .dates import DateFormat, read_date
from .markers import tidy, uncertain_value
from .partial_dates import with_year
from .read_column import problems_at

_BARE_DAY = re.compile(r"([12]\d|3[01]|0?[1-9])(?:st|nd|rd|th|\.0?)?", re.ASCII)
_LEAP_YEAR = 2000  # has every day that any year has
_LONGEST_BREAK = 7  # days; 28 then 2 is the next month, but 20 then 12 may be a slip or another net


def page_dates(texts: pl.Series, table: LongTable, date_format: DateFormat) -> pl.DataFrame | None:
    """Each row's `page`, `place` and `text`, with what `_completed` makes of them. None if every date is whole."""
    parts = _parts_of(texts, date_format)
    partial = parts.filter(pl.col("year").is_null(), pl.col("day").is_not_null())["text"]
    if partial.is_empty():
        return None
    return _completed(_places(table).with_columns(text=texts, is_partial=texts.is_in(partial.implode())), parts)


def month_turns(pages: pl.DataFrame, written: pl.Series) -> pl.DataFrame:
    fault = "follows the end of a month, so it was read as a day of the next."
    return problems_at(pages["turns"].arg_true(), "date", written, "next_month", fault, "warning")


def follow_corrected_dates(parsed: ParsedFile, corrected_rows: pl.Series) -> ParsedFile:
    """Complete a page's dates again, once the dates of these rows have been corrected."""
    if parsed.page_dates is None:
        return parsed
    before, written = parsed.rows["date"], parsed.text["date"]
    is_open = pl.col("is_partial") & ~pl.int_range(pl.len()).is_in(corrected_rows.cast(pl.Int64).implode())
    settled = pl.coalesce(
        pl.lit(before).cast(pl.String), pl.when(pl.lit(written).str.strip_chars() != "").then(pl.lit("?"))
    )
    pages = parsed.page_dates.select(
        "page", "place", text=pl.when(is_open).then("text").otherwise(settled), is_partial=is_open, was="completed"
    )
    pages = _completed(pages, _parts_of(pages["text"], DateFormat.from_text(parsed.date_order, date.max)))
    follows = pl.col("is_partial") & (pl.col("completed").is_not_null() | pl.col("was").is_not_null())
    completed = pl.col("completed").str.head(10).str.to_date("%F", strict=False)
    dates = pages.select(date=pl.when(follows).then(completed).otherwise(pl.lit(before))).to_series()
    changed = dates.ne_missing(before)
    is_outdated = (
        pl.col("field").eq_missing("date") & pl.lit(changed).gather(pl.col("row")) & (pl.col("rule") != "uncertain")
    )
    fault = "cannot be completed from the corrected date above it. Write it like 1985-04-23."
    problems = [
        parsed.problems.filter(~is_outdated),
        month_turns(pages.select(pl.col("turns") & changed), written),
        problems_at((changed & dates.is_null()).arg_true(), "date", written, "not_a_date", fault, "error"),
    ]
    return replace(parsed, rows=parsed.rows.with_columns(dates), problems=pl.concat(problems, how="diagonal"))


def _places(table: LongTable) -> pl.DataFrame:
    """As for a ditto mark, "above" is in one keying of one frame, by line number unless one is repeated."""
    names = [name for name in ("reel", "frame", "keyer", "line") if name in table.texts]
    cells = pl.DataFrame(
        {name: table.texts[name][0].resolved.str.strip_chars() for name in names} | {"in_file": table.lines}
    )
    page = pl.concat_str(pl.lit(""), *(pl.col(name).fill_null("") for name in names if name != "line"), separator="\t")
    number = pl.col("line").cast(pl.Float64, strict=False) if "line" in names else pl.col("in_file")
    is_numbered = number.drop_nulls().is_unique().all().over("page")
    place = pl.when(is_numbered).then(number.forward_fill()).otherwise("in_file")
    return cells.with_columns(page=page).select("page", place=place)


def _completed(pages: pl.DataFrame, parts: pl.DataFrame) -> pl.DataFrame:
    """Add each partial date as `completed`, where it can be, and whether it `turns` to the next month."""
    year, month, day = pl.col("year"), pl.col("month"), pl.col("day")
    pages = pages.with_row_index("row")
    rows = pages.join(parts, on="text").filter(pl.col("text").str.strip_chars() != "").sort("page", "place", "row")
    # A run is a line that names its month, or cannot be read, and the bare days below it.
    rows = rows.with_columns(run=(month.is_not_null() | day.is_null()).cum_sum())
    run, days_back = ("page", "run"), day.shift() - day
    rows = rows.with_columns(turns=(days_back >= 31 - _LONGEST_BREAK).fill_null(False).over(run))
    turned = pl.col("turns").cum_sum().over(run)
    rows = rows.with_columns(
        year=year.forward_fill().over("page"),
        month=month.first().over(run) + turned,
        is_lost=((days_back > 0) & ~pl.col("turns")).fill_null(False).cum_max().over(run),
        turns=turned > 0,
    )
    # In January the year of a line from the autumn is the old one.
    month_above = pl.when(~pl.col("is_partial")).then(month).forward_fill().over("page")
    rows = rows.filter("is_partial", ~pl.col("is_lost"), month <= 12, month_above - month < 9)
    figures = (part.cast(pl.String).str.zfill(2) for part in (year, month, day))
    rows = rows.select("row", "turns", completed=pl.concat_str(figures, separator="-") + pl.col("doubt"))
    return pages.join(rows, on="row", how="left", maintain_order="left").drop("row")


def _parts_of(texts: pl.Series, date_format: DateFormat) -> pl.DataFrame:
    schema = {"text": pl.String} | dict.fromkeys(("year", "month", "day"), pl.Int32) | {"doubt": pl.String}
    return pl.DataFrame(
        [(text, *_parts(text, date_format)) for text in texts.drop_nulls().unique()], schema, orient="row"
    )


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
