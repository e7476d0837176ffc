"""Numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from ....schemas.aliases import normalise, units_like
from ....schemas.declaration import Field
from ....schemas.units import UNITS, conversion
from .markers import Cell, doubtful, unreadable
from .number_habits import BARE_PAIR, POUNDS_AND_OUNCES, NumberHabits

LARGEST = 1e15
_WITH_POINT = (
    r"[+-]?(?:\d+\.?\d*|\.\d+|[1-9]\d{0,2}(?:,\d{3})+\.?|[1-9]\d{0,2}(?:[, '’]\d{3})+(?:\.\d*)?)(?:[eE][+-]?\d+)?"
)
_WITH_COMMA = r"[+-]?(?:\d+,\d+|[1-9]\d{0,2}(?:[. '’]\d{3})+(?:,\d+)?)(?:[eE][+-]?\d+)?"
_EITHER = r"[+-]?[1-9]\d{0,2}[.,]\d{3}"
_POINT, _COMMA, _AMBIGUOUS = (re.compile(pattern, re.ASCII) for pattern in (_WITH_POINT, _WITH_COMMA, _EITHER))
_FRACTION = re.compile(r"(?:(\d{1,9})[ -]+)?([1-9]\d?)/(2|3|4|8|16)", re.ASCII)
_CLOCK = re.compile(r"(\d{1,3}):([0-5]\d)(?::([0-5]\d))?", re.ASCII)
_SUFFIX = re.compile(r"(.*?[\d.])\s*([^\d\s.,].*)")
_SPACE_BETWEEN = re.compile(r"[+-]?\d+ [1-9]\d\d(?![\d.,]| \d)", re.ASCII)
_RAISED = re.compile("(?<=[0-9])[⁰¹²³⁴-⁹]+(?![/⁄])|^[⁰¹²³⁴-⁹]+(?=[0-9])")
_LOOKALIKES = str.maketrans("OoIl|SB", "0011158")


@dataclass(frozen=True)
class DecimalMarks:
    """How a file writes fractions. `mark` is how to take 1,234 and 1.234; None where the file leaves that open."""

    mark: str | None = "."
    comma: bool = False  # 12,5 is twelve and a half
    typed: bool = False  # the file also holds true numbers, which reach us with a point whatever its text cells use


def detect_decimal_marks(columns: Iterable[pl.Series], separator: str | None, stated: str | None) -> DecimalMarks:
    """Judge from all of a file's numbers. Semicolons between cells are a sign of decimal commas."""
    if stated:
        return DecimalMarks(stated, stated == ",", typed=separator is None)
    columns = list(columns)
    if not columns or (
        separator != ";" and not any(column.str.contains(",", literal=True).any() for column in columns)
    ):
        return DecimalMarks()
    texts = pl.concat([column.unique() for column in columns]).str.replace_all(r"\s+", " ")
    texts = texts.str.replace(r"\D+$", "").str.strip_chars().unique()  # without a unit or a mark
    unambiguous = texts.filter(texts.str.contains("[.,]") & ~texts.str.contains(f"^{_EITHER}$"))
    points, commas = (int(unambiguous.str.contains(f"^{pattern}$").sum()) for pattern in (_WITH_POINT, _WITH_COMMA))
    if separator == ";":
        return DecimalMarks("." if points > commas else "," if commas and not points else None, commas > points)
    # Elsewhere one 1,20 is more likely a slip than a convention.
    return DecimalMarks(None, True) if commas > 1 and not points else DecimalMarks()


def plain_numbers(texts: pl.Series, field: Field, decimals: DecimalMarks) -> pl.Series:
    """The cells that need no interpreting, and null for the rest."""
    number = pl.col("number")
    plain = number.abs() < LARGEST
    if decimals.mark != ".":
        plain &= ~pl.col("text").str.contains(".", literal=True)
    if field.data_type == "integer":
        plain &= number == number.floor()
    if field.calendar_year:
        plain &= number >= 100
    frame = pl.DataFrame({"text": texts, "number": texts.cast(pl.Float64, strict=False)})
    return frame.select(pl.when(plain).then(number)).to_series()


def read_number(text: str, field: Field, unit: str | None, decimals: DecimalMarks, habits: NumberHabits) -> Cell:
    """The value in `unit`, which is the column's; a cell that names another unit is converted."""
    if not text.isascii():
        text = re.sub(r"(?<=\d)(?=[¼-¾⅐-⅞])", " ", _with_footnote_last(text))
        text = unicodedata.normalize("NFKC", text.replace("º", "°")).replace("⁄", "/").replace("−", "-")
    bare = text.rstrip("*†‡ ")
    cell = _pounds_and_ounces(bare, field, unit, decimals, habits) or _with_unit(bare, field, unit, decimals)
    if cell is None:
        mended = bare.translate(_LOOKALIKES)
        guess = _with_unit(mended, field, unit, decimals) if re.search(r"\d|^[Ool]$", bare) else None
        return unreadable("not_a_number", "is not a number.", mended if guess and not guess.rule else None)
    if cell.rule:
        return cell
    if not habits.spaced_thousands and _SPACE_BETWEEN.match(bare):
        message = "may be two numbers, as its column does not mark thousands with a space."
        is_likelier_one = bare.index(" ") < 2
        return unreadable("ambiguous_number", message, bare.replace(" ", "", 1) if is_likelier_one else None)
    if not math.isfinite(cell.value) or abs(cell.value) >= LARGEST:
        return unreadable("not_a_number", "is too large to be a number here.")
    if field.data_type == "integer" and not cell.value.is_integer():
        return unreadable("not_whole", "is not a whole number.")
    return (
        cell if bare == text else doubtful(cell.value, "footnote", "has a footnote mark; see what the file says of it.")
    )


def _with_footnote_last(text: str) -> str:
    """Raised digits beside a number are a footnote's, and must not become more of its digits."""
    return f"{_RAISED.sub(' ', text).strip()}*" if _RAISED.search(text) else text


def _pounds_and_ounces(
    text: str, field: Field, unit: str | None, decimals: DecimalMarks, habits: NumberHabits
) -> Cell | None:
    """4 lb 2 oz and 4#2 in any column of weights; 4-2 and 4 2 in a column that has the habit."""
    if not unit or UNITS[unit].dimension != "mass":
        return None
    if parts := POUNDS_AND_OUNCES.fullmatch(text):
        pounds, ounces = (_bare_number(part or "0", field, decimals) for part in parts.groups())
        if not pounds or not ounces or pounds.rule or ounces.rule:
            return None
        if parts[2] and ounces.value and (ounces.value >= 16 or not pounds.value.is_integer()) and pounds.value:
            return unreadable("not_a_number", "is not whole pounds with less than 16 ounces.")
        return Cell((pounds.value + ounces.value / 16) * conversion("lb", unit)[0])
    if unit != "lb" or not (pair := BARE_PAIR.fullmatch(text)):
        return None
    first, second = int(pair[1]), int(pair[2])
    in_words, is_fraction = f"{first} lb {second} oz", bool(_FRACTION.fullmatch(text)) and first < second
    if not habits.pounds_and_ounces:
        return None if is_fraction else unreadable("not_a_number", "is not a number.", in_words)
    if not is_fraction:
        return Cell(first + second / 16)
    if math.gcd(first, second) > 1:  # nobody writes a half as 4/8
        return doubtful(first + second / 16, "pounds_or_fraction", f"was read as {in_words}, not as a fraction.")
    return doubtful(first / second, "pounds_or_fraction", f"was read as a fraction of a pound, but may be {in_words}.")


def _with_unit(text: str, field: Field, unit: str | None, decimals: DecimalMarks) -> Cell | None:
    if cell := _bare_number(text, field, decimals):
        return cell
    if field.clock_duration and (clock := _CLOCK.fullmatch(text)):
        return Cell(int(clock[1]) + int(clock[2]) / 60 + int(clock[3] or 0) / 3600)
    if not (parts := _SUFFIX.fullmatch(text)) or not (cell := _bare_number(parts[1], field, decimals)):
        return None
    if not re.fullmatch(r"[\w°%/. ]+|['\"]", parts[2]):
        return None
    word = {"'": "ft", '"': "in"}.get(parts[2]) or normalise(parts[2])
    if word in (field.unit_words or ("fish" if field.adds_up and not unit else "")).split():
        return cell
    if not unit or not (own := units_like(unit).get(word)):
        return None
    factor, offset = conversion(own, unit)
    return cell if cell.rule or own == unit else replace(cell, value=cell.value * factor + offset)


def _bare_number(text: str, field: Field, decimals: DecimalMarks) -> Cell | None:
    if _AMBIGUOUS.fullmatch(text):
        if decimals.typed and decimals.comma and "." in text and field.data_type != "integer" and text[-1] != "0":
            return unreadable("ambiguous_number", "may be a fraction or thousands. Write it with a decimal comma.")
        if decimals.mark is None and (field.data_type != "integer" or text.endswith("000")):
            return unreadable(
                "ambiguous_number",
                'may have a decimal mark or a thousands mark. Settle it with --option decimal=. or decimal=",".',
            )
        is_decimal = decimals.mark is not None and decimals.mark in text
        return Cell(float(re.sub("[.,]", "." if is_decimal else "", text)))
    if _POINT.fullmatch(text) and not text.endswith("'"):
        return Cell(float(re.sub("[, '’]", "", text)))
    if _COMMA.fullmatch(text):
        with_point = re.sub("[. '’]", "", text).replace(",", ".")
        if decimals.comma:
            return Cell(float(with_point))
        message = 'is not a number, unless the file has decimal commas (--option decimal=",").'
        return unreadable("ambiguous_number", message, with_point)
    if (parts := _FRACTION.fullmatch(text)) and int(parts[2]) < int(parts[3]):
        return Cell(int(parts[1] or 0) + int(parts[2]) / int(parts[3]))
    return None
