"""Workbooks (xlsx, xls, ods) to a grid of cells for each sheet."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

import fastexcel
import polars as pl

from ....errors import ShadbookError, did_you_mean
from .grid import Grid
from .number_formats import without_midnights
from .ods import read_ods
from .size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within
from .xls import read_xls
from .xlsx import Package, open_package, survey_sheet

_PASSWORD = "it is a workbook with a password. Save a copy without one."
_ERRORS = {"Div0": "#DIV/0!", "NA": "#N/A", "Name": "#NAME?", "Null": "#NULL!", "Num": "#NUM!", "Ref": "#REF!"}


def read_workbook(data: bytes, sheet: str | None) -> list[Grid]:
    """The sheet named, or else every visible one."""
    with _refusing_damage():
        grids = list(_zipped(data, sheet) if data.startswith(b"PK") else _xls(data, sheet))
    for grid in grids:
        grid.require_short_cells()
    return grids


def workbook_sheets(data: bytes) -> dict[str, bool]:
    """The names of the sheets, in order, and whether each is hidden."""
    return {grid.sheet or "": grid.hidden for grid in read_workbook(data, None)}


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (ShadbookError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException as error:  # damage shows as a dozen kinds of error, and a Rust panic is no Exception
        if re.search("(?i)password|encrypted", str(error)):
            raise ShadbookError(_PASSWORD) from error
        raise ShadbookError("it is damaged, or is not a workbook. Open it and save it again as xlsx or CSV.") from error


def _zipped(data: bytes, sheet: str | None) -> Iterable[Grid]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    require_within(unpacked, MAX_UNPACKED_BYTES, "bytes once unpacked", "Save the sheet as CSV.")
    # Unpacking stops at each part's stated size, so this also catches a size that is understated.
    if archive.testzip():
        raise zipfile.BadZipFile
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        return _xlsx(data, sheet, open_package(archive))
    if "meta-inf/manifest.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise ShadbookError(_PASSWORD)
        return _chosen_grids(((grid, True) for grid in read_ods(archive)), sheet)
    if "xl/workbook.bin" in names:
        raise ShadbookError("it is a binary (xlsb) workbook. Save it as xlsx.")
    raise ShadbookError("it is a zip archive or a document, not a workbook. Unpack it, or save its table as CSV.")


def _xls(data: bytes, sheet: str | None) -> Iterable[Grid]:
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ShadbookError(_PASSWORD)
    require_within(len(data), MAX_UNPACKED_BYTES // 5, "bytes", "Save the sheet as CSV.")
    return _chosen_grids(read_xls(data), sheet)


def _chosen_grids(all_sheets: Iterable[tuple[Grid, bool]], sheet: str | None) -> list[Grid]:
    """`all_sheets` has each sheet, and whether it is visible."""
    sheets = {grid.sheet or "": (grid, visible) for grid, visible in all_sheets}
    chosen = [name for name in _chosen(list(sheets), sheet) if sheet or sheets[name][1]]
    return [replace(sheets[name][0], unread=_unread(sheets, name, sheet)) for name in chosen]


def _chosen(names: list[str], sheet: str | None) -> list[str]:
    if sheet is None:
        return names
    if found := [name for name in names if name.strip().casefold() == sheet.strip().casefold()]:
        return found[:1]
    raise ShadbookError(f'it has no sheet "{sheet}".{did_you_mean(sheet, names)} Its sheets are: {", ".join(names)}.')


def _unread(names: Iterable[str], read: str, sheet: str | None) -> tuple[str, ...]:
    return tuple(name for name in names if name != read) if sheet else ()


def _xlsx(data: bytes, sheet: str | None, package: Package) -> Iterator[Grid]:
    book, from_1904 = fastexcel.read_excel(data), package.from_1904
    for name in _chosen(book.sheet_names, sheet):
        try:
            if "chartsheets/" in package.sheet_parts[name]:
                continue
            shown = survey_sheet(package, name)
        except ShadbookError as error:
            raise ShadbookError(f'in sheet "{name}", {error}') from None
        loaded = book.load_sheet(name, header_row=None, skip_rows=0, dtypes="string")
        if sheet or loaded.visible == "visible":
            require_shape(loaded.height, loaded.width, MAX_SHEET_CELLS)
            yield Grid(
                _cells(loaded, shown, from_1904), name, _unread(book.sheet_names, name, sheet), from_1904=from_1904
            )


def _cells(sheet: fastexcel.ExcelSheet, shown: dict[tuple[int, int], str], from_1904: bool) -> pl.DataFrame:
    if not sheet.width:
        return pl.DataFrame(schema={"line": pl.Int32, "0": pl.String})
    batch, errors = sheet.to_arrow_with_errors()
    first = sheet.available_columns()[0].absolute_index
    columns = {first + i: column for i, column in enumerate(pl.DataFrame(batch))}
    changes: dict[int, dict[int, str]] = {}
    for error in errors.errors if errors else ():
        code = re.search(r'Error\((\w+)\)|Iso\("(.*)"\)', error.detail)
        text = code[2] if code and code[2] else _ERRORS.get(code[1] if code else "", "#VALUE!")
        changes.setdefault(first + error.position[1], {})[error.position[0]] = text
    for (row, column), text in shown.items():
        changes.setdefault(column, {})[row] = text
    height = max(sheet.height, *(max(rows) + 1 for rows in changes.values()), 0)
    cells = {}
    for i, position in enumerate(range(min([*columns, *changes]), max([*columns, *changes]) + 1)):
        column = columns.get(position, pl.Series(dtype=pl.String))
        column = column.extend_constant(None, height - len(column))
        if rows := changes.get(position):
            column = column.scatter(sorted(rows), [rows[row] for row in sorted(rows)])
        cells[str(i)] = _without_padding(column, from_1904)
    return pl.DataFrame(cells).with_columns(line=pl.int_range(1, height + 1, dtype=pl.Int32))


def _without_padding(column: pl.Series, from_1904: bool) -> pl.Series:
    """Calamine writes a date with a time of midnight, and a time with the workbook's first date."""
    if not column.str.contains(":", literal=True).any():
        return column
    column = column.str.replace(r"^(?:1899-12-3[01]|1904-01-01) " if from_1904 else "^1899-12-3[01] ", "")
    return without_midnights(column)
