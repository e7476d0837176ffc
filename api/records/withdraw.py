"""Take a load out of the warehouse."""

from pathlib import Path

from ...archive.ledger import Entry, new_entry
from ...errors import ShadbookError, did_you_mean
from ...progress import Track, untracked
from ..transaction import transaction


def withdraw_load(root: Path, load_id: str, reason: str, track: Track = untracked) -> tuple[Entry, int]:
    """Take a current load out of the warehouse. Gives its ledger entry, and how many corrections go with it."""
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
        txn.record(new_entry("withdrawal", load_id=load_id, reason=reason))
        txn.commit()
        load = history.loads[load_id]
        sources = ({target["source_id"] for target in entry["targets"]} for entry in history.standing)
        return load, sum(load["source_id"] in source_ids for source_ids in sources)
