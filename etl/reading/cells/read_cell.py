"""One cell's text to its value, or to the reason that it has none."""

import re
from dataclasses import dataclass, replace
from functools import cached_property

from ....schemas.declaration import Field, RecordType
from ....schemas.settings import Settings
from . import markers
from .codes import known_spellings, read_code, read_id, read_yes_no
from .dates import DateFormat, full_year, read_date
from .markers import Cell, doubtful, unreadable
from .number_habits import NumberHabits
from .numbers import DecimalMarks, read_number
from .times import read_time

_TYPED = NumberHabits()
_GAUGE_REMARKS = {
    "ice": "ice",
    "eqp": "equipment malfunction",
    "ssn": "measured in season only",
    "bkw": "backwater",
    "dis": "record discontinued",
    "dry": "dry",
    "fld": "flood damage",
    "mnt": "maintenance",
    "pr": "partial record",
    "rat": "rating being developed",
    "zfl": "zero flow",
    "***": "temporarily unavailable",
    "a:e": "a qualifier with no value",
    "p:e": "a qualifier with no value",
}


@dataclass(frozen=True)
class ColumnFormat:
    """How one column is written: its field, unit, order of dates and decimal mark."""

    field: Field
    record_type: RecordType
    unit: str | None
    date_format: DateFormat
    decimals: DecimalMarks
    settings: Settings
    habits: NumberHabits = _TYPED

    @property
    def label(self) -> str:
        return f"{self.field.stem}_{self.unit}" if self.unit else self.field.name

    @cached_property
    def spellings(self) -> dict[str, str]:
        return known_spellings(self.field.vocabulary, self.settings) if self.field.vocabulary else {}


def shortened(text: str) -> str:
    text = " ".join(text.split())
    return text if len(text) <= 60 else f"{text[:57]}..."


def read_cell(written: str, column_format: ColumnFormat) -> Cell:
    text, field = markers.tidy(written), column_format.field
    if markers.MISSING.fullmatch(text):
        return Cell()
    if field.data_type == "text":
        return Cell(text)
    if markers.DITTO.fullmatch(text):
        how = (
            "with no value above it on its frame"
            if column_format.record_type.transcribed
            else "which only transcribed pages may have"
        )
        return unreadable("ditto", f"is a ditto mark, {how}. Write the value.")
    if markers.SPREADSHEET_ERROR.fullmatch(text):
        return unreadable("spreadsheet_error", "is an error left by a formula or program, not a value.")
    if text == markers.UNCALCULATED:
        return unreadable("spreadsheet_error", "is a formula with no result. Open the workbook and save it again.")
    if markers.ILLEGIBLE.fullmatch(text):
        # Without one of these the row would be filed under a default, or under nothing.
        identifies_row = (
            field.required or field.name in (*column_format.record_type.key, "species") or field.default is not None
        )
        severity = "error" if identifies_row and not field.catch else "warning"
        return Cell(None, "illegible", "could not be read on the page.", severity=severity, illegible=True)
    if (field.numeric or field.data_type in ("date", "time")) and markers.NOT_RECORDED.fullmatch(text):
        return Cell()
    if field.numeric and markers.NOT_FISHED.fullmatch(" ".join(text.split())):
        return Cell(fished=False) if field.catch else unreadable("misplaced_not_fished", "belongs in a catch column.")
    if column_format.record_type.gauge and field.unit and (remark := _GAUGE_REMARKS.get(text.lower())):
        return doubtful(None, "no_reading", f"is the gauge's remark ({remark}), so the value is missing.")
    if (field.data_type != "id" or column_format.record_type.transcribed) and (
        best_guess := markers.uncertain_value(text)
    ):
        cell = _read_value(best_guess, column_format)
        return cell if cell.rule else doubtful(cell.value, "uncertain", "is marked as an uncertain reading.")
    return _read_value(text, column_format)


def _read_value(text: str, column_format: ColumnFormat) -> Cell:
    field = column_format.field
    if field.data_type == "id":
        return read_id(text)
    if field.vocabulary:
        return read_code(text, field.vocabulary, column_format.spellings)
    if field.data_type == "boolean":
        return read_yes_no(text)
    if field.data_type == "time":
        return read_time(shortened(text))
    if field.data_type == "date":
        return read_date(shortened(text), column_format.date_format)
    if re.search(r"\d\W*[\r\n\t]\W*\d", text[:200]):
        return unreadable("not_a_number", "has more than one number, on separate lines. Keep one.")
    cell = read_number(shortened(text), field, column_format.unit, column_format.decimals, column_format.habits)
    if field.calendar_year and cell.value is not None and 0 <= cell.value < 100 and text[:2].isdigit():
        return replace(cell, value=float(full_year(int(cell.value), column_format.date_format.today)))
    return cell
