"""Files kept byte for byte, each named for its SHA-256."""

import re
from collections.abc import Iterable
from pathlib import Path, PurePath

from ..disk import make_read_only
from ..errors import ShadbookError
from ..hashing import file_sha256, sha256
from ..system_files import is_system_file
from .ledger import Entry

FOLDER = "archive"
ORIGINALS = "originals"


def stored_name(data: bytes, file_name: str) -> str:
    """The digest, and the file's own ending so that a double click still opens it."""
    suffix = PurePath(file_name).suffix.lower()
    return sha256(data) + (suffix if re.fullmatch(r"\.[a-z0-9]{1,8}", suffix) else "")


def original_path(root: Path, stored: str) -> Path:
    return root / FOLDER / ORIGINALS / PurePath(stored).name


def is_intact(root: Path, stored: str) -> bool:
    path = original_path(root, stored)
    return path.is_file() and file_sha256(path) == stored[:64]


def protect_originals(root: Path) -> None:
    """Make them all read-only: a copy, a clone or an earlier version may have left them writable."""
    for path in (root / FOLDER / ORIGINALS).glob("*"):
        if path.is_file() and not is_system_file(path.name):
            make_read_only(path)


def read_original(root: Path, stored: str) -> bytes:
    """An original's bytes, if they are still what was stored."""
    path = original_path(root, stored)
    data = path.read_bytes() if path.is_file() else None
    if data is None or sha256(data) != stored[:64]:
        fault = "is missing" if data is None else "has changed"
        raise ShadbookError(
            f"{path} {fault}. Restore it from a backup, or load the same file again; "
            "shadbook verify lists all that is wrong."
        )
    return data


def named_originals(entries: Iterable[Entry]) -> dict[str, str]:
    """Every stored name that the entries mention, with what it is."""
    named: dict[str, str] = {}
    for entry in entries:
        if "stored" in entry:
            named[entry["stored"]] = entry.get("source_file") or f"the estimates of release {entry.get('name')}"
        named |= {stored: f"the image {name}" for name, stored in entry.get("images", {}).items() if stored}
    return named
