"""Workbooks (xlsx, xls, ods) to a grid for each sheet, with the cells as a person sees them."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from .....errors import ShadbookError, did_you_mean
from ..grid import Grid
from ..size_limits import MAX_UNPACKED_BYTES, require_within
from .ods import open_ods
from .sheets import Sheet
from .xls import open_xls
from .xlsx import open_xlsx

_PASSWORD = "it is a workbook with a password. Save a copy without one."


def read_workbook(data: bytes, sheet: str | None) -> list[Grid]:
    """The sheet named, or else every one."""
    with _refusing_damage():
        sheets = _open(data)
        if sheet is None:
            return [_read(name, sheets[name]) for name in sheets]
        name = _sheet_named(sheet, sheets)
        return [replace(_read(name, sheets[name]), unread=tuple(other for other in sheets if other != name))]


def workbook_sheets(data: bytes) -> dict[str, bool]:
    """The names of the sheets, in order, and whether each is hidden."""
    with _refusing_damage():
        return {name: sheet.hidden for name, sheet in _open(data).items()}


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


def _open(data: bytes) -> dict[str, Sheet]:
    if data.startswith(b"PK"):
        return _open_zipped(data)
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise ShadbookError(_PASSWORD)
    require_within(len(data), MAX_UNPACKED_BYTES // 5, "bytes", "Save the sheet as CSV.")
    return open_xls(data)


def _open_zipped(data: bytes) -> dict[str, Sheet]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    unpacked = sum(member.file_size for member in archive.infolist())
    require_within(unpacked, MAX_UNPACKED_BYTES, "bytes once unpacked", "Save the sheet as CSV.")
    # Unpacking stops at each part's stated size, so this also catches a size that is understated.
    if archive.testzip():
        raise zipfile.BadZipFile
    names = {name.lower().replace("\\", "/") for name in archive.namelist()}
    if "xl/workbook.xml" in names:
        return open_xlsx(data, archive)
    if "meta-inf/manifest.xml" in names:
        if b"encryption-data" in archive.read("META-INF/manifest.xml"):
            raise ShadbookError(_PASSWORD)
        return open_ods(archive)
    if "xl/workbook.bin" in names:
        raise ShadbookError("it is a binary (xlsb) workbook. Save it as xlsx.")
    raise ShadbookError("it is a zip archive or a document, not a workbook. Unpack it, or save its table as CSV.")


def _sheet_named(asked: str, sheets: dict[str, Sheet]) -> str:
    for name in sheets:
        if name.strip().casefold() == asked.strip().casefold():
            return name
    listed = ", ".join(f"{name} (hidden)" if sheet.hidden else name for name, sheet in sheets.items())
    raise ShadbookError(f'it has no sheet "{asked}".{did_you_mean(asked, sheets)} Its sheets are: {listed}.')


def _read(name: str, sheet: Sheet) -> Grid:
    try:
        grid = sheet.read()
        grid.require_short_cells()
    except ShadbookError as error:
        raise ShadbookError(f'in sheet "{name}", {error}') from None
    notes = (f'The sheet "{name}" is hidden in the workbook.',) if sheet.hidden else ()
    return replace(grid, sheet=name, hidden=sheet.hidden, notes=notes)
