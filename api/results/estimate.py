"""Running estimators on a project."""

from collections.abc import Sequence
from pathlib import Path

import polars as pl

from ...analysis.registry import METHODS, in_running_order
from ...analysis.running import could_run
from ...errors import EstimatorError
from ...progress import Track, untracked
from ...warehouse.connection import fetch
from ..folder import open_warehouse
from ..transaction import transaction
from ..upgrade.on_reading import upgrade_if_needed


def run_estimates(root: Path, names: Sequence[str], track: Track = untracked) -> pl.DataFrame:
    """The estimates of these methods, or of all; run and stored first unless they are current.

    A bug in a method raises EstimatorError, after the other methods' estimates have been stored.
    """
    names = list(dict.fromkeys(names or METHODS))
    in_running_order(names)  # refuses a name that is not a method before anything is copied
    with transaction(root, track) as txn:
        try:
            txn.update_results(names)
        except EstimatorError:
            txn.commit()
            raise
        txn.commit()
        return read_estimates(root, names)


def read_estimates(root: Path, names: Sequence[str]) -> pl.DataFrame:
    """The stored estimates of these methods, or of all."""
    query = "SELECT * EXCLUDE (current) FROM estimates WHERE list_contains(?, method)"
    with open_warehouse(root) as connection:
        return fetch(connection, query, [list(names or METHODS)])


def methods_with_data(root: Path) -> set[str]:
    upgrade_if_needed(root)
    with open_warehouse(root) as connection:
        return {name for name, method in METHODS.items() if could_run(connection, method)}
