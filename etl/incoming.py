"""Which files are offered for loading, and which of them are new. This runs at every refresh, so it stays light."""

import os
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PureWindowsPath

from ..archive.history import History
from ..archive.ledger import Entry
from ..hashing import file_sha256
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import Settings
from ..schemas.source_options import SourceOptions, options_for

INCOMING = "incoming"
IMAGE_ENDINGS = (".bmp", ".gif", ".jp2", ".jpeg", ".jpg", ".pdf", ".png", ".tif", ".tiff", ".webp")
_SYSTEM_FILES = ("thumbs.db", "desktop.ini")


@dataclass(frozen=True)
class IncomingFile:
    """One source on offer. `given` are the options that its sender stated; `options` adds those of the source rules."""

    type: str
    path: Path
    source_file: str
    given: SourceOptions
    options: SourceOptions


def source_name(root: Path | None, path: Path) -> str:
    """From the project's folder where the file is inside it, so that the project can be moved."""
    typed, resolved = Path(os.path.normpath(path.absolute())), path.resolve()
    # Windows paths are equal whatever their case, and only the resolved one has the file's own.
    for full in (resolved,) if typed == resolved else (typed, resolved):
        if root and full.is_relative_to(root):
            return _as_text(full.relative_to(root))
    return _as_text(resolved if root else path)


def _as_text(path: Path) -> str:
    return path.as_posix().encode(errors="backslashreplace").decode()


def incoming_files_at(
    root: Path | None, settings: Settings, type_name: str, path: Path, given: SourceOptions
) -> list[IncomingFile]:
    name = source_name(root, path)
    return [
        IncomingFile(type_name, path, name, given, options)
        for options in options_for(settings.rules, type_name, name, given)
    ]


def earlier_loads(history: History) -> dict[tuple[str, str], list[Entry]]:
    """The last load of each source, by record type and file."""
    found: dict[tuple[str, str], list[Entry]] = {}
    for load in history.latest.values():
        found.setdefault((load["type"], load["source_file"]), []).append(load)
    return found


def same_source(loads: list[Entry], incoming_file: IncomingFile, sheet: str | None = None) -> Entry | None:
    """Of a file's loads, the one that `arrival` would replace; `sheet` is the sheet that it turned out to read."""
    asked = incoming_file.options.sheet
    by_name = (load for load in loads if load["sheet"] and load["sheet"] == (sheet or asked))
    return next(by_name, None) or next((load for load in loads if load["options"].get("sheet") == asked), None)


def is_unchanged(incoming_file: IncomingFile, load: Entry) -> bool:
    if (
        load["options"] != incoming_file.options.to_dict()
        or _digest(incoming_file.path, load["bytes"]) != load["sha256"]
    ):
        return False
    # An image that has been taken away is still in the archive; one that is new or different must be added to it.
    images = (
        (_digest(image_path(incoming_file.path, name)), stored) for name, stored in load.get("images", {}).items()
    )
    return all(found is None or found == (stored or "")[:64] for found, stored in images)


def image_path(file: Path, name: str) -> Path | None:
    """Where a cell's image is. A cell can name only an image, and only by a path from its own file's folder."""
    written = PureWindowsPath(name)
    if written.anchor or written.suffix.lower() not in IMAGE_ENDINGS:
        return None
    path = file.parent / written.as_posix()
    return path if os.path.isfile(path) else None  # noqa: PTH113 - Path.is_file raises on a name that is too long


def _digest(path: Path | None, size: int | None = None) -> str | None:
    if path is None or not path.is_file() or size not in (None, path.stat().st_size):
        return None
    return file_sha256(path)


@dataclass(frozen=True)
class IncomingFolder:
    """What is in incoming/: `new` to load; `gone`, loaded from there but no longer there; `strays`, of no type."""

    new: list[IncomingFile]
    unchanged: int
    gone: list[str]
    strays: list[str]

    def remarks(self) -> list[str]:
        return [
            *(f"{name} has gone from {INCOMING}/. Its data stays, unless you withdraw its load." for name in self.gone),
            *(f"{name} is not loaded: it is not in a folder named for a record type." for name in self.strays),
        ]


def scan_incoming(root: Path, history: History, settings: Settings) -> IncomingFolder:
    earlier = earlier_loads(history)
    new, strays, seen = [], [], set()
    for path in _files(root / INCOMING):
        type_name = path.relative_to(root / INCOMING).parts[0].lower()
        name = source_name(root, path)
        if type_name not in RECORD_TYPES:
            strays.append(name)
        elif not (path.suffix.lower() in IMAGE_ENDINGS and RECORD_TYPES[type_name].transcribed):
            loads = earlier.get((type_name, name), [])
            # A file once loaded with options of its own is read with them again.
            givens = {repr(load["given"]): SourceOptions.from_dict(load["given"]) for load in loads}
            for given in givens.values() or [SourceOptions()]:
                for incoming_file in incoming_files_at(root, settings, type_name, path, given):
                    load = same_source(loads, incoming_file)
                    if load and (is_unchanged(incoming_file, load) or _stays_withdrawn(path, load, history)):
                        seen.add(load["load_id"])
                    else:
                        new.append(incoming_file)
    loaded = {load["source_file"] for load in history.current.values()}
    gone = sorted(name for name in loaded if name.startswith(f"{INCOMING}/") and not (root / name).exists())
    return IncomingFolder(new, len(seen), gone, [name for name in strays if name not in loaded])


def _stays_withdrawn(path: Path, load: Entry, history: History) -> bool:
    """A change to a source rule, which may cover many files, is no decision to take this one back."""
    return load["load_id"] in history.withdrawals and _digest(path, load["bytes"]) == load["sha256"]


def _files(folder: Path) -> Iterator[Path]:
    """Every file but the hidden ones, and the lock files that Office leaves beside an open workbook."""
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if not path.name.startswith((".", "~$")) and path.name.lower() not in _SYSTEM_FILES:
            yield from _files(path) if path.is_dir() else (path,)
