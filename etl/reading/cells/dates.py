"""Dates as people write them."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date, timedelta

import polars as pl

from .date_patterns import EXCEL, SAS, is_only_figures, lacks_year, parts_by_pattern
from .markers import Cell, doubtful, unreadable

_CLOCK = r"(?:[01]?\d|2[0-4]):[0-5]\d(?::[0-5]\d(?:\.\d+)?)?(?:\s*[AP]M)?"
_TIME = rf"(?i)(?:T|,?\s+)({_CLOCK}(?:\s*(?:Z|[+-]\d\d:?\d\d|[A-Z]{{3}}))?)\s*$"
_MONTH_NAMES = "january february march april may june july august september october november december"
MONTHS = {name[:length]: i for i, name in enumerate(_MONTH_NAMES.split(), 1) for length in range(3, 10)}
_WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?\b[.,]*\s*")
_NUMERIC = re.compile(r"(\d{1,4}) ?([-/. ]) ?(\d{1,2}) ?\2 ?'?(\d{1,4})\.?", re.ASCII)
_DAY_NUMBER, _FRACTION = "[1-7][0-9]{4}", r"\.[0-9]+"
_SERIAL = re.compile(f"{_DAY_NUMBER}({_FRACTION})?")
_TIMED_SERIAL = rf"^\s*(?<day>{_DAY_NUMBER})(?<fraction>{_FRACTION})\s*$"
_MS_PER_DAY = 86_400_000
_EARLIEST_YEAR = 1600
ORDER_NAMES = {"mdy": "month first", "dmy": "day first", "ymd": "year first"}


@dataclass(frozen=True)
class DateFormat:
    """`today` places two-digit years. The order "parts" is for year-month-day joined from three columns.

    `pattern` is a `date_format`, which is tried first.
    """

    order: str
    today: date
    from_1904: bool = False
    pattern: str | None = None

    def as_text(self) -> str:
        """What a correction keeps, to read its new text: the order, and a pattern that gives bare figures a meaning."""
        return f"{self.order} {self.pattern}" if self.pattern and is_only_figures(self.pattern) else self.order

    @classmethod
    def from_text(cls, text: str, today: date) -> "DateFormat":
        order, _, pattern = text.partition(" ")
        return cls(order, today, pattern=pattern or None)


def full_year(two_digits: int, today: date, month: int = 1, day: int = 1) -> int:
    """The latest year that does not put the day in the future."""
    year = today.year // 100 * 100 + two_digits
    return year - 100 if (year, month, day) > (today.year, today.month, today.day) else year


def plain_dates(texts: pl.Series) -> pl.Series:
    """ISO dates, and null for the rest."""
    text = pl.col("text")
    # Polars would also take 53-04-15, as the year 53.
    is_iso = (text.str.len_bytes() == 10) & (text >= "16") & (text < "3")
    value = pl.when(is_iso).then(text).str.to_date("%Y-%m-%d", strict=False, cache=False)
    frame = texts.to_frame("text").select(value=value)
    return frame.select(pl.when(pl.col("value") >= date(_EARLIEST_YEAR, 1, 1)).then("value")).to_series()


def may_have_times(texts: pl.Series) -> bool:
    return texts.str.contains(f":|{_TIMED_SERIAL}").any()


def split_times(texts: pl.Series) -> tuple[pl.Series, pl.Series | None]:
    """The dates without their times of day, and the times if any cell has one but midnight."""
    serial = texts.str.extract_groups(_TIMED_SERIAL).struct.unnest()
    seconds = (pl.col("fraction").cast(pl.Float64) * 86_400).round().clip(upper_bound=86_399).cast(pl.Int64)
    clock = (seconds * 10**9).cast(pl.Time).dt.to_string(" %T")
    texts = serial.select(pl.coalesce(pl.col("day") + clock, texts)).to_series()
    times = texts.str.extract(_TIME)
    midnight = times.str.contains(r"(?i)^(?:0?0:00(?::00(?:\.0+)?)?|12:00(?::00)? ?AM)(?:Z|\+00:?00)?$")
    days = texts.str.replace(_TIME, "")
    if midnight.all():
        return days, None
    # R, LibreOffice and Excel's day numbers write the reading at midnight as a bare date.
    is_first = days.is_in(days.filter(times.is_not_null()).implode()) & ~days.is_in(days.filter(midnight).implode())
    return days, pl.select(pl.coalesce(times, pl.when(is_first).then(pl.lit("00:00")))).to_series()


def is_serial(text: str) -> bool:
    return bool(_SERIAL.fullmatch(text))


def order_shown(text: str) -> str | None:
    """The one order in which a date is real, or "either" where the order decides which day it is."""
    parts = _NUMERIC.search(text)
    if not parts or len(parts[1]) > 2 or len(parts[4]) not in (2, 4):
        return None
    first, second = int(parts[1]), int(parts[3])
    real = [order for order, (m, d) in {"mdy": (first, second), "dmy": (second, first)}.items() if _date(2000, m, d)]
    return real[0] if len(real) == 1 else "either" if real and first != second else None


def read_date(text: str, date_format: DateFormat) -> Cell:
    bare = text.rstrip("*†‡ ")
    words = unicodedata.normalize("NFKC", bare).lower().replace("–", "-")
    words = _WEEKDAY.sub("", re.sub(_TIME, "", words) if ":" in words else words)
    cell = _from_columns(words, date_format) if date_format.order == "parts" else _by_any_means(words, date_format)
    if cell is None:
        mended = bare.translate(str.maketrans("OoIl", "0011"))
        guess = _by_any_means(mended, date_format)
        message = "is not a whole date. Write it like 1985-04-23."
        if re.fullmatch(r"\d{3,8}", words) and not date_format.pattern:
            message += ' If the file writes its dates in figures, use --option "date_format=%m%d%y" or the like.'
        elif date_format.pattern and lacks_year(words, date_format.pattern):
            message = "has no year. Give it in a year column, or with --set year=YEAR."
        return unreadable("not_a_date", message, guess.value.isoformat() if guess and guess.value else None)
    if bare != text and not cell.rule:
        return doubtful(cell.value, "footnote", "has a footnote mark; see what the file says of it.")
    return cell


def _by_any_means(text: str, date_format: DateFormat) -> Cell | None:
    """By the pattern, or else in any usual way. With a pattern, five digits are not Excel's day number."""
    if date_format.pattern in (None, EXCEL):
        return _from_text(text, date_format)
    cell = _by_pattern(text, date_format)
    return cell if (cell and cell.value) or is_serial(text) else _from_text(text, date_format) or cell


def _by_pattern(text: str, date_format: DateFormat) -> Cell | None:
    if date_format.pattern == SAS:
        days = re.fullmatch(r"(-?\d{1,5})(?:\.0+)?", text, re.ASCII)
        return days and Cell(date(1960, 1, 1) + timedelta(int(days[1])))
    parts = parts_by_pattern(text, date_format.pattern or "")
    if not parts or "year" not in parts:
        return None
    if "day_of_year" not in parts:
        month = str(MONTHS.get(parts["month"], parts["month"]))
        return _day(parts["year"], month, parts["day"], date_format) if month.isdigit() else None
    new_year = _day(parts["year"], "1", "1", date_format)
    if not new_year or not new_year.value:
        return new_year
    days = int(parts["day_of_year"]) - 1
    if not 0 <= days <= (new_year.value.replace(month=12, day=31) - new_year.value).days:
        return unreadable("impossible_date", "is not a day of that year.")
    return Cell(new_year.value + timedelta(days))


def _from_text(text: str, date_format: DateFormat) -> Cell | None:
    if parts := _NUMERIC.fullmatch(text):
        first, _, second, third = parts.groups()
        if len(first) == 4 or date_format.order == "ymd":
            return _day(first, second, third, date_format)
        month, day = (second, first) if date_format.order == "dmy" else (first, second)
        cell = _day(third, month, day, date_format)
        if cell and cell.rule and (swapped := _day(third, day, month, date_format)) and swapped.value:
            message = f"is not a date when read {ORDER_NAMES[date_format.order]} (see --date-order)."
            return unreadable("impossible_date", message, swapped.value.isoformat())
        return cell
    if parts := re.fullmatch(r"((?:1[6-9]|2\d)\d\d)(\d\d)(\d\d)(?:\.0+)?", text, re.ASCII):
        return _day(parts[1], parts[2], parts[3], date_format)
    if is_serial(text):
        return Cell((date(1904, 1, 1) if date_format.from_1904 else date(1899, 12, 30)) + timedelta(int(text[:5])))
    if re.fullmatch(r"-?\d{9,13}", text, re.ASCII) and int(text) % _MS_PER_DAY == 0:  # as pandas writes JSON
        return Cell(date(1970, 1, 1) + timedelta(milliseconds=int(text)))
    return _with_month_name(text, date_format)


def _with_month_name(text: str, date_format: DateFormat) -> Cell | None:
    text = re.sub(r"(?<=\d)(st|nd|rd|th)\b|\bof\b", "", text)
    if not re.fullmatch(r"[a-z0-9\s,./'’-]+", text):
        return None
    parts = re.findall(r"[a-z]+|\d+", text)
    numbers, names = [part for part in parts if part.isdigit()], [part for part in parts if part in MONTHS]
    if (len(parts), len(numbers), len(names)) != (3, 2, 1):
        return None
    year, day = (
        numbers if len(numbers[0]) == 4 or (date_format.order == "ymd" and len(numbers[1]) < 4) else reversed(numbers)
    )
    return _day(year, str(MONTHS[names[0]]), day, date_format)


def _from_columns(text: str, date_format: DateFormat) -> Cell | None:
    parts = [re.sub(r"\.0*$", "", part.strip()) for part in text.split("-", 2)]
    if len(parts) == 3:
        parts[1] = str(MONTHS.get(parts[1], parts[1]))
        if all(part.isascii() and part.isdigit() for part in parts):
            return _day(parts[0], parts[1], parts[2], date_format)
        if "*" in text and (cell := _from_columns(text.replace("*", ""), date_format)) and not cell.rule:
            return doubtful(cell.value, "footnote", "has a footnote mark; see what the file says of it.")
    return None


def _day(year: str, month: str, day: str, date_format: DateFormat) -> Cell | None:
    if len(year) not in (2, 4) or len(month) > 2 or len(day) > 2:
        return None
    whole_year = int(year) if len(year) == 4 else full_year(int(year), date_format.today, int(month), int(day))
    value = _date(whole_year, int(month), int(day)) if whole_year >= _EARLIEST_YEAR else None
    return Cell(value) if value else unreadable("impossible_date", "is not a day of the calendar.")


def _date(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None
