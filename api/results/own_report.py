"""Whether the report in the project is the one that was last written, and not one that a person or a sync put back."""

from pathlib import Path

from ...archive.commit import waiting_reports
from ...hashing import file_sha256
from ..folder import REPORT

CHECKSUM = "report_sha256"  # its key in the warehouse's meta


def newest_report(root: Path) -> Path:
    """It waits under another name while the one before it is held open."""
    return next((path for path, target in waiting_reports(root).items() if target == root / REPORT), root / REPORT)


def is_as_written(root: Path, meta: dict[str, str]) -> bool:
    try:
        return file_sha256(newest_report(root)) == meta.get(CHECKSUM)
    except OSError:
        return False
