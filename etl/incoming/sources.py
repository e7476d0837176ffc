"""A source on offer, and whether it is one that has been loaded before."""

import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path, PureWindowsPath

from ...archive.history import History
from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...hashing import file_sha256
from ...schemas.source_options import SourceOptions, SourceRule
from ..scans.pages import Stamp, page_count, stamp

IMAGE_ENDINGS = (".bmp", ".gif", ".jp2", ".jpeg", ".jpg", ".pdf", ".png", ".tif", ".tiff", ".webp")
_PAGE = re.compile(r"(.+\.(?:tiff?|pdf))#(?:page=)?([0-9]{1,9})", re.IGNORECASE)


@dataclass(frozen=True)
class IncomingFile:
    """One source on offer. `given` are the options that its sender stated; `options` adds those of its `rule`.

    `root` is the project that it is offered to, if any.
    """

    type: str
    path: Path
    source_file: str
    given: SourceOptions
    options: SourceOptions
    rule: SourceRule | None = None
    root: Path | None = None


def earlier_loads(history: History) -> dict[tuple[str, str], list[Entry]]:
    """The last load of each source, by record type and file."""
    found: dict[tuple[str, str], list[Entry]] = {}
    for load in history.latest.values():
        found.setdefault((load["type"], load["source_file"]), []).append(load)
    return found


def same_source(loads: list[Entry], incoming_file: IncomingFile, sheet: str | None = None) -> Entry | None:
    """Of a file's loads, the one that `incoming_file` would replace; `sheet` is what it turned out to read."""
    asked = incoming_file.options.sheet
    loads = [load for load in loads if _same_member(load, incoming_file.options.member, sheet)]
    by_name = (load for load in loads if load["sheet"] and load["sheet"] == (sheet or asked))
    return next(by_name, None) or next((load for load in loads if load["options"].get("sheet") == asked), None)


def _same_member(load: Entry, member: str | None, sheet: str | None) -> bool:
    """A zip archive's member is read as a sheet, so it may have been named either way, or not at all."""
    earlier = load["options"].get("member")
    return earlier == member or (not (earlier and member) and bool(sheet) and load["sheet"] == sheet)


def is_unchanged(incoming_file: IncomingFile, load: Entry) -> bool:
    if (
        load["options"] != incoming_file.options.to_dict()
        or digest_of(incoming_file.path, load["bytes"]) != load["sha256"]
    ):
        return False
    # An image that has been taken away is still in the archive; one that is new or different must be added to it.
    images = ((image_digest(incoming_file.path, name), stored) for name, stored in load.get("images", {}).items())
    return all(found is None or found == (stored or "")[:64] for found, stored in images)


def split_page(name: str) -> tuple[str, int | None]:
    """The file and the page that an image's name gives, as in reel.tif#12 or reel.pdf#page=12."""
    found = _PAGE.fullmatch(name)
    return (found[1], int(found[2])) if found else (name, None)


def image_path(file: Path, name: str) -> Path | None:
    """Where a cell's image is. A cell can name only an image, and only by a path from its own file's folder."""
    name, page = split_page(name)
    written = PureWindowsPath(name)
    if written.anchor or written.suffix.lower() not in IMAGE_ENDINGS:
        return None
    path = file.parent / written.as_posix()
    if not os.path.isfile(path):  # noqa: PTH113 - Path.is_file raises on a name that is too long
        return None
    try:
        return path if page is None or 1 <= page <= page_count(path.resolve()) else None
    except ShadbookError:
        return None


def image_digest(file: Path, name: str) -> str | None:
    """A whole reel is read once, however many frames name it."""
    path = image_path(file, name)
    return _reel_digest(path.resolve(), stamp(path)) if path and split_page(name)[1] else digest_of(path)


@lru_cache(256)
def _reel_digest(path: Path, version: Stamp) -> str:
    return file_sha256(path)


def digest_of(path: Path | None, size: int | None = None) -> str | None:
    if path is None or not path.is_file() or size not in (None, path.stat().st_size):
        return None
    return file_sha256(path)
