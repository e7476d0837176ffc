"""Work in progress, kept in .desk/ outside the ledger: what has been typed or chosen, but not yet handed in."""

import json
import secrets
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from ...disk import sync_file, sync_folders
from ...errors import ShadbookError
from ...hashing import digest

FOLDER = ".desk"


@dataclass(frozen=True)
class Draft:
    """`tab` is the browser tab that saved it last. `set_aside` has, by tab, what that save would have overwritten."""

    content: Any = None
    revision: int = 0
    tab: str = ""
    set_aside: dict[str, Any] = field(default_factory=dict)


def desk_folder(root: Path, name: str) -> Path:
    """One of the desk's own folders, made if need be."""
    folder = root / FOLDER / name
    if not folder.is_dir():
        folder.mkdir(parents=True, exist_ok=True)
        (root / FOLDER / ".gitignore").write_bytes(b"*\n")
    return folder


def write_whole(path: Path, data: bytes) -> None:
    """Replace a file in one step, so that a crash leaves the old one or the new."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}")
    partial.write_bytes(data)
    sync_file(partial)
    partial.replace(path)
    sync_folders(path.parent)


def read_draft(root: Path, *name: object) -> Draft:
    path = _path(root, name)
    try:
        return Draft(**json.loads(path.read_bytes())) if path.exists() else Draft()
    except (ValueError, TypeError):
        raise ShadbookError(f"The draft {path} is damaged. Move it away to start that work again.") from None


def save_draft(
    root: Path, name: Sequence[object], content: Any, tab: str = "", seen: int | None = None, drop: Sequence[str] = ()
) -> Draft:
    """Keep `content`. If another tab has saved since the revision `seen`, its work is set aside and not lost.

    `drop` names the tabs whose set-aside work is no longer wanted.
    """
    from filelock import FileLock

    with FileLock(desk_folder(root, "drafts") / ".lock"):
        old = read_draft(root, *name)
        aside = dict(old.set_aside)
        if seen not in (None, old.revision) and old.tab != tab and old.content not in (None, content):
            aside[old.tab] = old.content
        aside = {other: work for other, work in aside.items() if other not in (tab, *drop)}
        new = Draft(content, old.revision + 1, tab, aside)
        write_whole(_path(root, name), json.dumps(asdict(new)).encode())
    return new


def _path(root: Path, name: Sequence[object]) -> Path:
    return root / FOLDER / "drafts" / f"{name[0]}-{digest(*name)}.json"
