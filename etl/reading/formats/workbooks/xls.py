"""Old Excel workbooks to cells."""

import io
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.book import Book
from xlrd.sheet import Cell

from ..grid import Grid, cells_from_rows
from ..number_formats import as_shown, without_midnights
from ..size_limits import MAX_UNPACKED_BYTES, require_within
from .sheets import Markup, Sheet
from .styles import Run, Style, seen_text

_SCRIPTS = {1: "superscript", 2: "subscript"}


def open_xls(data: bytes) -> dict[str, Sheet]:
    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    styles = [_style(book, xf.font_index, book.format_map[xf.format_key].format_str or "") for xf in book.xf_list]
    return {sheet.name: Sheet(sheet.visibility != 0, partial(_read, book, sheet, styles)) for sheet in book.sheets()}


def _style(book: Book, font_number: int, number_format: str = "") -> Style:
    if font_number >= len(book.font_list):
        return Style(number_format=number_format)
    font = book.font_list[font_number]
    return Style(bool(font.struck_out), _SCRIPTS.get(font.escapement, ""), number_format)


def _read(book: Book, sheet: Any, styles: list[Style]) -> Grid:
    texts = (value for row in range(sheet.nrows) for value in sheet.row_values(row) if isinstance(value, str))
    require_within(sum(map(len, texts)), MAX_UNPACKED_BYTES, "bytes of text")
    markup, rows = _sheet_markup(sheet), []
    for row, row_cells in enumerate(sheet):
        rows.append([])
        for column, cell in enumerate(row_cells):
            style = styles[cell.xf_index] if cell.xf_index < len(styles) else Style()
            text = _text(cell, style, book.datemode)
            if starts := sheet.rich_text_runlist_map.get((row, column)):
                text, marks = seen_text(_runs(book, text, style, starts))
                markup.marks.extend((row + 1, column, *mark) for mark in marks)
            elif text and style.marks:
                markup.marks.extend((row + 1, column, mark, None) for mark in style.marks)
            rows[-1].append(text)
    while rows and not any(rows[-1]):
        rows.pop()
    used = {place for row in rows for place, text in enumerate(row) if text} or {0}
    first, width = min(used), max(used) - min(used) + 1
    cells = cells_from_rows(range(1, len(rows) + 1), [row[first:] for row in rows], width)
    cells = cells.with_columns(without_midnights(cells[name]) for name in cells.columns[1:])
    return markup.grid(cells, first, bool(book.datemode))


def _sheet_markup(sheet: Any) -> Markup:
    markup = Markup(merged=[(top + 1, left, below, beyond - 1) for top, below, left, beyond in sheet.merged_cells])
    markup.marks.extend((row + 1, None, "hidden_row", None) for row, about in sheet.rowinfo_map.items() if about.hidden)
    markup.marks.extend(
        (None, column, "hidden_column", None) for column, about in sheet.colinfo_map.items() if about.hidden
    )
    markup.marks.extend(
        (row + 1, column, "comment", _whole_characters(note.text))
        for (row, column), note in sheet.cell_note_map.items()
    )
    return markup


def _runs(book: Book, text: str, cell_style: Style, starts: list[tuple[int, int]]) -> list[Run]:
    """`starts` has the place at which each font takes over. Before the first, the text has the cell's."""
    edges = [(0, cell_style), *((place, _style(book, font)) for place, font in starts), (len(text), cell_style)]
    return [(text[start:end], style) for (start, style), (end, _) in pairwise(edges)]


def _text(cell: Cell, style: Style, date_mode: Any) -> str:
    value: Any = cell.value
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return "true" if value else "false"
    if isinstance(value, str):
        return _whole_characters(value)
    if cell.ctype == xlrd.XL_CELL_DATE and not style.changes_number:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(value, date_mode).isoformat(" ", "seconds")
            return moment[11:] if 0 <= value < 1 else moment
    return as_shown(float(value), style.number_format if style.changes_number else "", bool(date_mode))


def _whole_characters(text: str) -> str:
    return text.encode(errors="replace").decode()
