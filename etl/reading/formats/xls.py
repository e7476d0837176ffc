"""Old Excel workbooks to cells."""

import io
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import xlrd
from xlrd.sheet import Cell

from .grid import Grid, cells_from_rows
from .number_formats import as_shown, changes_meaning, without_midnights
from .size_limits import MAX_UNPACKED_BYTES, require_within


def read_xls(data: bytes) -> Iterator[tuple[Grid, bool]]:
    """Each sheet, and whether it is visible."""
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = {number: book.format_map[style.format_key].format_str or "" for number, style in enumerate(book.xf_list)}
    formats = {number: code for number, code in codes.items() if changes_meaning(code)}
    for sheet in book.sheets():
        texts = (value for row in range(sheet.nrows) for value in sheet.row_values(row) if isinstance(value, str))
        require_within(sum(map(len, texts)), MAX_UNPACKED_BYTES, "bytes of text")
        rows = [[_text(cell, formats.get(cell.xf_index or 0, ""), book.datemode) for cell in row] for row in sheet]
        while rows and not any(rows[-1]):
            rows.pop()
        used = {place for row in rows for place, text in enumerate(row) if text} or {0}
        first, width = min(used), max(used) - min(used) + 1
        cells = cells_from_rows(range(1, len(rows) + 1), [row[first:] for row in rows], width)
        cells = cells.with_columns(without_midnights(cells[name]) for name in cells.columns[1:])
        yield Grid(cells, sheet.name, from_1904=bool(book.datemode)), sheet.visibility == 0


def _text(cell: Cell, number_format: str, date_mode: Any) -> str:
    value: Any = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if value else "false"
    if isinstance(value, str):
        return value.encode(errors="replace").decode()
    if cell.ctype == xlrd.XL_CELL_DATE and not number_format:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(value, date_mode).isoformat(" ", "seconds")
            return moment[11:] if 0 <= value < 1 else moment
    return as_shown(float(value), number_format)
