"""Check the name of a workbook, and save it."""

from pathlib import Path

from ...errors import ShadbookError


def require_xlsx(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise ShadbookError(f"The workbook's name must end in .xlsx, as in {path.stem or 'review'}.xlsx.")


def save_workbook(path: Path, data: bytes) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    except PermissionError:
        raise ShadbookError(f"{path} cannot be written. If it is open in a spreadsheet, close it.") from None
