"""The tables of a web page to cells. Many systems export one under a name that ends in .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

import polars as pl

from ....errors import ShadbookError
from .encoding import to_utf8
from .grid import MARKS, MERGED, Grid, Mark, cells_from_rows
from .records import refusing_damage
from .size_limits import MAX_MARKUP_BYTES, MAX_SHEET_CELLS, MAX_TABLES, require_shape, require_within

_REMEDY = "Export the table as CSV."
_NEW_LINE = ("br", "p", "div", "li")
_EMPTY = ("br", "hr", "img", "input", "col", "meta", "link", "wbr")  # elements that have no end tag
_HIDDEN = re.compile(r"(?i)display\s*:\s*none")
_STRUCK = re.compile(r"(?i)text-decoration[^;]*line-through")
_RAISED = re.compile(r"(?i)vertical-align\s*:\s*(?:super|text-top|\.?\d*[.1-9])|(?<![\w-])top\s*:\s*-")
_LINKED_MARK = re.compile(r"\s*[\[(]?(?:\d\d?|[a-z]|[*†‡]+)[\])]?\s*")
_CLASS_RULE = re.compile(r"\.([\w-]{1,80})\s{0,20}\{([^{}]{0,2000})\}")

Attributes = dict[str, str | None]


@dataclass
class _Cell:
    """`pieces` are the cell's texts, each with the mark that it is written under. `open_tags` end at their end tag."""

    column: int
    open_tags: list[tuple[str, Mark | None]]
    pieces: list[tuple[str, Mark | None]] = field(default_factory=list)

    def add(self, text: str) -> None:
        """A short link that follows a figure is a footnote's mark, raised or not."""
        mark = self.open_tags[-1][1]
        is_linked = any(tag == "a" for tag, _ in self.open_tags) and _LINKED_MARK.fullmatch(text)
        if is_linked and not mark and _joined(self.pieces, None)[-1:].isdigit():
            mark = "footnote"
        self.pieces.append((text, mark))


@dataclass
class _Table:
    """A table as it is read. `covered` has, for each column, the last line that a merged cell takes up."""

    rows: list[list[str]] = field(default_factory=list)
    marks: list[tuple[int, int | None, Mark, str | None]] = field(default_factory=list)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    covered: dict[int, int] = field(default_factory=dict)
    width: int = 0
    row_mark: Mark | None = None
    in_row: bool = False
    caption: str = ""
    in_caption: bool = False
    cell: _Cell | None = None

    def start_row(self, mark: Mark | None) -> None:
        self.end_cell()
        self.rows.append([])
        self.in_row, self.row_mark = True, mark if mark == "struck_out" else None
        if mark == "hidden_row":
            self.marks.append((len(self.rows), None, mark, None))

    def start_cell(self, attributes: Attributes, mark: Mark | None) -> None:
        self.end_cell()
        if not self.in_row:
            self.start_row(None)
        row, line = self.rows[-1], len(self.rows)
        while self.covered.get(len(row), 0) >= line:
            row.append("")
        column, across, down = len(row), _span(attributes.get("colspan")), _span(attributes.get("rowspan"))
        self.width = max(self.width, column + across)
        require_shape(line, self.width, MAX_SHEET_CELLS, _REMEDY)
        if across > 1 or down > 1:
            self.merged.append((line, column, line + down - 1, column + across - 1))
            self.covered |= dict.fromkeys(range(column, column + across), line + down - 1)
        row.append("")
        self.cell = _Cell(column, [("td", mark if mark == "struck_out" else self.row_mark)])

    def end_cell(self) -> None:
        """As in a workbook, raised and struck-out text is cut from a cell that has other text, and marks it."""
        if not (cell := self.cell):
            return
        text = _joined(cell.pieces, None)
        for mark in ("struck_out", "footnote") if any(mark for _, mark in cell.pieces) else ():
            if marked := _joined(cell.pieces, mark):
                self.marks.append((len(self.rows), cell.column, mark, marked if text else None))
                text = text or marked
        self.rows[-1][cell.column], self.cell = text, None

    def grid(self, notes: tuple[str, ...]) -> Grid:
        height = len(self.rows)
        require_shape(height, self.width, MAX_SHEET_CELLS, _REMEDY)
        merged = pl.DataFrame(self.merged, MERGED, orient="row").with_columns(pl.col("last_line").clip(None, height))
        grid = Grid(
            cells_from_rows(range(1, height + 1), self.rows, self.width),
            notes=notes,
            caption=" ".join(self.caption.split()) or None,
            marks=pl.DataFrame(self.marks, MARKS, orient="row") if self.marks else None,
            merged=merged if self.merged else None,
        )
        grid.require_short_cells()
        return grid


class _TableParser(HTMLParser):
    """Collects every table. `open_tables` has those not yet ended, the innermost last."""

    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self.open_tables: list[_Table] = []
        self.class_styles: dict[str, str] = {}
        self.unseen: str | None = None  # the script or style whose text is being read

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("script", "style"):
            self.unseen = tag
        elif tag == "table":
            self.tables.append(_Table())
            self.open_tables.append(self.tables[-1])
            require_within(len(self.tables), MAX_TABLES, "tables or more", _REMEDY)
        elif self.open_tables:
            table, mark = self.open_tables[-1], self._mark(tag, dict(attrs))
            if tag in ("caption", "tr", "td", "th"):
                table.in_caption = tag == "caption"
            if tag == "tr":
                table.start_row(mark)
            elif tag in ("td", "th"):
                table.start_cell(dict(attrs), mark)
            elif cell := table.cell:
                if tag in _NEW_LINE:
                    cell.pieces.append(("\n", cell.open_tags[-1][1]))
                if tag not in _EMPTY:
                    cell.open_tags.append((tag, mark or cell.open_tags[-1][1]))

    def handle_endtag(self, tag: str) -> None:
        self.unseen = None
        if not self.open_tables:
            return
        table = self.open_tables[-1]
        if tag in ("td", "th", "tr", "table"):
            table.end_cell()
            table.in_row = table.in_row and tag != "tr"
            if tag == "table":
                self.open_tables.pop()
        elif (cell := table.cell) and cell.open_tags[-1][0] == tag:
            if tag in _NEW_LINE:
                cell.pieces.append(("\n", cell.open_tags[-1][1]))
            cell.open_tags.pop()

    def handle_data(self, data: str) -> None:
        if self.unseen == "style":
            self.class_styles |= dict(_CLASS_RULE.findall(data))
        elif not self.unseen and self.open_tables and (cell := self.open_tables[-1].cell):
            cell.add(data.replace("\n", " "))
        elif not self.unseen and self.open_tables and self.open_tables[-1].in_caption:
            self.open_tables[-1].caption += data[:1000]

    def _mark(self, tag: str, attributes: Attributes) -> Mark | None:
        """Text that is not displayed, such as a key for sorting, is marked as a hidden row is."""
        if tag in ("sup", "s", "del", "strike"):
            return "footnote" if tag == "sup" else "struck_out"
        if not attributes:
            return None
        classes = (attributes.get("class") or "").split()
        style = ";".join([attributes.get("style") or "", *(self.class_styles.get(name, "") for name in classes)])
        if "hidden" in attributes or _HIDDEN.search(style):
            return "hidden_row"
        if tag not in ("tr", "td", "th", *_NEW_LINE) and _RAISED.search(style):
            return "footnote"
        return "struck_out" if _STRUCK.search(style) else None


def read_web_page(data: bytes, encoding: str | None) -> list[Grid]:
    """Each table that has text. A row's line is its number in its table."""
    require_within(len(data), MAX_MARKUP_BYTES, "bytes of HTML", _REMEDY)
    text, notes = to_utf8(data, encoding)
    parser = _TableParser()
    with refusing_damage("it is a damaged web page. Export it again."):
        parser.feed(text.decode())
        parser.close()
    if parser.open_tables:
        raise ShadbookError("it is a web page that stops in the middle of a table. Export it again.")
    tables = [table for table in parser.tables if any(map(any, table.rows))]
    if not tables:
        raise ShadbookError("it is a web page with no table in it. If Excel opens it, save it there as xlsx.")
    cells = sum(len(table.rows) * table.width for table in tables)
    require_within(cells, MAX_SHEET_CELLS, "cells", _REMEDY)
    return [table.grid(notes) for table in tables]


def _span(stated: str | None) -> int:
    return max(1, int(stated)) if stated and re.fullmatch(r"\s*[0-9]{1,6}\s*", stated) else 1


def _joined(pieces: list[tuple[str, Mark | None]], mark: Mark | None) -> str:
    """The text under one mark, with its spaces run together as a browser shows them."""
    lines = "".join(text for text, own in pieces if own == mark).split("\n")
    return "\n".join(filter(None, (" ".join(line.split()) for line in lines)))
