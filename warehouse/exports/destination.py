"""Putting an export in place: whole or not at all, and never over anyone's work."""

import secrets
import shutil
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...disk import remove_folder, sync_folders
from ...errors import ShadbookError
from ...hashing import digest
from ...system_files import holds_anything, is_system_file
from .datapackage import is_untouched_package

# Starts the comment of a zip or workbook that we wrote. Excel drops the comment on saving, but a zip tool keeps it.
_MARK = b"Shadbook export"
_DARWIN_CORE = {"eml.xml", "event.txt", "meta.xml", "occurrence.txt"}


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
        with _work_folder(target.parent) as work:
            made = work / "new"
            yield made
            if zipped:
                made = Path(shutil.make_archive(str(work / "packed"), "zip", made))
            if made.is_file() and replaceable:
                with zipfile.ZipFile(made, "a") as file:
                    file.comment = _comment(file)
            _move(made, target, work / "old")
            sync_folders(target.parent)
    except OSError as error:
        raise ShadbookError(f"{path} could not be written, and is as it was: {error.strerror or error}.") from None


@contextmanager
def _work_folder(parent: Path) -> Iterator[Path]:
    """Not one of tempfile's: on Windows, what is made in those stays private to its owner when it is moved out."""
    folder = parent / f".shadbook-{secrets.token_hex(4)}"
    folder.mkdir()
    try:
        yield folder
    finally:
        remove_folder(folder)


def _is_empty(path: Path) -> bool:
    return not holds_anything(path) if path.is_dir() else path.is_file() and path.stat().st_size == 0


def _is_export(path: Path) -> bool:
    if path.is_dir():
        return is_untouched_package(path)
    if not (path.is_file() and zipfile.is_zipfile(path)):
        return False
    with zipfile.ZipFile(path) as file:
        if file.comment != _MARK:
            return file.comment == _comment(file)
        # Shadbook 1.0 wrote the mark alone.
        is_workbook = path.suffix.lower() == ".xlsx"
        return is_workbook or set(file.namelist()) == _DARWIN_CORE or is_untouched_package(zipfile.Path(file))


def _comment(file: zipfile.ZipFile) -> bytes:
    """The mark and a digest of the contents, which shows a file that was added or edited."""
    members = [(info.filename, info.CRC) for info in file.infolist() if not is_system_file(Path(info.filename).name)]
    return b"%s %s" % (_MARK, digest(sorted(members)).encode())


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
