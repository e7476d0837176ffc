"""Whether the report in the project is the one that was last written, and not one that a person or a sync put back."""

from pathlib import Path

from ...archive.commit import waiting_reports
from ...hashing import file_sha256
from ..folder import REPORT

CHECKSUM = "report_sha256"  # its key in the warehouse's meta


def is_as_written(root: Path, meta: dict[str, str]) -> bool:
    path = next((path for path, target in waiting_reports(root).items() if target == root / REPORT), root / REPORT)
    try:
        return file_sha256(path) == meta.get(CHECKSUM)
    except OSError:
        return False
