"""Sizes past which a file is refused. Each is well above real use."""

from ....errors import ShadbookError

MAX_FILE_BYTES = 1_500_000_000
MAX_UNPACKED_BYTES = 500_000_000  # a workbook, zip or gzip file once unpacked; an Access, dBase or SAS file
MAX_MARKUP_BYTES = 100_000_000  # JSON or HTML, which take many times their size in memory
MAX_TABLES = 1_000  # files in a zip archive, or tables in a web page
MAX_LINES = 20_000_000
MAX_LINE_BYTES = 1_000_000
MAX_COLUMNS = 1_000
MAX_CELLS = 250_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_CELL_CHARACTERS = 32_767  # as in Excel


def require_within(found: int, limit: int, what: str, remedy: str = "Split it into smaller files.") -> None:
    if found > limit:
        raise ShadbookError(f"it has {found:,} {what}, and the limit is {limit:,}. {remedy}")


def require_shape(lines: int, columns: int, cells: int = MAX_CELLS, remedy: str | None = None) -> None:
    """`remedy` replaces the advice that suits a spreadsheet."""
    require_within(columns, MAX_COLUMNS, "columns", remedy or "Delete the columns that are not needed, empty ones too.")
    require_within(lines, MAX_LINES, "lines")
    require_within(
        lines * columns, cells, "cells", remedy or "Delete stray cells far from the table, or split the file."
    )
