"""Changing several files of a project as one step.

New files are written under `.pending/`, laid out like the project. A marker then names one of them, the pivot, and
moving the pivot into place is the commit. After a crash, `settle` discards a change whose pivot has not moved and
finishes one whose pivot has. The warehouse is the pivot because its move is the one that Windows may refuse.
"""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..errors import ShadbookError

PENDING = ".pending"
LOCK = ".lock"
LOCK_WAIT_SECONDS = 3.0
_MARKER = "ready"


@contextmanager
def sole_writer(root: Path) -> Iterator[Path]:
    """Hold the project's lock, and give an empty folder to write the change in."""
    from filelock import FileLock, Timeout

    lock = FileLock(root / LOCK)
    try:
        lock.acquire(timeout=LOCK_WAIT_SECONDS)
    except Timeout:
        raise ShadbookError(f"Another Shadbook command is writing to {root}. Try again when it has finished.") from None
    try:
        _settle(root)
        (root / PENDING).mkdir()
        try:
            yield root / PENDING
        finally:
            if not _committed(root):
                _discard(root)
    finally:
        lock.release()


def commit(root: Path, pivot: str) -> None:
    pending = root / PENDING
    for path in _files(pending):
        _flush(path)
    (pending / _MARKER).write_bytes(pivot.encode())
    _flush(pending / _MARKER)
    try:
        (pending / pivot).replace(root / pivot)
    except PermissionError:
        raise ShadbookError(
            f"{root / pivot} cannot be replaced. Close the program that has it open (R, Python or a SQL client), "
            "then try again. Nothing was changed."
        ) from None
    _settle(root)


def await_settled(root: Path) -> None:
    """Before the archive is read: let a commit that is under way end, or finish one that was cut short."""
    if (root / PENDING / _MARKER).exists():
        with sole_writer(root):
            pass


def _committed(root: Path) -> bool:
    marker = root / PENDING / _MARKER
    # A marker cut short is empty, and so names the folder itself, which exists.
    return marker.is_file() and not (root / PENDING / marker.read_bytes().decode()).exists()


def _settle(root: Path) -> None:
    pending = root / PENDING
    if _committed(root):
        try:
            for path in _files(pending):
                target = root / path.relative_to(pending)
                target.parent.mkdir(parents=True, exist_ok=True)
                path.replace(target)
        except OSError as error:
            raise ShadbookError(
                f"The change is made, but one of its files could not be moved into place ({error}). "
                f"Mend that and keep {pending}: the next command finishes the move."
            ) from None
    _discard(root)


def _discard(root: Path) -> None:
    # The marker goes first: without its pivot beside it, it would read as a commit.
    (root / PENDING / _MARKER).unlink(missing_ok=True)
    shutil.rmtree(root / PENDING, ignore_errors=True)


def _files(pending: Path) -> list[Path]:
    return sorted(path for path in pending.rglob("*") if path.is_file() and path != pending / _MARKER)


def _flush(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())
