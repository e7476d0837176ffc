"""Putting an export in place: whole or not at all, and never over anyone's work."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...errors import ShadbookError
from .datapackage import is_untouched_package

# The comment of a zip or workbook that we wrote. Excel drops it on saving, so an edited workbook is the user's own.
_MARK = b"Shadbook export"


@contextmanager
def placing(path: Path, *, zipped: bool = False, replaceable: bool = True) -> Iterator[Path]:
    """Give a name beside `path` at which to make a file or folder. When the block ends, move it there.

    With `zipped`, what is made is a folder, and its contents become a zip file. Only what is empty is ever replaced,
    or, if `replaceable`, an earlier export.
    """
    target = path.resolve()
    try:
        if target.exists() and not (_is_empty(target) or (replaceable and _is_export(target))):
            why = ", and is not just an earlier export" if replaceable else ""
            raise ShadbookError(f"{path} already exists{why}. Remove it, or choose another name.")
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".shadbook-", dir=target.parent, ignore_cleanup_errors=True) as name:
            work = Path(name)
            made = work / "new"
            yield made
            if zipped:
                made = Path(shutil.make_archive(str(work / "packed"), "zip", made))
            if made.is_file() and replaceable:
                with zipfile.ZipFile(made, "a") as file:
                    file.comment = _MARK
            _move(made, target, work / "old")
    except OSError as error:
        raise ShadbookError(f"{path} could not be written, and is as it was: {error.strerror or error}.") from None


def _is_empty(path: Path) -> bool:
    return not any(path.iterdir()) if path.is_dir() else path.is_file() and path.stat().st_size == 0


def _is_export(path: Path) -> bool:
    if path.is_dir():
        return is_untouched_package(path)
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return False
    with zipfile.ZipFile(path) as file:
        return file.comment == _MARK


def _move(made: Path, target: Path, aside: Path) -> None:
    if not target.exists() or (made.is_file() and target.is_file()):
        made.replace(target)
        return
    if target == Path.cwd():
        raise OSError(0, "it is the working folder; name a folder inside it")
    target.rename(aside)  # a folder cannot be replaced in one step
    try:
        made.rename(target)
    except BaseException:
        aside.rename(target)
        raise
