"""Upgrade a project for a command that only reads, but cannot read another version's warehouse."""

from pathlib import Path

from ..stored_warehouse import Condition, examine_warehouse


def upgrade_if_needed(root: Path) -> None:
    if examine_warehouse(root).condition is Condition.OTHER_VERSION:
        from ..transaction import transaction

        with transaction(root) as txn:
            txn.commit()
