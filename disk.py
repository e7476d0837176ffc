"""Making writes outlast a power cut, and handling read-only files, on any system."""

import os
import shutil
import stat
from contextlib import suppress
from pathlib import Path


def sync_file(path: Path) -> None:
    with path.open("rb+") as file:  # Windows syncs only a file that is open for writing
        os.fsync(file.fileno())


def sync_folders(*folders: Path) -> None:
    """A new name, or a rename, is on the disk only once its folder is synced.

    Windows cannot open a folder, and some shared drives cannot sync one.
    """
    for folder in dict.fromkeys(folders):
        with suppress(OSError):
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                os.fsync(descriptor)
            finally:
                os.close(descriptor)


def make_read_only(path: Path) -> None:
    """Where it can be done: a file may be a colleague's, or on a drive that has no such flag."""
    with suppress(OSError):
        path.chmod(path.stat().st_mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))


def make_writable(path: Path) -> None:
    """Windows neither replaces nor deletes a read-only file."""
    with suppress(OSError):
        path.chmod(path.stat().st_mode | stat.S_IWUSR)


def remove_folder(folder: Path) -> None:
    """Remove as much of it as can be removed."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():
        for path in folder.rglob("*"):
            make_writable(path)
        shutil.rmtree(folder, ignore_errors=True)
