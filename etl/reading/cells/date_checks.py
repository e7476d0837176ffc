"""Compare a file's dates with its year, month and day columns, and with each other."""

from dataclasses import dataclass
from datetime import date

import polars as pl

from ....schemas.aliases import DATE_PARTS, normalise
from ..layout.find_table import SourceTable
from ..layout.reshape import LongTable
from .dates import MONTHS
from .partial_dates import looked_up, years_in
from .read_column import problems_at

# These also head coordinates, males, millimetres, depths and days of the season.
_MAY_MEAN_ANOTHER_THING = ("y", "m", "mm", "d", "dd", "day")
_NUMBERS = {
    "month": MONTHS | {str(month): month for month in range(1, 13)},
    "day": {str(day): day for day in range(1, 32)},
}
_YEARS_AS_DATES = date(1904, 12, 4), date(1905, 9, 30)  # Excel's day numbers 1800 to 2100
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_NEXT_SEASON, _FIVE_YEARS = 300, 1826  # days
_YEARS_OF_A_GAP = 30


@dataclass(frozen=True)
class _Statement:
    """What a column, or a value set for every row, says of one part of the date."""

    part: str
    header: str | None
    values: pl.Series


def date_problems(
    dates: pl.Series, texts: pl.Series, table: SourceTable, long_table: LongTable, today: date
) -> list[pl.DataFrame]:
    """The `PROBLEMS` of dates that were read well but are at odds with the rest of the file."""
    problems, is_held = [], pl.repeat(False, len(dates), eager=True)
    has_year = is_held
    for stated in _statements(table, long_table, today) if long_table.texts["date"] else ():
        differs = getattr(dates.dt, stated.part)() != stated.values
        if normalise(stated.header or "") in _MAY_MEAN_ANOTHER_THING and differs.sum() * 2 > differs.count():
            continue
        if stated.part == "year":
            has_year = differs.is_not_null()
        if all(rule.code != f"{stated.part}_differs" for rule in table.record_type.rules):
            problems.append(_disagreements((differs & ~is_held).arg_true(), texts, stated))
        is_held = is_held | differs.fill_null(False)
    is_a_year = _is_a_year(dates) & ~has_year
    if is_a_year.any():
        rows = is_a_year.arg_true()
        number = (dates.gather(rows) - _EXCEL_DAY_ZERO).dt.total_days().cast(pl.String)
        fault = "is how a spreadsheet shows the number " + number + " in a date cell. Write the whole date."
        problems.append(problems_at(rows, "date", texts, "year_as_date", fault, "error"))
    # Gauges and the fishery's books do go back a century, so theirs are doubted only in a database's table.
    if table.grid.header_line is not None or not (table.record_type.commercial or table.record_type.gauge):
        problems.append(_early_dates(dates, texts, ~(is_a_year | is_held), today))
    return problems + _far_dates(dates, texts, ~(has_year | is_a_year | is_held))


def _early_dates(dates: pl.Series, texts: pl.Series, may_flag: pl.Series, today: date) -> pl.DataFrame:
    """The first date in each year that could be a century out: old databases stored 2001 as 1901."""
    years = dates.dt.year()
    last_year = today.year - 100
    goes_on = years.is_between(last_year + 1, last_year + _YEARS_OF_A_GAP).any()  # a long series, which is real
    early = ((years <= last_year) & may_flag & (not goes_on)).arg_true()
    fault = (
        "is a century old or more. Check its year, and that of the other rows in it: old programs wrote 2001 as 1901."
    )
    return problems_at(
        early.filter(years.gather(early).is_first_distinct()), "date", texts, "early_date", fault, "warning"
    )


def _statements(table: SourceTable, long_table: LongTable, today: date) -> list[_Statement]:
    found = []
    if "year" in long_table.texts:
        headings = table.mapping.entries[0]["year"][0].headings
        years = years_in(long_table.texts["year"][0].resolved, today)
        found.append(_Statement("year", headings[0].label if headings else None, years))
    for heading in table.mapping.unused:
        if heading.meaning and heading.meaning.name in _NUMBERS:
            cells = table.grid.cells[heading.key].gather(table.grid.cells["line"].search_sorted(long_table.lines))
            words = cells.str.strip_chars().str.to_lowercase().str.replace_all(r"^0|\.0*$", "")
            numbers = looked_up(words, dict(_NUMBERS[heading.meaning.name]), pl.Int32)
            found.append(_Statement(heading.meaning.name, heading.label, numbers))
    return sorted(found, key=lambda stated: list(DATE_PARTS).index(stated.part))


def _disagreements(rows: pl.Series, texts: pl.Series, stated: _Statement) -> pl.DataFrame:
    source = f"the column {stated.header} gives" if stated.header else "is set for it"
    remedy = "Correct the date, or accept it if it is right."
    if stated.header:
        remedy += f' If the column means something else, use --option "ignore={stated.header}".'
    fault = (
        f"does not have the {stated.part} that {source}, " + stated.values.gather(rows).cast(pl.String) + f". {remedy}"
    )
    return problems_at(rows, "date", texts, f"{stated.part}_differs", fault, "error")


def _is_a_year(dates: pl.Series) -> pl.Series:
    """2005 typed into a date cell is 27 June 1905. Such a date is real in a file that has others of its time."""
    suspect = dates.is_between(*_YEARS_AS_DATES).fill_null(False)
    others = dates.filter(~suspect).dt.year().drop_nulls() if suspect.any() else pl.Series([], dtype=pl.Int32)
    return suspect & (len(others) > 0 and not others.is_between(1901, 1925).any() and bool((others > 1925).any()))


def _far_dates(dates: pl.Series, texts: pl.Series, may_flag: pl.Series) -> list[pl.DataFrame]:
    days = dates.to_physical()
    if (span := _main_span(days)) is None:
        return []
    first, last = span
    is_main = days.is_between(first, last).fill_null(False)
    # At either end of a file, a date a season or two away is how a longer series starts or goes on.
    is_amid = is_main.cum_max() & is_main.cum_max(reverse=True)
    is_far = (~is_main & is_amid & days.is_not_null()) | ~days.is_between(first - _FIVE_YEARS, last + _FIVE_YEARS)
    start, end = pl.Series(span, dtype=pl.Int32).cast(pl.Date)
    fault = f"is far from the file's other dates, which run from {start} to {end}. Check its year."
    return [problems_at((is_far & may_flag).arg_true(), "date", texts, "far_date", fault, "warning")]


def _main_span(days: pl.Series) -> tuple[int, int] | None:
    """The first and last day, without a few strays beyond a gap thrice any in the middle. None if there are none."""
    if not days.count() or days.to_frame("day").select(pl.max("day") - pl.min("day")).item() <= _NEXT_SEASON:
        return None
    counts = days.drop_nulls().rename("day").value_counts().sort("day")
    total, rows, place = int(counts["count"].sum()), pl.col("count"), pl.int_range(pl.len())

    def are_few(rows_so_far: pl.Expr, days_so_far: pl.Expr) -> pl.Expr:
        return (rows_so_far <= total / 50) | ((rows_so_far <= total / 4) & (days_so_far <= 3))

    is_outer = are_few(rows.cum_sum(), place + 1) | are_few(rows.cum_sum(reverse=True), pl.len() - place)
    middle = counts.filter(~is_outer)["day"]
    if middle.is_empty():
        return None
    widest = max(_NEXT_SEASON, 3 * int(middle.diff().fill_null(0).sort()[-1]))
    groups = counts.with_columns(group=(pl.col("day").diff().fill_null(0) > widest).cum_sum())
    main = groups.filter(pl.col("group") == pl.col("group").filter(pl.col("day") == middle[0]).first())["day"]
    return None if len(main) == len(counts) else (main[0], main[-1])
