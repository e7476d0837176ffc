"""What a decision does to each of its rows: set a cell, accept a problem, or exclude the row."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

import polars as pl

from ...errors import ShadbookError
from ...schemas.aliases import HeaderMeaning, option_column, with_units
from ...schemas.declaration import Field, RecordType
from ...schemas.units import conversion
from ...warehouse.connection import Connection, dicts, scalar
from ..cross_row.double_keying import SLIP
from ..reading import read_values
from ..validation.validate import column_label
from .source_files import ROW_COLUMNS, Cell, Row, SourceFiles

# Errors on rows whose values exist, so that a person who has seen the original can vouch for them.
ACCEPTABLE_ERRORS = (
    "near_miss",
    "too_small",
    "too_large",
    "age_zero",
    "ragged_row",
    "too_few_keyings",
    "two_sources",
    "repeated_rows",
    "same_key",
    "subtotal",
    "blank_default",
    "key_case",
    "year_differs",
    "month_differs",
    "day_differs",
    "year_as_date",
)
_PLAIN_NUMBER = re.compile(r"[+-]?\d*\.?\d+")


@dataclass(frozen=True)
class Edit:
    """A set has `old` and `new` text, the `unit` in which to read the new, and the value that is `stored`."""

    action: Literal["set", "accept", "exclude"]
    row: Row
    field: str | None = None
    rule: str | None = None
    old: str | None = None
    new: str | None = None
    unit: str | None = None
    stored: str | None = None
    label: str | None = None  # the field in its file's unit


def column_named(record_type: RecordType, name: str) -> HeaderMeaning:
    """The field that a name such as female, female_kg or female_lb means, and the unit that it names, if any."""
    column = option_column(record_type, name, "field", needs_unit=False)
    if column.name not in record_type:
        raise ShadbookError(f"{record_type.name} keeps no {column.name} of its own. Correct the whole date.")
    return column


def exclude(rows: Sequence[Row]) -> list[Edit]:
    return [Edit("exclude", row) for row in rows]


def as_one_record(rows: Sequence[Row]) -> list[Edit]:
    """To make one file's rows of a record agree is to say that they are one observation, whatever else differs."""
    loads = Counter(row.load_id for row in rows if not row.record_type.transcribed)
    return [Edit("accept", row, None, "same_key") for row in rows if loads[row.load_id] > 1]


def summed_lines(files: SourceFiles, rows: Sequence[Row], name: str) -> list[Row]:
    """Those of these rows whose figures in this field are added to another's, by their source rule's `add_up`."""
    adding = [
        row
        for row in rows
        if name in row.record_type.adding_up and files.history.loads[row.load_id]["options"].get("add_up")
    ]
    parts = Counter((row.load_id, row.record_id) for row in adding)
    return [row for row in adding if parts[row.load_id, row.record_id] > 1]


class Editor:
    """Turns what a person has decided into edits, or refuses it."""

    def __init__(self, connection: Connection, files: SourceFiles) -> None:
        self.connection, self.files = connection, files
        self._read: dict[tuple[object, ...], tuple[dict[str, Any], list[dict[str, Any]]]] = {}

    def set_to(self, rows: Sequence[Row], name: str, text: str) -> list[Edit]:
        """Rows that already hold the value are left alone, so that a correction falls on the keyer who erred."""
        record_type, text = rows[0].record_type, text.strip()
        column = column_named(record_type, name)
        field = record_type[column.name]
        if field.data_type == "number" and re.match(r"[+-]?\d{1,3},\d{3}(?![\d.,])", text):
            raise ShadbookError(f'"{text}" could have a decimal comma or a thousands comma. Write it without one.')
        if (
            record_type.transcribed
            and field.name == "image"
            and text
            and any(not self._archived(row, text) for row in rows)
        ):
            raise ShadbookError(f'"{text}" was not archived with this file. Name it in the file, and load that again.')
        edits = [self._setting(row, field, text, column.unit) for row in rows]
        if len(parsed_files := sorted({edit.stored or "" for edit in edits})) > 1:
            remedy = "Give its unit." if field.unit else "Write it as year-month-day."
            raise ShadbookError(f'"{text}" would be {" in one file and ".join(parsed_files[:2])} in another. {remedy}')
        return [edit for edit in edits if self._changes(edit)]

    def multiply(self, rows: Sequence[Row], name: str, factor: str) -> list[Edit]:
        """The figure as written is multiplied, in its file's unit. Cells with no figure are left as they are."""
        field = rows[0].record_type[column_named(rows[0].record_type, name).name]
        if not field.numeric:
            raise ShadbookError(f"{field.name} is not a number, so it cannot be multiplied.")
        if not _PLAIN_NUMBER.fullmatch(factor.strip()):
            raise ShadbookError(f'"{factor}" is not a factor. Write one such as 10 or 0.1.')
        edits = []
        for row in rows:
            cell = self.files.cell(row, field.name)
            if cell.value is not None:
                product = in_own_unit(field, cell) * float(factor)
                edits.append(self._setting(row, field, f"{product:.12g}", cell.unit or field.unit))
        return [edit for edit in edits if self._changes(edit)]

    def agree_with(self, right: Row, rows: Sequence[Row], name: str) -> list[Edit]:
        """Give the other rows of a disagreement the cell that `right` has."""
        self.require_unsummed(rows, name)
        field, cell = right.record_type[name], self.files.cell(right, name)
        if cell.value is None and cell.severity == "error":
            raise ShadbookError(f'"{cell.meant}" in {right.place} cannot be read. Give the value itself.')
        if cell.value is None:
            text = "illegible" if cell.illegible else "did not fish" if field.catch and not cell.fished else ""
        else:
            text = f"{in_own_unit(field, cell):.12g}" if field.numeric else str(cell.value)
        edits = [self._setting(row, field, text, cell.unit or field.unit) for row in rows if row != right]
        if field.catch and cell.fished:
            # "Did not fish" is said of the whole row, perhaps in a cell that `right` leaves empty.
            idle = [row for row in rows if not self.files.cell(row, name).fished]
            empty = [
                catch
                for catch in right.record_type.fields
                if catch.catch and not self.files.cell(right, catch.name).text
            ]
            edits += [
                self._setting(row, blank_field, "", None)
                for row in idle
                for blank_field in empty
                if self.files.cell(row, blank_field.name).value is None
            ]
        return [edit for edit in edits if self._changes(edit)] + as_one_record(rows)

    def written_out(self, row: Row, name: str) -> Edit:
        """Set a ditto mark or a bare day to what it stands for, so that it stops following the cell above."""
        cell = self.files.cell(row, name)
        text = str(cell.value) if name == "date" and cell.value else cell.meant or ""
        return self._setting(row, row.record_type[name], text, None)

    def accept(self, rows: Sequence[Row], name: str | None = None, rule: str | None = None) -> list[Edit]:
        """Accept these rows' open problems. To accept one side of a disagreement is to give it to the others.

        Numbering slips are left to `slip_answers.accept_numbering`.
        """
        field = column_named(rows[0].record_type, name).name if name else None
        chosen = {(row.load_id, row.row): row for row in rows}
        problems = dicts(
            self.connection,
            """SELECT load_id, row, field, rule, severity, message FROM store.problems
            SEMI JOIN (SELECT unnest($1) AS load_id, unnest($2) AS row) USING (load_id, row)
            WHERE severity <> 'accepted' AND rule <> 'same_as_held'
                AND ($3::VARCHAR IS NULL OR field = $3) AND ($4::VARCHAR IS NULL OR rule = $4) ORDER BY ALL""",
            [[row.load_id for row in rows], [row.row for row in rows], field, rule],
        )
        edits = []
        for problem in problems:
            row = chosen[problem["load_id"], problem["row"]]
            if problem["rule"] == "conflict":
                edits += self._prefer(row, rows, problem["field"])
            elif problem["rule"] != SLIP:
                edits.append(self.accept_one(row, problem["field"], problem["rule"], problem["severity"]))
        return list(dict.fromkeys(edits))

    def accept_one(self, row: Row, field: str | None, rule: str, severity: str) -> Edit:
        if severity == "error" and rule not in ACCEPTABLE_ERRORS:
            raise ShadbookError(
                f"{row.place} cannot be accepted as it is ({rule}{f' in {field}' if field else ''}). "
                "Give the right value, or exclude the row."
            )
        if rule == "ragged_row":
            self._require_readable(row)
        return Edit("accept", row, field, rule, old=self.files.cell(row, field).text if field else None)

    def require_one_line(self, rows: Sequence[Row], name: str) -> None:
        """Refuse to change alike the rows of a record that may be different lines under one key."""
        query = "SELECT list(DISTINCT rule) FROM store.located_problems WHERE record_id IN (SELECT unnest(?))"
        ids = [row.record_id for row in rows]
        if len(set(ids)) < len(ids):
            rules = scalar(self.connection, query, [ids]) or ()
            if SLIP in rules or (
                "conflict" in rules and column_named(rows[0].record_type, name).name in rows[0].record_type.key
            ):
                places = ", ".join(row.place for row in rows[:5])
                raise ShadbookError(f"Rows that differ share this id: {places}. Pick one with --file or --line.")

    def require_unsummed(self, rows: Sequence[Row], name: str) -> None:
        """Refuse to give one figure to several lines that add up, which would multiply it."""
        if summed := summed_lines(self.files, rows, column_named(rows[0].record_type, name).name):
            raise ShadbookError(
                f"{name} is the sum of several lines: {', '.join(row.place for row in summed[:5])}. "
                "Correct or exclude one line at a time, with: shadbook correct --file NAME --line N"
            )

    def _prefer(self, right: Row, chosen: Sequence[Row], field: str) -> list[Edit]:
        query = f"SELECT DISTINCT {ROW_COLUMNS} FROM store.located_problems WHERE record_id = ? AND rule = 'conflict'"
        rows = [Row(*found) for found in self.connection.execute(f"{query} ORDER BY ALL", [right.record_id]).fetchall()]
        if len({self.files.cell(row, field).value for row in rows if row in chosen}) > 1 or set(rows) <= set(chosen):
            raise ShadbookError(
                f"The rows of {right.record_id} disagree: {', '.join(row.place for row in rows[:5])}. "
                "Say which is right with --file or --line."
            )
        return self.agree_with(right, rows, field)

    def _require_readable(self, row: Row) -> None:
        """The reader says nothing of a ragged row's cells, so one that is unreadable would pass as a blank."""
        for field in row.record_type.fields:
            cell = self.files.cell(row, field.name)
            for fault in self._reading(row, field, cell.meant or "", cell.unit)[1]:
                if cell.value is None or fault["rule"] == "near_miss":
                    raise ShadbookError(f"{row.place} cannot be accepted: {fault['message']} Correct that cell first.")

    def _setting(self, row: Row, field: Field, text: str, named_unit: str | None) -> Edit:
        cell = self.files.cell(row, field.name)
        unit = named_unit or cell.unit
        if field.unit and not unit and re.search(r"\d[\s?\]]*$", text):
            raise ShadbookError(
                f"{row.source_file} has no {field.stem} column, so name the unit: {' or '.join(with_units(field))}."
            )
        read, faults = self._reading(row, field, text, unit)
        if faults and read["value"] is None:
            raise ShadbookError(f"The new value cannot be used: {faults[0]['message']}")
        new = f"{text} {unit}" if unit != cell.unit and _PLAIN_NUMBER.fullmatch(text) else text
        stored, label = _in_words(field, **read), column_label(row.record_type, field.name, cell.unit)
        return Edit("set", row, field.name, old=cell.text, new=new or None, unit=unit, stored=stored, label=label)

    def _reading(
        self, row: Row, field: Field, text: str, unit: str | None
    ) -> tuple[dict[str, Any], list[dict[str, Any]]]:
        """A text's value, fished and illegible, and its errors, as the row's file would have it."""
        key = (row.type, field.name, text, unit, order := self.files.as_written(row.load_id).date_order)
        if key not in self._read:
            texts = pl.Series([text])
            values, faults = read_values(texts, field, row.record_type, unit, order, self.files.settings, date.today())
            self._read[key] = values.row(0, named=True), [f for f in faults.to_dicts() if f["severity"] == "error"]
        return self._read[key]

    def _changes(self, edit: Edit) -> bool:
        cell, field = self.files.cell(edit.row, edit.field or ""), edit.row.record_type[edit.field or ""]
        same = (
            _in_words(field, cell.value, cell.fished or not field.catch or not cell.text, cell.illegible) == edit.stored
        )
        # A ditto mark is pinned even so, since the cell above it may be changing too.
        return not same or cell.text != cell.meant or (cell.severity is not None and not cell.illegible)

    def _archived(self, row: Row, image: str) -> bool:
        return bool(self.files.history.loads[row.load_id].get("images", {}).get(image))


def in_own_unit(field: Field, cell: Cell) -> float:
    """A cell's figure in the unit of its file."""
    factor, offset = conversion(field.unit, cell.unit) if field.unit and cell.unit else (1.0, 0.0)
    return round(cell.value * factor + offset, 7)


def _in_words(field: Field, value: Any, fished: bool, illegible: bool) -> str:
    if value is None:
        blank = "blank" if field.default is None else f"blank, which means {field.default}"
        return "illegible" if illegible else blank if fished else "not fished"
    return " ".join(filter(None, (f"{value:.10g}" if field.numeric else str(value), field.unit_label)))
