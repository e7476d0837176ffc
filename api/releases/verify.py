"""Checking a project's archive."""

from dataclasses import replace
from pathlib import Path

from ...archive.commit import await_settled
from ...archive.fixity import Verification, verify_archive
from ...warehouse.connection import FILE_NAME
from ..transaction import usable_warehouse


def verify_project(root: Path) -> Verification:
    """The warehouse is a second witness: it shows a ledger that was cut short together with its head file."""
    await_settled(root)
    built_from = usable_warehouse(root / FILE_NAME)[0].get("ledger")
    found = verify_archive(root)
    if found.faults or built_from is None or built_from in found.digests:
        return found
    fault = "The warehouse was built from a ledger entry that the archive lacks. If that is meant, run rebuild."
    return replace(found, faults=(fault,))
