"""Make the warehouse again from the archive, as it is now or as it was at a release."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ...analysis.registry import METHODS
from ...archive.history import History
from ...archive.originals import read_original
from ...errors import ShadbookError
from ...etl.build import build
from ...progress import Track, untracked
from ...warehouse.connection import FILE_NAME, Connection, damage_refused
from ...warehouse.exports.destination import placing
from ...warehouse.project_files import ProjectFiles
from ..folder import require_apart
from ..results.update import update_results
from ..state import read_history
from ..stored_warehouse import Condition, examine_warehouse
from ..transaction import start_warehouse, transaction
from .changed_estimates import changed_estimates, stored_estimates
from .release import frozen_estimates


@contextmanager
def warehouse_at(
    root: Path, history: History, track: Track, *, afresh: bool = False
) -> Iterator[tuple[Connection, Path]]:
    """A warehouse of any state of the project, in a temporary folder; the project is not touched."""
    with tempfile.TemporaryDirectory(prefix="shadbook-") as folder:
        like = root / FILE_NAME if not afresh and examine_warehouse(root).condition is Condition.SOUND else None
        with damage_refused(root / FILE_NAME), start_warehouse(Path(folder), like) as connection:
            build(connection, history, partial(read_original, root), track=track)
            yield connection, Path(folder) / FILE_NAME


def rebuild_warehouse(root: Path, track: Track = untracked) -> History:
    with transaction(root, track, afresh=True) as txn:
        txn.commit()
        return txn.history


def rebuild_release(root: Path, name: str, output: Path, track: Track = untracked) -> tuple[int, int]:
    """Write a release's warehouse, estimating anew. Gives how many estimates it froze, and how many now differ."""
    history = read_history(root).as_of(name)
    require_apart(output)
    if output.exists():
        raise ShadbookError(f"{output} is taken. Choose a new file.")
    if not output.parent.is_dir():
        raise ShadbookError(f"There is no folder {output.parent}.")
    frozen = frozen_estimates(root, history.releases[name])
    with warehouse_at(root, history, track, afresh=True) as (connection, path):
        ProjectFiles.read(root).apply(connection)
        update_results(connection, history.settings, list(METHODS), audit=history.audited, track=track)
        differing = changed_estimates(frozen, stored_estimates(connection))
        connection.execute("CHECKPOINT")
        connection.close()
        with placing(output, replaceable=False) as new:
            shutil.copyfile(path, new)  # moved, it would stay as private as the temporary folder
    return len(frozen), len(differing)
