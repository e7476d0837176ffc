"""Take a load out of the warehouse."""

from pathlib import Path

from ...archive.ledger import Entry, new_entry
from ...errors import ShadbookError, did_you_mean
from ...progress import Track, untracked
from ...warehouse.connection import dicts, scalar
from ..transaction import transaction

_CORRECTIONS = """
    SELECT count(*) FILTER (applies) AS kept, count(*) FILTER (NOT applies) AS lapsed FROM (
        SELECT bool_and(done.target IS NOT NULL) AS applies FROM store.corrections
        LEFT JOIN (FROM store.corrected WHERE state <> 'stale') done USING (correction_id, target)
        WHERE source_id = ? AND NOT reverted GROUP BY correction_id
    )"""
_SHARING = """
    SELECT list(source_file ORDER BY source_file) FROM store.loads
    WHERE load_id <> $1 AND load_id IN (
        SELECT unnest([load_id, lead_load_id]) FROM store.outcomes
        WHERE outcome = 'duplicate' AND $1 IN (load_id, lead_load_id)
    )"""


def withdraw_load(root: Path, load_id: str, reason: str, track: Track = untracked) -> tuple[Entry, int, int, list[str]]:
    """Take a current load out of the warehouse.

    Gives its ledger entry, how many of its corrections do and do not still apply in another source, and the other
    files that have some of its records.
    """
    if not reason.strip():
        raise ShadbookError("A withdrawal needs a reason.")
    with transaction(root, track) as txn:
        history = txn.history
        if load_id not in history.loads:
            raise ShadbookError(
                f'"{load_id}" is not a load.{did_you_mean(load_id, history.current)} '
                'To list them: shadbook sql "select load_id, source_file from loads where current"'
            )
        if load_id not in history.current:
            raise ShadbookError(
                f"Load {load_id} has already been {'withdrawn' if load_id in history.withdrawals else 'replaced'}."
            )
        sharing = scalar(txn.sync(), _SHARING, [load_id]) or []
        txn.record(new_entry("withdrawal", load_id=load_id, reason=reason))
        load = history.loads[load_id]
        (counts,) = dicts(txn.sync(), _CORRECTIONS, [load["source_id"]])
        txn.commit()
        return load, counts["kept"], counts["lapsed"], sharing
