"""The reels in a project's scans/ folder: each a folder of frames, or one TIFF or PDF of many pages."""

import re
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from ...errors import ShadbookError
from ...schemas.records.adults import MICROFILM
from ...system_files import is_system_file
from ..incoming import IMAGE_ENDINGS
from .pages import PDF_ENDING, TIFF_ENDINGS, Stamp, page_count, stamp

SCANS = "scans"
REEL_ENDINGS = (*TIFF_ENDINGS, PDF_ENDING)


class Scan(NamedTuple):
    """One frame's picture: a file, and its `page` where the file is a whole reel."""

    path: Path
    page: int | None = None

    @property
    def fragment(self) -> str:
        """What follows the file's name in the `image` column."""
        if self.page is None:
            return ""
        return f"#page={self.page}" if self.path.suffix.lower() == PDF_ENDING else f"#{self.page}"


def reel_paths(root: Path) -> dict[str, list[Path]]:
    """By the reel's name, which is that of its folder or file. Two with one name are refused when opened."""
    found: dict[str, list[Path]] = {}
    for path in _listed(root / SCANS):
        if path.is_dir() or path.suffix.lower() in REEL_ENDINGS:
            found.setdefault(path.name if path.is_dir() else path.stem, []).append(path)
    return found


def reel_frames(root: Path, reel: str) -> Mapping[int, Scan]:
    """A reel's scans, by frame number and in order."""
    paths = reel_paths(root).get(reel, [])
    if not paths:
        raise ShadbookError(f'There is no reel "{reel}" in {SCANS}/.')
    if len(paths) > 1:
        raise ShadbookError(f"{paths[0].name} and {paths[1].name} in {SCANS}/ would be one reel. Rename one.")
    _require_inside(root, paths[0])
    return _frames(paths[0], stamp(paths[0]))


def frame_scan(root: Path, reel: str, frame: int) -> Scan:
    if not (scan := reel_frames(root, reel).get(frame)):
        raise ShadbookError(f"Reel {reel} has no scan of frame {frame}.")
    _require_inside(root, scan.path)
    return scan


def _require_inside(root: Path, path: Path) -> None:
    if not path.resolve().is_relative_to((root / SCANS).resolve()):
        raise ShadbookError(f"{path.name} is a link to a place outside {SCANS}/. Put the scan itself there.")


@lru_cache(64)
def _frames(path: Path, version: Stamp) -> dict[int, Scan]:
    if not path.is_dir():
        return {page: Scan(path, page) for page in range(1, page_count(path) + 1)}
    files = [file for file in _listed(path) if file.suffix.lower() in IMAGE_ENDINGS]
    if not files:
        raise ShadbookError(f"{SCANS}/{path.name} has no pictures. They may be {', '.join(IMAGE_ENDINGS)}.")
    return dict(sorted(zip(_frame_numbers(path, files), map(Scan, files), strict=True)))


def _frame_numbers(folder: Path, files: list[Path]) -> list[int]:
    """From the names, never from the order: a scan added later would renumber frames that are already keyed."""
    named: dict[int, Path] = {}
    for file in files:
        figures = re.findall(r"[0-9]+", file.stem)
        if not figures or int(figures[-1]) > (MICROFILM["frame"].limits.max or 0):
            raise ShadbookError(f"{SCANS}/{folder.name}/{file.name} should end in its frame's number, like 0012.tif.")
        if (other := named.setdefault(int(figures[-1]), file)) != file:
            raise ShadbookError(
                f"{other.name} and {file.name} in {SCANS}/{folder.name} end in the same frame number. Rename one."
            )
    return list(named)


def _listed(folder: Path) -> list[Path]:
    paths = sorted(folder.iterdir()) if folder.is_dir() else []
    return [path for path in paths if not path.name.startswith(".") and not is_system_file(path.name)]
