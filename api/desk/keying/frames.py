"""Keying a reel: a keyer's draft of each frame, and finishing it into a file in incoming/."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from ....errors import ShadbookError
from ....etl.incoming import INCOMING, incoming_files_at, scan_incoming
from ....etl.reading import MAX_FILE_BYTES
from ....etl.scans.reels import frame_scan
from ....hashing import digest
from ....schemas.records.adults import MICROFILM
from ....schemas.source_options import SourceOptions, SourceRule
from ...folder import open_warehouse
from ...records.load import load_files
from ...state import read_history, read_settings
from ...transaction import transaction
from ..drafts import Draft, read_draft, save_draft, write_whole
from ..source_rules import save_rule
from .keyed_page import KeyedPage, read_page

KEYED = f"{INCOMING}/{MICROFILM.name}/desk"
_STALE = """
    SELECT source_file, string_agg(DISTINCT correction_id, ', ' ORDER BY correction_id)
    FROM store.corrected JOIN store.loads USING (load_id)
    WHERE state = 'stale' AND list_contains(?::VARCHAR[], load_id) GROUP BY ALL ORDER BY ALL"""


@dataclass(frozen=True)
class Keying:
    """One keyer's copy of one frame. A name is the same in any letter case."""

    reel: str
    frame: int
    keyer: str

    def __post_init__(self) -> None:
        if not (self.keyer[:1].isalnum() and self.keyer.isprintable() and len(self.keyer) <= 60):
            raise ShadbookError("Give your name first. It starts with a letter, and has at most 60 characters.")

    @property
    def draft_name(self) -> tuple[object, ...]:
        return "keying", self.reel, self.frame, self.keyer.casefold()

    def file(self, root: Path) -> Path:
        name = self.keyer.casefold()
        plain = re.sub(r"[^a-z0-9]+", "_", name)
        unique = plain if re.fullmatch(r"[a-z0-9 ]+", name) else f"{plain}_{digest(name)[:6]}"
        return root / KEYED / self.reel / f"{self.frame:04}_{unique}.csv"


def open_keying(root: Path, keying: Keying) -> dict[str, Any]:
    """The keyer's own draft, or an empty one in the columns of their last frame; and that frame's heading, `previous`.

    A keyer's first frame has the columns last used on the reel. `again` marks one finished before their last.
    """
    scan = frame_scan(root, keying.reel, keying.frame).path
    if scan.stat().st_size > MAX_FILE_BYTES:
        raise ShadbookError(f"{scan.name} is too large to archive. Save it as a folder of frames, and key that.")
    draft, progress = read_draft(root, *keying.draft_name), _progress(root, keying)
    if draft.content is None:
        columns = progress.get("columns") or read_draft(root, "columns", keying.reel).content or {}
        draft = replace(
            draft, content=asdict(KeyedPage(**columns, ruler=read_draft(root, "ruler", keying.reel).content))
        )
    return asdict(draft) | {"previous": progress.get("page", {}), "again": _is_earlier(root, keying)}


def save_keying(
    root: Path, keying: Keying, content: Mapping[str, Any], tab: str, seen: int, drop: Sequence[str] = ()
) -> tuple[Draft, Path | None]:
    """Keep the draft; and if it is finished, write its file, which is then ready for `load_keyed`.

    The work does not grow with the reel, and needs neither the warehouse nor the project's lock.
    """
    known, again = read_draft(root, *keying.draft_name).set_aside, _is_earlier(root, keying)
    draft = save_draft(root, keying.draft_name, {**content, "finished": False}, tab, seen, drop)
    typed = KeyedPage.from_dict(content)
    unseen = (KeyedPage(**work) for other, work in draft.set_aside.items() if known.get(other) != work)
    if typed.finished and any(other.cells != typed.cells for other in unseen):
        raise ShadbookError("Another tab has typed it differently. Open it, choose one, and finish it again.")
    file = _write_file(root, keying, typed) if typed.finished else None
    if typed.finished:
        draft = save_draft(root, keying.draft_name, content, tab, draft.revision)
    _note_progress(root, keying, typed, again=again)
    return draft, file


def own_frames(root: Path, reel: str, keyer: str) -> dict[int, str]:
    """The frames that this keyer has `begun`, has `finished`, or has finished as `empty`."""
    return {int(frame): state for frame, state in _progress(root, Keying(reel, 0, keyer)).get("frames", {}).items()}


def empty_frames(root: Path, reel: str) -> dict[int, list[str]]:
    """The frames on which someone found no line to key, with their names."""
    return {int(frame): names for frame, names in (read_draft(root, "empty", reel).content or {}).items() if names}


def waiting_files(root: Path) -> list[Path]:
    """Finished frames that are not loaded, as when the desk was closed while a refresh held the lock."""
    history = read_history(root)
    new = scan_incoming(root, history, read_settings(root, history)).new
    return [file.path for file in new if file.source_file.startswith(f"{KEYED}/")]


def load_keyed(root: Path, files: Sequence[Path]) -> list[str]:
    """Load finished frames as `shadbook load` does, and give a sentence for each that has stale corrections.

    A keyer may finish a frame again with fewer lines.
    """
    settings, plain = read_settings(root, read_history(root)), SourceOptions()
    sources = (source for file in files for source in incoming_files_at(root, settings, MICROFILM.name, file, plain))
    if any(source.options != plain for source in sources):  # a rule that was written for other files
        with transaction(root) as txn:
            save_rule(txn, SourceRule(MICROFILM.name, f"{KEYED}/*", plain), f"{KEYED}/1/1.csv")
            txn.commit()
    loads = load_files(root, MICROFILM.name, files, plain, allow_shrink=True)
    if not read_history(root).standing:
        return []
    with open_warehouse(root) as connection:
        stale = connection.execute(_STALE, [[load.load_id for load in loads if load.changed]]).fetchall()
    return [
        f"{name.removeprefix(f'{KEYED}/')} is loaded, but corrections made to it before are stale and are not applied, "
        f"as their lines have changed: {ids}. They are listed under Decide."
        for name, ids in stale
    ]


def _write_file(root: Path, keying: Keying, typed: KeyedPage) -> Path | None:
    scan, file = frame_scan(root, keying.reel, keying.frame), keying.file(root)
    if not typed.filled_lines and not typed.has_total:
        if file.exists():
            _require_withdrawn(root, file)
        return None
    image = Path(os.path.relpath(scan.path, file.parent)).as_posix() + scan.fragment
    keyer = _progress(root, keying).get("keyer", keying.keyer)
    given = {"reel": keying.reel, "frame": str(keying.frame), "keyer": keyer, "image": image}
    write_whole(file, read_page(typed, given, read_settings(root, read_history(root)))[0])
    return file


def _require_withdrawn(root: Path, file: Path) -> None:
    """A frame with no lines has no file, so nothing would replace the lines that were keyed on it before."""
    before, name = "You keyed lines on this frame before", file.relative_to(root).as_posix()
    if file in waiting_files(root):
        raise ShadbookError(f"{before}, and they are waiting to be loaded. Finish it again in a moment.")
    for load in read_history(root).current.values():
        if load["source_file"] == name:
            command = f'shadbook withdraw {load["load_id"]} --reason "No lines on this frame"'
            raise ShadbookError(f"{before}. To take them all back, run this and finish the frame again: {command}")


def _progress(root: Path, keying: Keying) -> dict[str, Any]:
    return read_draft(root, "progress", keying.reel, keying.keyer.casefold()).content or {}


def _is_earlier(root: Path, keying: Keying) -> bool:
    return keying.file(root).exists() and _progress(root, keying).get("last") != str(keying.frame)


def _note_progress(root: Path, keying: Keying, typed: KeyedPage, *, again: bool) -> None:
    """To mend an earlier frame must not bring back its units or its heading for the frames to come."""
    state = "begun" if not typed.finished else "finished" if typed.filled_lines or typed.has_total else "empty"
    old, reel, frame = _progress(root, keying), keying.reel, str(keying.frame)
    new = {"keyer": keying.keyer} | old | {"frames": old.get("frames", {}) | {frame: state}}
    columns = {"page_columns": typed.page_columns, "line_columns": typed.line_columns}
    if state == "finished" and not again:
        new |= {"last": frame, "page": typed.page, "columns": columns}
        _keep(root, ("columns", reel), columns)
    _keep(root, ("progress", reel, keying.keyer.casefold()), new)
    if "empty" in (state, old.get("frames", {}).get(frame)):
        empty = read_draft(root, "empty", reel).content or {}
        others = [name for name in empty.get(frame, ()) if name != new["keyer"]]
        _keep(root, ("empty", reel), empty | {frame: others + [new["keyer"]] * (state == "empty")})
    if state == "finished":
        for name in (("ruler", reel), ("ruler", reel, keying.frame)) if typed.ruler else ():
            _keep(root, name, typed.ruler)


def _keep(root: Path, name: Sequence[object], content: Any) -> None:
    if read_draft(root, *name).content != content:
        save_draft(root, name, content)
