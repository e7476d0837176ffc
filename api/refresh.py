"""The annual refresh: new and changed files, audit, estimates and report, all or nothing."""

from collections import Counter
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, Literal

from ..archive.commit import UnfinishedCommit
from ..errors import ShadbookError
from ..etl.incoming import scan_incoming
from ..progress import Track, untracked
from ..warehouse.audit import findings
from ..warehouse.connection import Connection, scalar
from ..warehouse.meta import read_meta
from ..warehouse.own_views import broken_views
from .folder import REPORT, open_warehouse
from .records.load import load_incoming_files
from .records.load_summary import LoadSummary
from .releases.changed_estimates import changed_estimates, stored_estimates
from .results.own_report import newest_report
from .transaction import Transaction, transaction


@dataclass
class Refresh:
    """`errors` say why the status is refused or unfinished. `estimates_moved` counts, by method, those added, changed
    or removed. `notices` tell of an upgrade, an edited warehouse, a restored original or a report held open.
    """

    status: Literal["refreshed", "unchanged", "dry_run", "refused", "unfinished"] = "refused"
    errors: list[str] = field(default_factory=list)
    loads: list[LoadSummary] = field(default_factory=list)
    unchanged_sources: int = 0
    gone: list[str] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    rows_quarantined: int = 0
    audit_warnings: list[str] = field(default_factory=list)
    estimates: int = 0
    estimates_moved: dict[str, int] = field(default_factory=dict)
    report: str | None = None
    notices: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def refresh_project(
    root: Path, *, allow_shrink: bool = False, dry_run: bool = False, track: Track = untracked
) -> Refresh:
    """A refusal is returned, not raised, since a scheduler wants its summary too. EstimatorError is raised."""
    summary = Refresh()
    try:
        with transaction(root, track) as txn:
            try:
                _refresh(summary, txn, allow_shrink=allow_shrink, dry_run=dry_run)
            finally:
                summary.notices = txn.notices()
    except ShadbookError as refusal:
        summary.status = "unfinished" if isinstance(refusal, UnfinishedCommit) else "refused"
        summary.errors = str(refusal).splitlines()
    return summary


def _refresh(summary: Refresh, txn: Transaction, *, allow_shrink: bool, dry_run: bool) -> None:
    txn.restore_originals(txn.history.current)
    incoming = scan_incoming(txn.root, txn.history, txn.settings)
    summary.unchanged_sources, summary.gone, summary.remarks = incoming.unchanged, incoming.gone, incoming.remarks()
    if not incoming.new and txn.has_current_report():
        with open_warehouse(txn.root) as connection:
            if not findings(connection, "block"):
                _describe(summary, connection)
                summary.status, summary.report = "unchanged", REPORT
                return
    summary.loads = load_incoming_files(txn, incoming.new, allow_shrink=allow_shrink)
    _audit_and_estimate(summary, txn)
    if dry_run:
        summary.status = "dry_run"
        return
    from .results.report import add_report

    add_report(txn)
    txn.commit()
    summary.status, summary.report = "refreshed", newest_report(txn.root).relative_to(txn.root).as_posix()


def _audit_and_estimate(summary: Refresh, txn: Transaction) -> None:
    from ..analysis.registry import METHODS

    before = stored_estimates(txn.connection)
    txn.update_results(METHODS, audit=True)
    _describe(summary, txn.connection)
    upgraded = txn.remaking.account.moved if txn.remaking.account else []
    moved = dict.fromkeys([*upgraded, *changed_estimates(before, stored_estimates(txn.connection))])
    summary.estimates_moved = dict(Counter(key[0] for key in moved))
    if blocking := findings(txn.connection, "block"):
        advice = 'The audit blocks this refresh. Mend the data, or set level = "warn" for the check in shadbook.toml.'
        raise ShadbookError("\n".join([*blocking, advice]))


def _describe(summary: Refresh, connection: Connection) -> None:
    summary.remarks += broken_views(read_meta(connection))
    summary.rows_quarantined = scalar(connection, "SELECT count(*) FROM store.outcomes WHERE outcome = 'held'")
    summary.audit_warnings = findings(connection, "warn")
    summary.estimates = scalar(connection, "SELECT count(*) FROM store.estimates")
