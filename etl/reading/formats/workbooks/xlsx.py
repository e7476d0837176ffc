"""xlsx workbooks to cells: calamine's, put right from a survey of the XML."""

import re
import zipfile
from functools import cache, partial

import fastexcel
import polars as pl

from ..grid import Grid
from ..number_formats import without_midnights
from ..size_limits import MAX_SHEET_CELLS, require_shape
from .sheets import Sheet
from .xlsx_package import Package
from .xlsx_survey import survey_sheet

_ERRORS = {"Div0": "#DIV/0!", "NA": "#N/A", "Name": "#NAME?", "Null": "#NULL!", "Num": "#NUM!", "Ref": "#REF!"}


def open_xlsx(data: bytes, archive: zipfile.ZipFile) -> dict[str, Sheet]:
    package, book = Package(archive), cache(partial(fastexcel.read_excel, data))

    def read(name: str, part: str) -> Grid:
        survey = survey_sheet(package, part)  # first, as calamine would try to hold a sheet of any size
        loaded = book().load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        require_shape(loaded.height, loaded.width, MAX_SHEET_CELLS)
        if not loaded.width:
            return Grid(pl.DataFrame(schema={"line": pl.Int32, "0": pl.String}))
        columns = _columns(loaded, survey.shown)
        cells = pl.DataFrame(
            {str(i): _without_padding(column, package.from_1904) for i, column in enumerate(columns.values())}
        )
        cells = cells.with_columns(line=pl.int_range(1, len(cells) + 1, dtype=pl.Int32))
        return survey.markup.grid(cells, min(columns), package.from_1904)

    return {name: Sheet(hidden, partial(read, name, part)) for name, (part, hidden) in package.sheets.items()}


def _columns(sheet: fastexcel.ExcelSheet, shown: pl.DataFrame) -> dict[int, pl.Series]:
    """Each column from the first that has a value to the last, by its place in the sheet."""
    batch, errors = sheet.to_arrow_with_errors()
    first = sheet.available_columns()[0].absolute_index
    read = {first + i: column for i, column in enumerate(pl.DataFrame(batch))}
    faults = [
        (error.position[0] + 1, first + error.position[1], _error_text(error.detail))
        for error in (errors.errors if errors else ())
    ]
    changes = pl.concat([pl.DataFrame(faults, shown.schema, orient="row"), shown])
    height = max(sheet.height, changes.select(pl.col("line").max()).item() or 0)
    by_column = changes.unique(["line", "column"], keep="last").sort("line").partition_by("column", as_dict=True)
    places = [*read, *(place for (place,) in by_column)]
    columns = {}
    for place in range(min(places), max(places) + 1):
        column = read.get(place, pl.Series(dtype=pl.String))
        columns[place] = column.extend_constant(None, height - len(column))
        if (changed := by_column.get((place,))) is not None:
            columns[place] = columns[place].scatter(changed["line"] - 1, changed["text"])
    return columns


def _error_text(detail: str) -> str:
    code = re.search(r'Error\((\w+)\)|Iso\("(.*)"\)', detail)
    return code[2] if code and code[2] else _ERRORS.get(code[1] if code else "", "#VALUE!")


def _without_padding(column: pl.Series, from_1904: bool) -> pl.Series:
    """Calamine writes a date with a time of midnight, and a time with the workbook's first date."""
    if not column.str.contains(":", literal=True).any():
        return column
    column = column.str.replace(r"^(?:1899-12-3[01]|1904-01-01) " if from_1904 else "^1899-12-3[01] ", "")
    return without_midnights(column)
