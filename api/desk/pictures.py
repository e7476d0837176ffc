"""Frames as pictures for the browser. Rendered pages are a cache, which may be deleted at any time."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from ...archive.originals import original_path
from ...errors import ShadbookError
from ...etl.incoming import IMAGE_ENDINGS, split_page
from ...etl.review.trace import archived_frames
from ...etl.scans.pages import render_page, stamp
from ...etl.scans.reels import frame_scan, reel_paths
from ...hashing import digest
from ...warehouse.connection import Connection
from .drafts import desk_folder, read_draft, write_whole

_MOST_CACHED = 200


def scanned_picture(root: Path, reel: str, frame: int) -> bytes:
    scan = frame_scan(root, reel, frame)
    return _rendered(root, scan.path, scan.page or 1)


def archived_picture(root: Path, name: str) -> bytes:
    """`name` is a stored name, with #page after it for a reel."""
    stored, page = split_page(name)
    path = original_path(root, stored)
    if path.suffix not in IMAGE_ENDINGS or not path.is_file() or path.is_symlink():
        raise ShadbookError("The archive has no such picture. To check the archive: shadbook verify")
    return _rendered(root, path, page or 1)


def frame_picture(root: Path, connection: Connection, reel: str, frame: int) -> dict[str, Any]:
    """Where a keyed frame's picture is: `archived`, or else `scanned`. `ruler` is where a keyer found its lines."""
    return {
        "reel": reel,
        "frame": frame,
        "archived": archived_frames(connection).get((reel, frame)),
        "scanned": reel in reel_paths(root),
        "ruler": read_draft(root, "ruler", reel, frame).content or read_draft(root, "ruler", reel).content,
    }


def _rendered(root: Path, path: Path, page: int) -> bytes:
    folder = desk_folder(root, "cache")
    cached = folder / digest(str(path), stamp(path), page)
    with suppress(OSError):
        return cached.read_bytes()
    picture, _ = render_page(path, page)
    with suppress(OSError):  # another request may be tidying too, and a full disk need not hide the frame
        write_whole(cached, picture)
        if len(files := list(folder.iterdir())) > _MOST_CACHED:
            for old in sorted(files, key=lambda file: file.stat().st_mtime)[: _MOST_CACHED // 2]:
                old.unlink()
    return picture
