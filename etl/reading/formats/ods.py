"""OpenDocument spreadsheets to cells. Calamine gives their error cells as blanks, so the XML is read here."""

import re
import zipfile
from collections.abc import Iterator
from xml.etree import ElementTree

from .grid import Grid, cells_from_rows
from .number_formats import MOST_DIGITS, as_shown
from .size_limits import MAX_CELL_CHARACTERS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_TEXT = "{urn:oasis:names:tc:opendocument:xmlns:text:1.0}"


def read_ods(archive: zipfile.ZipFile) -> Iterator[Grid]:
    lines: list[int] = []
    rows: list[list[str]] = []
    line, width, text_size, from_1904 = 1, 1, 0, False
    with archive.open("content.xml") as content:
        for _, element in ElementTree.iterparse(content):
            if element.tag == f"{_TABLE}null-date":
                from_1904 = element.get(f"{_TABLE}date-value", "").startswith("1904")
            elif element.tag == f"{_TABLE}table-row":
                repeats = max(1, int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                if row := _row(element):
                    width, text_size = max(width, len(row)), text_size + repeats * sum(map(len, row))
                    require_shape(line + repeats - 1, width, MAX_SHEET_CELLS)
                    require_within(text_size, MAX_UNPACKED_BYTES, "bytes of text")
                    blank = range(lines[-1] + 1 if lines else 1, line)
                    lines += [*blank, *range(line, line + repeats)]
                    rows += [[]] * len(blank) + [row] * repeats
                line += repeats
                element.clear()
            elif element.tag == f"{_TABLE}table":
                yield Grid(cells_from_rows(lines, rows, width), element.get(f"{_TABLE}name"), from_1904=from_1904)
                lines, rows, line, width = [], [], 1, 1


def _row(element: ElementTree.Element) -> list[str]:
    row: list[str] = []
    position = 0
    for cell in element:
        repeats = max(1, int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        if text := _cell(cell):
            require_shape(1, position + repeats)
            row += [""] * (position - len(row)) + [text] * repeats
        position += repeats
    return row


def _cell(cell: ElementTree.Element) -> str:
    shown = "\n".join(map(_paragraph, cell.findall(f"{_TEXT}p")))
    value_type, value = cell.get(f"{_OFFICE}value-type"), cell.get(f"{_OFFICE}value", "")
    if shown.startswith(("#", "Err:")):
        return shown
    if value_type == "date":
        return cell.get(f"{_OFFICE}date-value", "").replace("T", " ")
    if value_type == "time" and (time := re.match(r"PT(\d+)H(\d+)M(\d+)", cell.get(f"{_OFFICE}time-value", ""))):
        return ":".join(time.groups())
    if value_type == "percentage" and value:
        return as_shown(float(value), "0%")
    if value_type in ("float", "currency") and value:
        if float(value) >= MOST_DIGITS:
            return as_shown(float(value), "")
        return shown if shown.isdigit() and shown.lstrip("0") == value else value
    return cell.get(f"{_OFFICE}boolean-value") or shown


def _paragraph(element: ElementTree.Element) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), MAX_CELL_CHARACTERS + 1)
    own = {f"{_TEXT}tab": "\t", f"{_TEXT}line-break": "\n"}.get(element.tag, element.text or "")
    return own + "".join(_paragraph(child) + (child.tail or "") for child in element)
