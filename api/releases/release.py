"""Freeze the project's data, settings and estimates under a name."""

import json
from importlib.metadata import version
from pathlib import Path

from ...analysis.registry import METHODS
from ...archive.ledger import Entry, new_entry
from ...archive.originals import read_original
from ...errors import ShadbookError
from ...progress import Track, untracked
from ..transaction import transaction
from .changed_estimates import Estimates, keyed, stored_estimates

# The libraries that can move a number.
_LIBRARIES = ("duckdb", "numpy", "polars", "scipy", "statsmodels")


def make_release(root: Path, name: str, note: str | None = None, track: Track = untracked) -> Entry:
    """The warehouse is made again from the archive, so that the release rests on nothing else."""
    if not name.strip() or name != name.strip() or not name.isprintable():
        raise ShadbookError(f'"{name}" cannot name a release. Try something like 2026 or 2026-final.')
    with transaction(root, track, afresh=True) as txn:
        if name in txn.history.releases:
            raise ShadbookError(
                f'There is already a release "{name}", and a release never changes. Choose another name.'
            )
        txn.update_results(METHODS)
        estimates = list(stored_estimates(txn.connection).values())
        text = "[" + ",\n ".join(json.dumps(row, ensure_ascii=False) for row in estimates) + "]\n"
        stored = txn.archive_file(text.encode(), "estimates.json")
        libraries = {library: version(library) for library in _LIBRARIES}
        entry = new_entry("release", name=name, note=note, stored=stored, estimates=len(estimates), libraries=libraries)
        txn.record(entry)
        txn.commit()
    return entry


def frozen_estimates(root: Path, release: Entry) -> Estimates:
    return keyed(json.loads(read_original(root, release["stored"])))
