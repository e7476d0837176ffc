"""Prepare a file's dates: join or complete them, set their times aside, and settle how they are written."""

import re
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from ....schemas.aliases import DATE_PARTS
from ..formats.grid import distinct_texts, is_blank
from ..layout.find_table import SourceTable
from ..layout.reshape import ColumnText, LongTable
from .date_order import order_from_evidence
from .date_patterns import DAY_OF_YEAR, order_of, pattern_in_header, stated_pattern
from .dates import DateFormat, is_serial, may_have_times, read_date, split_times
from .page_dates import month_turns, page_dates
from .partial_dates import with_years, year_of_sheet, years_in
from .read_column import problems_at

_ISO = r"^\d{4}-\d\d-\d\d"


@dataclass(frozen=True)
class DateColumn:
    """`problems` are doubts that the texts themselves no longer show. `pages` is what `page_dates` gave."""

    texts: ColumnText
    format: DateFormat
    times: pl.Series | None = None
    notes: tuple[str, ...] = ()
    problems: tuple[pl.DataFrame, ...] = ()
    pages: pl.DataFrame | None = None

    def with_resolved(self, resolved: pl.Series) -> "DateColumn":
        return replace(self, texts=replace(self.texts, resolved=resolved))

    def with_note(self, note: str | None) -> "DateColumn":
        return replace(self, notes=(*self.notes, note)) if note else self

    def with_problem(self, rows: pl.Series, rule: str, fault: str, severity: str = "warning") -> "DateColumn":
        found = problems_at(rows, "date", self.texts.written, rule, fault, severity)
        return replace(self, problems=(*self.problems, found))


def date_column(
    table: SourceTable, long_table: LongTable, shows_no_year: pl.Series, header: str, usual: DateFormat
) -> DateColumn:
    """`shows_no_year` is true of the rows whose date cell has such a format. `usual` is the project's way."""
    if not long_table.texts["date"]:
        return _from_columns(long_table, usual, year_is_enough="year" in table.record_type)
    texts = long_table.texts["date"][0]
    stated = table.options.date_format
    pattern = stated_pattern(stated) if stated else pattern_in_header(header)
    resolved, times = (
        split_times(texts.resolved) if may_have_times(distinct_texts(texts.resolved)) else (texts.resolved, None)
    )
    dates = DateColumn(replace(texts, resolved=resolved), replace(usual, pattern=pattern), times)
    stored = resolved
    if shows_no_year.any():
        dates = _as_shown(dates, shows_no_year)
    years = years_in(long_table.texts["year"][0].resolved, usual.today) if "year" in long_table.texts else None
    if years is not None and years.count():
        dates = dates.with_resolved(with_years(dates.texts.resolved, years, pattern))
        if shows_no_year.any():
            dates = dates.with_note(
                "Dates that show no year were given their row's year, whatever the workbook stores."
            )
    dates = _with_order(dates, table, long_table.lines, header)
    if table.record_type.transcribed:
        dates = _from_above(dates, long_table)
    if years is None or not years.count():
        dates = _with_stored_years(_from_sheet(dates, table.grid.sheet), stored, shows_no_year)
    return dates if stated else _with_figures_explained(dates, header)


def _from_columns(table: LongTable, usual: DateFormat, *, year_is_enough: bool) -> DateColumn:
    parts = [table.texts[part][0] for part in DATE_PARTS]
    written = _joined([part.written for part in parts], year_is_enough)
    same = all(part.resolved.equals(part.written) for part in parts)
    resolved = written if same else _joined([part.resolved for part in parts], year_is_enough)
    return DateColumn(ColumnText(written, resolved, None), replace(usual, order="parts"))


def _joined(parts: list[pl.Series], year_is_enough: bool) -> pl.Series:
    frame = pl.DataFrame(dict(zip(DATE_PARTS, parts, strict=True)))
    joined = pl.concat_str((pl.col(part).fill_null("") for part in DATE_PARTS), separator="-")
    needed = ("month", "day") if year_is_enough else DATE_PARTS
    absent = pl.all_horizontal(is_blank(pl.col(part)) | (pl.col(part) == "NA") for part in needed)
    return frame.select(pl.when(~absent).then(joined)).to_series()


def _as_shown(dates: DateColumn, shows_no_year: pl.Series) -> DateColumn:
    """Write such cells as 1-Apr. A spreadsheet gives a date typed so the year in which it was typed."""

    def shown(texts: pl.Series) -> pl.Series:
        day = texts.str.extract(f"({_ISO})").str.to_date("%F", strict=False).dt.to_string("%-d-%b")
        return pl.select(pl.coalesce(pl.when(shows_no_year).then(day + texts.str.slice(10)), texts)).to_series()

    return replace(dates, texts=ColumnText(shown(dates.texts.written), shown(dates.texts.resolved), None))


def _with_order(dates: DateColumn, table: SourceTable, lines: pl.Series, header: str) -> DateColumn:
    in_header = re.search(r"(?i)\b(?:(d)d?\W?mm?|mm?\W?dd?)\W?yy", header)
    pattern, note = dates.format.pattern, None
    order = table.options.date_order or order_of(pattern) or (in_header and ("dmy" if in_header[1] else "mdy"))
    if not order and table.options.date_format:
        order = dates.format.order
    if not order:
        order, note = order_from_evidence(dates.texts.resolved, lines, table.grid, dates.format.order)
    return replace(dates, format=replace(dates.format, order=order)).with_note(note)


def _from_above(dates: DateColumn, table: LongTable) -> DateColumn:
    if (pages := page_dates(dates.texts.resolved, table, dates.format)) is None:
        return dates
    problems = (*dates.problems, month_turns(pages, dates.texts.written))
    return replace(dates, pages=pages, problems=problems).with_resolved(pages["completed"].fill_null(pages["text"]))


def _from_sheet(dates: DateColumn, sheet: str | None) -> DateColumn:
    resolved = dates.texts.resolved
    if not (year := year_of_sheet(sheet)):
        return dates
    completed = with_years(resolved, pl.repeat(year, len(resolved), eager=True), dates.format.pattern)
    note = f"Dates that show no year were given {year}, from the sheet's name."
    return dates if completed is resolved else dates.with_resolved(completed).with_note(note)


def _with_stored_years(dates: DateColumn, stored: pl.Series, shows_no_year: pl.Series) -> DateColumn:
    """Where nothing else gives the year of a cell that shows none, take the one stored, and say so once for each."""
    if not shows_no_year.any():
        return dates
    still = shows_no_year & dates.texts.resolved.str.contains(r"^\d\d?-[A-Za-z]{3}$").fill_null(False)
    rows = still.arg_true()
    years = stored.gather(rows).str.head(4)
    remedy = "That may only be the year of typing. If it is wrong, add a year column or use --set year=YEAR."
    for row, year in zip(rows.filter(years.is_first_distinct()), years.unique(maintain_order=True), strict=True):
        fault = f"shows no year. It and those like it were read as {year}, which the workbook stores. {remedy}"
        dates = dates.with_problem(pl.Series([row]), "year_not_shown", fault)
    if len(rows):
        listed = ", ".join(years.unique().sort())
        dates = dates.with_note(f"Dates that show no year were read as {listed}, which the workbook stores. {remedy}")
    return dates.with_resolved(stored.zip_with(still, dates.texts.resolved))


def _with_figures_explained(dates: DateColumn, header: str) -> DateColumn:
    """Say how dates that are bare numbers were read, where no option said how."""
    distinct = distinct_texts(dates.texts.resolved)
    figures = distinct.filter(distinct.str.contains(r"^\s*\d+(?:\.\d+)?(?: \d{4})?\s*$"))
    if pattern := dates.format.pattern:
        how = "days of the year" if pattern == DAY_OF_YEAR else pattern
        return dates.with_note(
            f'Dates in figures were read as {how}, as the header "{header}" says.' if len(figures) else None
        )
    serials = [text for text in figures if is_serial(text.strip())]
    if not serials:
        return dates
    if other := _likelier_pattern(serials, dates.format.today):
        fault = (
            f"may be written as {other}, or be one of Excel's day numbers. "
            f'Say which with --option "date_format={other}" or date_format=excel.'
        )
        return dates.with_problem(dates.texts.resolved.is_in(serials).arg_true(), "ambiguous_date", fault, "error")
    return dates.with_note(
        "Dates written as five digits were read as Excel's day numbers, in which 19464 is 1953-04-15. "
        "For SAS's, or for figures such as MMDDYY, set date_format."
    )


def _likelier_pattern(serials: list[str], today: date) -> str | None:
    """Day numbers end in all sorts of digits. Dates such as 41585 and 41685 end in their year."""
    if len(serials) < 3 * len({text.strip()[-2:] for text in serials}):
        return None
    for pattern in ("%m%d%y", "%d%m%y"):
        if all(read_date(text.strip(), DateFormat("mdy", today, pattern=pattern)).value for text in serials):
            return pattern
    return None
