"""Auditing a project."""

from pathlib import Path
from typing import Any

from ...warehouse.connection import dicts
from ..folder import open_warehouse
from ..transaction import transaction


def run_audit(root: Path) -> list[dict[str, Any]]:
    """The rows of the `audit` view; run and stored first unless they are current.

    They are stored even when one blocks, since no records are at stake and the view is how the failure is looked into.
    """
    with transaction(root) as txn:
        txn.update_results(audit=True)
        txn.commit()
        with open_warehouse(root) as connection:
            return dicts(connection, "SELECT * EXCLUDE (current) FROM audit")
