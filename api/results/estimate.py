"""Running estimators on a project."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ...analysis.registry import METHODS, in_running_order
from ...analysis.running import could_run
from ...progress import Track, untracked
from ...warehouse.connection import fetch
from ..folder import open_warehouse
from ..transaction import transaction


def run_estimates(root: Path, names: Sequence[str], track: Track = untracked) -> pl.DataFrame:
    """The estimates of these methods, or of all; run and stored first unless they are current."""
    names = list(dict.fromkeys(names or METHODS))
    in_running_order(names)  # refuses a name that is not a method before anything is copied
    with transaction(root, track) as txn:
        txn.update_results(names)
        txn.commit()
        with open_warehouse(root) as connection:
            return fetch(
                connection, "SELECT * EXCLUDE (current) FROM estimates WHERE list_contains(?, method)", [names]
            )


def methods_with_data(root: Path) -> set[str]:
    with open_warehouse(root) as connection:
        return {name for name, method in METHODS.items() if could_run(connection, method)}
