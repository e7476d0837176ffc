"""Prepare a file's dates: join them from their parts, set their times aside, and settle their order."""

import re
from dataclasses import dataclass, replace

import polars as pl

from ....errors import ShadbookError
from ....schemas.aliases import DATE_PARTS
from ..formats.grid import Grid, is_blank
from ..layout.reshape import ColumnText, LongTable
from .dates import ORDER_NAMES, is_serial, may_have_times, order_shown, split_times

_NO_YEAR = r"^\s*(?:\d\d?[-/.]\d\d?|[A-Za-z]{3,9}\.?[- ]\d\d?|\d\d?[- ][A-Za-z]{3,9})\s*$"


@dataclass(frozen=True)
class DateColumn:
    texts: ColumnText
    order: str
    times: pl.Series | None = None
    notes: tuple[str, ...] = ()


def date_column(
    table: LongTable, grid: Grid, header: str, stated: str | None, usual: str, *, year_is_enough: bool
) -> DateColumn:
    """`stated` is the order given as an option, and `usual` the project's."""
    if not table.texts["date"]:
        parts = [table.texts[part][0] for part in DATE_PARTS]
        written = _from_parts([part.written for part in parts], year_is_enough)
        same = all(part.resolved.equals(part.written) for part in parts)
        resolved = written if same else _from_parts([part.resolved for part in parts], year_is_enough)
        return DateColumn(ColumnText(written, resolved, None), "parts")
    texts = table.texts["date"][0]
    distinct = texts.resolved.unique()
    resolved, times = split_times(texts.resolved) if may_have_times(distinct) else (texts.resolved, None)
    if "year" in table.texts:
        resolved = _with_year(resolved, table.texts["year"][0].resolved)
    distinct = distinct if resolved is texts.resolved else resolved.unique()
    distinct = distinct.filter(~distinct.str.contains(r"^[0-9]{4}-")).to_list()
    notes = []
    if grid.separator and any(map(is_serial, distinct)):
        notes.append("Dates written as five digits were read as Excel's day numbers, in which 19464 is 1953-04-15.")
    in_header = re.search(r"(?i)\b(?:(d)d?\W?mm?|mm?\W?dd?)\W?yy", header)
    order = stated or (in_header and ("dmy" if in_header[1] else "mdy"))
    if not order:
        shown = {text: order_shown(text) for text in distinct}
        order, note = _order_from_evidence(shown, resolved, table.lines, grid, usual)
        notes += [note] if note else []
    return DateColumn(replace(texts, resolved=resolved), order, times, tuple(notes))


def _from_parts(parts: list[pl.Series], year_is_enough: bool) -> pl.Series:
    frame = pl.DataFrame(dict(zip(DATE_PARTS, parts, strict=True)))
    joined = pl.concat_str((pl.col(part).fill_null("") for part in DATE_PARTS), separator="-")
    needed = ("month", "day") if year_is_enough else DATE_PARTS
    absent = pl.all_horizontal(is_blank(pl.col(part)) | (pl.col(part) == "NA") for part in needed)
    return frame.select(pl.when(~absent).then(joined)).to_series()


def _with_year(dates: pl.Series, years: pl.Series) -> pl.Series:
    day, year = pl.col("day").str.strip_chars(), pl.col("year").str.strip_chars()
    whole = pl.concat_str(day, day.str.extract(r"([-/. ])"), year)
    frame = pl.DataFrame({"day": dates, "year": years})
    if not dates.unique().str.contains(_NO_YEAR).any():
        return dates
    return frame.select(pl.coalesce(pl.when(day.str.contains(_NO_YEAR)).then(whole), "day")).to_series()


def _order_from_evidence(
    shown: dict[str, str | None], dates: pl.Series, lines: pl.Series, grid: Grid, usual: str
) -> tuple[str, str | None]:
    def example(order: str) -> str:
        first = dates.is_in([text for text in shown if shown[text] == order]).arg_true()[0]
        return f'{grid.place(lines[first])} has "{dates[first].strip()}"'

    found = set(shown.values())
    if {"mdy", "dmy"} <= found:
        raise ShadbookError(
            f"its dates are in both orders: {example('mdy')}, month first, and {example('dmy')}, day first. "
            "Use --date-order mdy or dmy; the dates that do not fit will go to quarantine."
        )
    if order := next(iter(found & {"mdy", "dmy"}), None):
        return order, None if order == usual else f"Dates were read {ORDER_NAMES[order]}, since {example(order)}."
    if "either" in found:
        message = f"Dates were read {ORDER_NAMES[usual]}, as usual in this project; the file does not show its order"
        return usual, f"{message} ({example('either')}). To change that, use --date-order."
    return usual, None
