"""The project at a glance."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from ...archive.commit import REPORTS
from ...errors import ShadbookError
from ...progress import Track
from ..folder import REPORT
from ..state import read_history
from ..status import project_status
from .reels import list_reels

_MOST_CHANGES = 100


def about_project(root: Path) -> dict[str, Any]:
    settings = read_history(root).settings
    return {"name": settings.get("project.name"), "synthetic": settings.get("project.synthetic")}


def overview(root: Path) -> dict[str, Any]:
    status = project_status(root)
    return {
        "types": status.types,
        "to_do": status.to_do,
        "reels": list_reels(root),
        "releases": list(read_history(root).releases),
        "has_report": (root / REPORT).is_file(),
    }


def report_page(root: Path) -> bytes:
    path = root / REPORT
    if not path.is_file() or not path.resolve().is_relative_to((root / REPORTS).resolve()):
        raise ShadbookError("There is no report yet. Refresh the project to write one.")
    return path.read_bytes()


def brief_difference(root: Path, release: str, track: Track) -> dict[str, Any]:
    """What `shadbook diff` gives: the first of each kind of change, and their `counts`."""
    from ..releases.diff import compare

    found = asdict(compare(root, release, track=track))
    counts = {kind: len(found[kind]) for kind in ("records", "estimates")}
    return found | {kind: found[kind][:_MOST_CHANGES] for kind in counts} | {"counts": counts}
