"""The name by which the ledger knows a file."""

import os
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

INCOMING = "incoming"


def source_name(root: Path | None, path: Path) -> str:
    """From the project's folder where the file is inside it, so that the project can be moved."""
    typed, resolved = Path(os.path.normpath(path.absolute())), path.resolve()
    # Windows paths are equal whatever their case, and only the resolved one has the file's own.
    for full in (resolved,) if typed == resolved else (typed, resolved):
        if root and full.is_relative_to(root):
            return _as_text(full.relative_to(root))
    return _as_text(resolved if root else path)


def typed_source_name(root: Path | None, path: Path) -> str:
    """The name of a file whose path someone typed. macOS opens it in any case, and does not say which is its own."""
    if root is None:
        return source_name(root, path)
    full = Path(os.path.normpath(path.absolute()))
    inside = next((folder for folder in full.parents if folded(str(folder)) == folded(str(root))), None)
    own = root if inside and is_same_file(inside, root) else Path(full.anchor)
    for part in full.parts[len(own.parts) :]:
        own /= _own_spelling(own, part)
    return source_name(root, own if is_same_file(own, path) else path)


def known_name(root: Path, name: str, known: Iterable[str]) -> str:
    """The name under which this very file was loaded before, if that differs only in case; or else `name`."""
    alike = [other for other in known if folded(other) == folded(name)]
    return name if name in alike else next((other for other in alike if is_same_file(root / other, root / name)), name)


def folded(name: str) -> str:
    """A name as a file system that ignores case compares it."""
    return unicodedata.normalize("NFC", name).casefold()


def is_same_file(one: Path, other: Path) -> bool:
    with suppress(OSError, ValueError):
        return one.samefile(other)
    return False


def _own_spelling(folder: Path, name: str) -> str:
    with suppress(OSError, ValueError):
        listed = os.listdir(folder)  # noqa: PTH208 - only names are wanted, of what may be thousands of files
        if name not in listed and (folder / name).exists():
            return next((other for other in listed if folded(other) == folded(name)), name)
    return name


def _as_text(path: Path) -> str:
    return path.as_posix().encode(errors="backslashreplace").decode()
