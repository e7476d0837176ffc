"""Make the two demo projects."""

from collections.abc import Callable
from pathlib import Path

from ..errors import ShadbookError
from .desk.drafts import save_draft
from .folder import require_apart
from .init import create_project


def create_demo_folders(folder: Path) -> list[Path]:
    """The two demo projects, with their files waiting in incoming/."""
    from .. import demo
    from ..demo.microfilm import REELS, RULER

    require_apart(folder)
    writers: dict[str, Callable[[Path], None]] = {"published": demo.write_published, "synthetic": demo.write_synthetic}
    if taken := [name for name in writers if (folder / name).is_file() or any((folder / name).glob("*"))]:
        raise ShadbookError(f"{folder / taken[0]} already exists. Remove it, or choose another folder.")
    for name, write in writers.items():
        (folder / name).mkdir(parents=True, exist_ok=True)
        write(folder / name)
    for reel in REELS:
        save_draft(folder / "synthetic", ("ruler", reel), RULER)
    return [create_project(folder / name) for name in writers]
