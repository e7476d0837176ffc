"""An Excel workbook: a sheet about it, a sheet for each table, and their dictionary."""

import math
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from ...progress import Track
from .about import MADE_BY, About
from .tables import ExportTable, distinct_name

SHEET_ROWS = 1_048_575  # Excel's limit, less the header
CELL_CHARACTERS = 32_767
_CUT = " [cut to fit a cell: export csv has it whole]"
_FIRST_DAY = (1900, 3)  # Excel has no earlier dates, and counts a 29 February 1900


def write_workbook(path: Path, tables: Sequence[ExportTable], about: About, track: Track) -> list[str]:
    """Give a remark for each table that goes on over several sheets, or has a cell too long for Excel."""
    taken = {"about", "dictionary", "history"}  # Excel keeps the last for itself
    sheets = [
        (distinct_name(table.name, taken, 31), table, table.rows.slice(start, SHEET_ROWS))
        for table in tables
        for start in range(0, table.rows.height or 1, SHEET_ROWS)
    ]
    remarks = [f"{table.name} is too long for one sheet, and goes on in the next." for table in tables
               if table.rows.height > SHEET_ROWS]  # fmt: skip
    stated = {"Creator": about.creator, "E-mail": about.email, "Licence": about.licence, "Ledger": about.ledger}
    opening = [
        *([text] for text in about.paragraphs),
        [],
        *([name, value] for name, value in stated.items() if value),
        ["Made", f"{about.made_at} by {MADE_BY}"],
        [],
        *([name, f"{rows.height:,} rows. {table.grain}"] for name, table, rows in sheets),
    ]
    meanings = [
        [table.name, name, column.unit, column.meaning] for table in tables for name, column in table.columns.items()
    ]
    try:
        with xlsxwriter.Workbook(
            path, {"constant_memory": True, "tmpdir": str(path.parent), "use_zip64": True}
        ) as book:
            book.set_properties({"title": about.title, "comments": " ".join(about.paragraphs)})
            _sheet(book, "about", [about.title], opening, about)
            for name, _, rows in track(sheets, "Writing sheets"):
                if _sheet(book, name, rows.columns, rows.iter_rows(), about):
                    remarks.append(f"{name} has text too long for a cell, which is cut. A csv export has it whole.")
            _sheet(book, "dictionary", ["view", "column", "unit", "meaning"], meanings, about)
    except FileCreateError as error:
        raise error.args[0] from None
    return remarks


def _sheet(book: Any, name: str, header: Sequence[str], rows: Iterable[Sequence[Any]], about: About) -> bool:
    """True if a cell was cut. Each cell is written by its type, so no text can become a formula, link or number."""
    sheet, cut = book.add_worksheet(name), False
    bold = book.add_format({"bold": True})
    moments = {date: "yyyy-mm-dd", datetime: "yyyy-mm-dd hh:mm:ss"}
    formats = {record_type: book.add_format({"num_format": pattern}) for record_type, pattern in moments.items()}
    sheet.freeze_panes(1, 0)
    if about.synthetic:
        sheet.set_header("&CSynthetic records")
    for column, text in enumerate(header):
        sheet.set_column(column, column, 19 if len(header) == 1 or text.endswith("_at") else max(len(text) + 2, 13))
        sheet.write_string(0, column, text, bold)
    for row, cells in enumerate(rows, start=1):
        for column, value in enumerate(cells):
            if value is None:
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, column, value)
            elif (isinstance(value, float) and math.isfinite(value)) or (isinstance(value, int) and abs(value) < 1e15):
                sheet.write_number(row, column, value)
            elif isinstance(value, date) and (value.year, value.month) >= _FIRST_DAY:
                sheet.write_datetime(row, column, value, formats[type(value)])
            else:
                text = str(value)
                if len(text) > CELL_CHARACTERS:
                    text, cut = text[: CELL_CHARACTERS - len(_CUT)] + _CUT, True
                if text.startswith("<r>") and text.endswith("</r>"):
                    sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])  # else it is taken for XML
                else:
                    sheet.write_string(row, column, text)
    return cut
