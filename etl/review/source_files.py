"""Rows of current loads, and their cells as the archived files have them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import polars as pl

from ...archive.history import History
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ..batch import parse_load
from ..corrections.apply import dittoed_from
from ..corrections.standing import StandingCorrections
from ..reading import ParsedFile

ROW_COLUMNS = "type, load_id, row, record_id, source_file, source_line"


@dataclass(frozen=True)
class Row:
    """A row of a current load, with the columns that `ROW_COLUMNS` selects."""

    type: str
    load_id: str
    row: int
    record_id: str
    source_file: str
    source_line: int

    @property
    def record_type(self) -> RecordType:
        return RECORD_TYPES[self.type]

    @property
    def place(self) -> str:
        return f"{self.source_file} line {self.source_line}"


@dataclass(frozen=True)
class Cell:
    """A cell after any corrections. `meant` is its text, or what its ditto mark stands for. `unit` is its column's."""

    text: str | None
    meant: str | None
    value: Any
    unit: str | None
    fished: bool
    illegible: bool
    severity: str | None  # of what the reader had to say about it


class SourceFiles:
    """Reads each source at most once, and only when asked about it."""

    def __init__(self, history: History, original: Callable[[str], bytes]) -> None:
        self.history, self.settings, self._original = history, history.settings, original
        self._corrections = StandingCorrections(history, original)
        self.parsed_files: dict[str, ParsedFile] = {}
        self._corrected: dict[str, ParsedFile] = {}
        self._dittos: dict[tuple[str, str], pl.Series] = {}
        self._remarks: dict[str, dict[tuple[int, str], str]] = {}

    def as_written(self, load_id: str) -> ParsedFile:
        if load_id not in self.parsed_files:
            load = self.history.loads[load_id]
            self.parsed_files[load_id] = parse_load(load, self._original(load["stored"]), self.settings)
        return self.parsed_files[load_id]

    def corrected(self, load_id: str) -> ParsedFile:
        if load_id not in self._corrected:
            parsed = self.as_written(load_id)
            corrected = self._corrections.applied_to(self.history.loads[load_id], parsed)
            self._corrected[load_id] = corrected.parsed if corrected else parsed
        return self._corrected[load_id]

    def meant(self, load_id: str, field: str) -> pl.Series:
        """A column's text, with what each ditto mark stands for in its place."""
        parsed = self.corrected(load_id)
        if field not in parsed.text.columns:
            return pl.Series(dtype=pl.String).clear(parsed.rows.height)
        if not RECORD_TYPES[self.history.loads[load_id]["type"]].transcribed:
            return parsed.text[field]
        if (load_id, field) not in self._dittos:
            self._dittos[load_id, field] = parsed.text[field].gather(dittoed_from(parsed, field))
        return self._dittos[load_id, field]

    def follows_above(self, row: Row, field: str) -> bool:
        """Whether a cell takes its value from the line above, as a ditto mark or a bare day does."""
        cell, written = self.cell(row, field), self.as_written(row.load_id)
        if field == "date" and written.page_dates is not None and written.page_dates["is_partial"][row.row]:
            return cell.text == _trimmed(written.text[field][row.row])
        return cell.text != cell.meant

    def cell(self, row: Row, field: str) -> Cell:
        parsed, at = self.corrected(row.load_id), row.row
        if row.load_id not in self._remarks:
            remarks = parsed.problems.sort("severity", descending=True).select("row", "field", "severity")
            self._remarks[row.load_id] = {(number, name): severity for number, name, severity in remarks.rows()}
        given = field in parsed.text.columns
        return Cell(
            text=_trimmed(parsed.text[field][at]) if given else None,
            meant=_trimmed(self.meant(row.load_id, field)[at]) if given else None,
            value=parsed.rows[field][at],
            unit=parsed.origins[field].unit if field in parsed.origins else None,
            fished=parsed.rows["fished"][at],
            illegible=field in (parsed.rows["illegible"][at] or "").split(", "),
            severity=self._remarks[row.load_id].get((at, field)),
        )


def _trimmed(text: str | None) -> str | None:
    return (text or "").strip() or None
