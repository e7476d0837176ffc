"""Files that are dropped on the desk: scans go to scans/, and records wait in .desk/ until they are loaded."""

import re
import shutil
import time
from pathlib import Path, PureWindowsPath
from secrets import token_hex
from typing import IO

from ....disk import remove_folder
from ....errors import ShadbookError
from ....etl.incoming import IMAGE_ENDINGS
from ....etl.reading import MAX_FILE_BYTES
from ....etl.scans.pages import render_page
from ....etl.scans.reels import REEL_ENDINGS, SCANS, reel_paths
from ....hashing import file_sha256
from ....system_files import is_system_file
from ..drafts import desk_folder

MAX_TABLE_BYTES = 100_000_000  # a larger file is too slow to check at each change, and belongs in incoming/
MAX_SCAN_BYTES = MAX_FILE_BYTES
SCAN_ENDINGS = {"frame": IMAGE_ENDINGS, "reel": REEL_ENDINGS}
_KEPT_SECONDS = 24 * 3600


def receive(root: Path, name: str, stream: IO[bytes]) -> str:
    """Keep a file for the time being, and give the id to ask for it by."""
    uploads, upload = desk_folder(root, "uploads"), token_hex(8)
    for old in uploads.iterdir():
        if old.stat().st_mtime < time.time() - _KEPT_SECONDS:
            remove_folder(old)
    path = uploads / upload / plain_name(name)
    path.parent.mkdir()
    with path.open("wb") as file:
        shutil.copyfileobj(stream, file)
    return upload


def uploaded(root: Path, upload: str) -> Path:
    folder = desk_folder(root, "uploads") / upload
    if not re.fullmatch(r"[0-9a-f]{16}", upload) or not (found := list(folder.glob("*"))):
        raise ShadbookError("That file is no longer waiting here. Drop it again.")
    return found[0]


def add_scan(root: Path, name: str, stream: IO[bytes], reel: str | None = None) -> str:
    """Add one frame to `reel`, or with none a whole reel in one file. Gives the reel's name."""
    endings = SCAN_ENDINGS["frame" if reel else "reel"]
    if Path(plain_name(name)).suffix.lower() not in endings:
        raise ShadbookError(f"{name} is not a scan. It should end in one of {', '.join(endings)}.")
    target = root / SCANS / plain_name(reel) / name if reel else root / SCANS / name
    own, reel = target.parent if reel else target, reel or target.stem
    path = uploaded(root, receive(root, name, stream))
    try:
        render_page(path, 1)
        differs = target.exists() and file_sha256(target) != file_sha256(path)
        if differs or any(other != own for other in reel_paths(root).get(reel, ())):
            raise ShadbookError(f"{SCANS}/ already has other scans under that name, and they are kept. Rename {name}.")
        target.parent.mkdir(parents=True, exist_ok=True)
        if not target.exists():
            shutil.move(path, target)
    finally:
        remove_folder(path.parent)
    return reel


def plain_name(name: str) -> str:
    """The name, if any system could have a file of that name in the folder meant, and a refresh would see it."""
    is_plain = (
        re.fullmatch(r'[^\\/:*?"<>|. ][^\\/:*?"<>|]{0,119}', name) and name.isprintable() and name[-1] not in ". "
    )
    is_device = re.fullmatch(r"(?i)con|prn|aux|nul|(com|lpt)\d", PureWindowsPath(name).stem)
    if not is_plain or is_device or is_system_file(name):
        raise ShadbookError(f'"{name[:120]}" cannot be used as a name here. Use letters, figures, spaces, - and _.')
    return name
