"""Changing several files of a project as one step.

New files are written under `.pending/`, laid out like the project. A marker then names one of them, the pivot, and
moving the pivot into place is the commit. After a crash, `_settle` discards a change whose pivot has not moved and
finishes one whose pivot has. The warehouse is the pivot because its move is the one that Windows may refuse.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..disk import make_read_only, make_writable, remove_folder, sync_file, sync_folders
from ..errors import ShadbookError
from ..system_files import is_system_file
from .originals import FOLDER, ORIGINALS

PENDING = ".pending"
LOCK = ".lock"
REPORTS = "reports"
LOCK_WAIT_SECONDS = 3.0
_MARKER = "ready"
_WAITING = ".waiting"


class UnfinishedCommit(ShadbookError):
    """The change is made, though some of its files are still to be moved into place."""


@contextmanager
def sole_writer(root: Path) -> Iterator[Path]:
    """Hold the project's lock, and give a folder with no files in it to write the change in."""
    from filelock import FileLock, Timeout

    lock = FileLock(root / LOCK)
    try:
        lock.acquire(timeout=LOCK_WAIT_SECONDS)
    except Timeout:
        raise ShadbookError(f"Another Shadbook command is writing to {root}. Try again when it has finished.") from None
    try:
        _clear_the_way(root)
        try:
            yield root / PENDING
        finally:
            if not _committed(root):
                _discard(root)
    finally:
        lock.release()


def commit(root: Path, pivot: str) -> None:
    pending = root / PENDING
    files = _files(pending)
    for path in files:
        sync_file(path)
    sync_folders(*_folders(root, files))
    (pending / _MARKER).write_bytes(pivot.encode())
    sync_file(pending / _MARKER)
    sync_folders(pending)
    try:
        (pending / pivot).replace(root / pivot)
    except PermissionError:
        raise ShadbookError(
            f"{root / pivot} cannot be replaced. Close the program that has it open (R, Python or a SQL client), "
            "then try again. Nothing was changed."
        ) from None
    sync_folders(root, pending)
    try:
        _settle(root)
    except OSError as error:
        raise UnfinishedCommit(_unfinished("The change", root, error)) from None


def is_committing(root: Path) -> bool:
    """True while the project's files may be part old and part new."""
    return (root / PENDING / _MARKER).exists()


def await_settled(root: Path) -> None:
    """Before the archive is read: let a commit that is under way end, or finish one that was cut short."""
    if is_committing(root):
        with sole_writer(root):
            pass


def waiting_reports(root: Path) -> dict[Path, Path]:
    """Each report that could not replace the one before it, with the name that it is waiting for."""
    waiting = (root / REPORTS).glob(f"*{_WAITING}.*")
    return {path: path.with_stem(path.stem.removesuffix(_WAITING)) for path in waiting}


def _clear_the_way(root: Path) -> None:
    try:
        _settle(root)
    except OSError as error:
        if not _committed(root):
            raise
        raise ShadbookError(_unfinished("An earlier change", root, error)) from None
    for path, target in waiting_reports(root).items():
        with suppress(OSError):
            path.replace(target)
    # OneDrive or Explorer may hold an emptied folder open, which does no harm. A file left in it would be committed.
    if left := _files(root / PENDING):
        raise ShadbookError(f"{left[0]} is left from a change that was given up. Close what has it open, or delete it.")
    (root / PENDING).mkdir(exist_ok=True)


def _unfinished(change: str, root: Path, error: OSError) -> str:
    return (
        f"{change} is made, but one of its files could not be moved into place ({error}). "
        f"Mend that and keep {root / PENDING}: the next command finishes the move."
    )


def _committed(root: Path) -> bool:
    marker = root / PENDING / _MARKER
    # A marker cut short is empty, and so names the folder itself, which exists.
    return marker.is_file() and not (root / PENDING / marker.read_bytes().decode()).exists()


def _settle(root: Path) -> None:
    if _committed(root):
        moves = {path: root / path.relative_to(root / PENDING) for path in _files(root / PENDING)}
        for path, target in moves.items():
            _move(path, target, root)
        sync_folders(*_folders(root, list(moves.values())))
    _discard(root)


def _move(path: Path, target: Path, root: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.parent == root / REPORTS:
        _move_report(path, target)
        return
    if target.parent == root / FOLDER / ORIGINALS:
        make_read_only(path)
        make_writable(target)  # a damaged one, which this restores
    path.replace(target)


def _move_report(path: Path, target: Path) -> None:
    """Someone who is reading the last report must not hold up the project."""
    waiting = target.with_stem(target.stem + _WAITING)
    waiting.unlink(missing_ok=True)
    try:
        path.replace(target)
    except PermissionError:
        path.replace(waiting)


def _discard(root: Path) -> None:
    # The marker goes first: without its pivot beside it, it would read as a commit.
    if is_committing(root):
        (root / PENDING / _MARKER).unlink()
        sync_folders(root / PENDING)
    remove_folder(root / PENDING)


def _files(pending: Path) -> list[Path]:
    found = (path for path in pending.rglob("*") if path.is_file() and not is_system_file(path.name))
    return sorted(path for path in found if path != pending / _MARKER)


def _folders(root: Path, files: list[Path]) -> list[Path]:
    return [folder for path in files for folder in path.parents if folder.is_relative_to(root)]
