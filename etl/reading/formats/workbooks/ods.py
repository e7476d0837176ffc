"""OpenDocument spreadsheets to cells. Calamine gives their error cells as blanks, so the XML is read here."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from .....errors import ShadbookError
from ..grid import Grid, Mark, cells_from_rows
from ..number_formats import MOST_DIGITS, as_shown
from ..size_limits import (
    MAX_CELL_CHARACTERS,
    MAX_COLUMNS,
    MAX_SHEET_CELLS,
    MAX_UNPACKED_BYTES,
    require_shape,
    require_within,
)
from .ods_styles import OFFICE, STYLE_LISTS, TABLE, TEXT, OdsStyles
from .sheets import Markup, Sheet
from .styles import Run, Style, seen_text

_PARAGRAPH, _COMMENT, _STYLE_NAME = f"{TEXT}p", f"{OFFICE}annotation", f"{TABLE}style-name"
_COLUMNS_REPEATED, _ROWS_SPANNED = f"{TABLE}number-columns-repeated", f"{TABLE}number-rows-spanned"
_COLUMNS_SPANNED, _DEFAULT_STYLE = f"{TABLE}number-columns-spanned", f"{TABLE}default-cell-style-name"
_VALUE_TYPE, _VALUE = f"{OFFICE}value-type", f"{OFFICE}value"
_ELEMENTS_READ = {*STYLE_LISTS, *(TABLE + name for name in ("table", "table-row", "table-column", "null-date"))}


def open_ods(archive: zipfile.ZipFile) -> dict[str, Sheet]:
    styles, sheets = OdsStyles(), {}
    if "styles.xml" in archive.namelist():
        require_within(archive.getinfo("styles.xml").file_size, MAX_UNPACKED_BYTES // 10, "bytes of styles")
        for element in ElementTree.fromstring(archive.read("styles.xml")).findall(STYLE_LISTS[0]):
            styles.add(element)
    table = _Table(styles, from_1904=False)
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag not in _ELEMENTS_READ:
                continue
            if element.tag == f"{TABLE}table-row":
                table.add_row(element)
                element.clear()
            elif element.tag == f"{TABLE}table-column":
                table.add_column(element)
            elif element.tag == f"{TABLE}table":
                sheets[element.get(f"{TABLE}name", "")] = Sheet(
                    styles.hides_sheet(element.get(_STYLE_NAME)), table.grid
                )
                table = _Table(styles, table.from_1904)
            elif element.tag == f"{TABLE}null-date":
                table.from_1904 = element.get(f"{TABLE}date-value", "").startswith("1904")
            else:
                styles.add(element)
    return sheets


class _Table:
    """A sheet, built up as its XML goes by. One past a limit is refused only when its grid is asked for."""

    def __init__(self, styles: OdsStyles, from_1904: bool) -> None:
        self.from_1904 = from_1904
        self._styles, self._markup = styles, Markup()
        self._column_styles: list[str | None] = []
        self._rows: list[list[str]] = []
        self._line, self._width, self._text_size = 1, 1, 0
        self._refusal: ShadbookError | None = None

    def grid(self) -> Grid:
        if self._refusal:
            raise self._refusal
        cells = cells_from_rows(range(1, len(self._rows) + 1), self._rows, self._width)
        return self._markup.grid(cells, 0, self.from_1904)

    def add_column(self, element: Element) -> None:
        first = len(self._column_styles)
        columns = range(first, min(first + int(element.get(_COLUMNS_REPEATED, 1)), MAX_COLUMNS))
        self._column_styles += [element.get(_DEFAULT_STYLE)] * len(columns)
        if _is_hidden(element):
            self._markup.marks.extend((None, column, "hidden_column", None) for column in columns)

    def add_row(self, element: Element) -> None:
        repeats = max(1, int(element.get(f"{TABLE}number-rows-repeated", 1)))
        if not self._refusal:
            try:
                self._add_row(element, range(self._line, self._line + repeats))
            except ShadbookError as refusal:
                self._refusal, self._rows = refusal, []
        self._line += repeats

    def _add_row(self, element: Element, lines: range) -> None:
        row, marks = self._cells(element)
        if row:
            self._width = max(self._width, len(row))
            self._text_size += len(lines) * sum(map(len, row))
            require_shape(lines[-1], self._width, MAX_SHEET_CELLS)
            require_within(self._text_size, MAX_UNPACKED_BYTES, "bytes of text")
            self._rows += [[]] * (lines[0] - 1 - len(self._rows)) + [row] * len(lines)
            if _is_hidden(element):
                marks.append((None, "hidden_row", None))
        if marks:
            self._markup.marks.extend((line, *mark) for line in (lines if row else lines[:1]) for mark in marks)

    def _cells(self, element: Element) -> tuple[list[str], list[tuple[int | None, Mark, str | None]]]:
        row: list[str] = []
        marks: list[tuple[int | None, Mark, str | None]] = []
        column, row_style = 0, element.get(_DEFAULT_STYLE)
        for cell in element:
            repeats = max(1, int(cell.get(_COLUMNS_REPEATED, 1)))
            if len(cell) or cell.get(_VALUE_TYPE):
                column_style = self._column_styles[column] if column < len(self._column_styles) else None
                text, found = self._cell(cell, self._styles.of_cell(cell.get(_STYLE_NAME) or row_style or column_style))
                if text:
                    if column + repeats > self._width:
                        require_shape(1, column + repeats)
                    row += [""] * (column - len(row)) + [text] * repeats
                if found:
                    marks += [(column + i, *mark) for i in range(repeats if text else 1) for mark in found]
            if cell.get(_ROWS_SPANNED) or cell.get(_COLUMNS_SPANNED):
                down, across = int(cell.get(_ROWS_SPANNED, 1)), int(cell.get(_COLUMNS_SPANNED, 1))
                self._markup.merged.append((self._line, column, self._line + down - 1, column + across - 1))
            column += repeats
        return row, marks

    def _cell(self, cell: Element, style: Style) -> tuple[str, list[tuple[Mark, str | None]]]:
        if len(cell) == 1 and cell[0].tag == _PARAGRAPH and not len(cell[0]):
            text = _value(cell, cell[0].text or "", style, self.from_1904)
            return text, [(mark, None) for mark in style.marks] if text else []
        shown, marks = seen_text(self._paragraphs(cell, style))
        marks.extend((mark, None) for mark in style.marks if mark != "struck_out")
        for comment in cell.findall(_COMMENT):
            marks.append(("comment", "".join(text for text, _ in self._paragraphs(comment, style))))
        return _value(cell, shown, style, self.from_1904), marks

    def _paragraphs(self, element: Element, style: Style) -> list[Run]:
        return [run for each in element.findall(_PARAGRAPH) for run in (("\n", Style()), *self._runs(each, style))][1:]

    def _runs(self, element: Element, style: Style) -> Iterator[Run]:
        if element.tag == f"{TEXT}s":
            yield " " * min(int(element.get(f"{TEXT}c", 1)), MAX_CELL_CHARACTERS + 1), style
            return
        if element.tag == f"{TEXT}span":
            style = self._styles.over(style, element.get(f"{TEXT}style-name"))
        if own := {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}.get(element.tag, element.text):
            yield own, style
        for child in element:
            yield from self._runs(child, style)
            if child.tail:
                yield child.tail, style


def _is_hidden(row_or_column: Element) -> bool:
    return row_or_column.get(f"{TABLE}visibility") in ("collapse", "filter")


def _value(cell: Element, shown: str, style: Style, from_1904: bool) -> str:
    value_type, value = cell.get(_VALUE_TYPE), cell.get(_VALUE, "")
    if value_type == "string" or shown.startswith(("#", "Err:")):
        return shown
    if value_type == "date":
        day = cell.get(f"{OFFICE}date-value", "").replace("T", " ")
        return day[:4] if style.changes_number else day  # a format that shows only the year
    if value_type == "time" and (time := re.match(r"PT(\d+)H(\d+)M(\d+)", cell.get(f"{OFFICE}time-value", ""))):
        return ":".join(time.groups())
    if value_type == "percentage" and value:
        return as_shown(float(value), "0%", from_1904)
    if value_type in ("float", "currency") and value:
        if style.changes_number or float(value) >= MOST_DIGITS:
            return as_shown(float(value), style.number_format, from_1904)
        return shown if shown.isdigit() and shown.lstrip("0") == value else value
    return cell.get(f"{OFFICE}boolean-value") or shown
