"""Checking a project's archive, and that its warehouse is the file that was made from it."""

from dataclasses import replace
from pathlib import Path

from ...archive.commit import await_settled
from ...archive.fixity import Verification, verify_archive
from ...warehouse.connection import FILE_NAME
from ..stored_warehouse import EDITED, OTHER_VERSION, Condition, examine_warehouse, was_edited

_REMARKS = {
    Condition.OTHER_VERSION: OTHER_VERSION,
    Condition.UNCHECKED: f"{FILE_NAME} has no checksum beside it, so it was not checked. Run: shadbook rebuild",
}
_ROLLED_BACK = "The warehouse was built from a ledger entry that the archive lacks. If that is meant, run rebuild."


def verify_project(root: Path) -> Verification:
    """The warehouse is a second witness: it shows a ledger that was cut short together with its head file."""
    await_settled(root)
    stored = examine_warehouse(root)
    found = verify_archive(root)
    built_from = stored.meta.get("ledger")
    if not found.faults and built_from and built_from not in found.digests:
        return replace(found, faults=(_ROLLED_BACK,))
    try:
        if stored.condition is Condition.EDITED or (stored.condition is not Condition.SOUND and was_edited(root)):
            return replace(found, warehouse_fault=EDITED)
    except PermissionError:
        return replace(found, remark=f"{FILE_NAME} was not checked, since another program has it open for writing.")
    return replace(found, remark=_REMARKS.get(stored.condition))
