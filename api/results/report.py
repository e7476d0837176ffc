"""Writing a project's report."""

from pathlib import Path

from ...analysis.registry import METHODS
from ...analysis.report import figure_files, render_report
from ...analysis.report.figure_cache import FigureCache
from ...errors import ShadbookError
from ...progress import Track, untracked
from ...warehouse.meta import REPORTED, mark_current
from ..folder import REPORT, open_warehouse, require_apart
from ..transaction import Transaction, transaction


def write_report(
    root: Path, output: Path | None = None, figures: Path | None = None, track: Track = untracked
) -> list[Path]:
    """Bring the estimates and the audit up to date, then write the report and any figures. Gives the files written."""
    output = output or root / REPORT
    _check_places(output, figures)
    with transaction(root, track) as txn:
        txn.update_results(METHODS, audit=True)
        own = output.resolve() == root / REPORT
        if own and not (txn.has_current([REPORTED]) and output.exists()):
            add_report(txn)
        txn.commit()
        with open_warehouse(root) as connection:
            files = {} if own else {output: render_report(connection, txn.settings, track).encode()}
            if figures:
                files |= {figures / name: data for name, data in figure_files(connection, txn.settings, track)}
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return list(dict.fromkeys([output, *files]))


def add_report(txn: Transaction) -> None:
    """Write the project's own report as part of a change, whose estimates and audit must be current."""
    figures = FigureCache(txn.connection)
    txn.write(REPORT, render_report(txn.connection, txn.settings, txn.track, figures).encode())
    figures.save()
    mark_current(txn.connection, REPORTED)


def _check_places(output: Path, figures: Path | None) -> None:
    # The ending also keeps a slip from overwriting the warehouse, the settings or a data file.
    if output.suffix.lower() not in (".html", ".htm"):
        raise ShadbookError(f"The report is HTML, so {output} should end in .html. For a PDF, print it from a browser.")
    for path in filter(None, (output, figures)):
        if file := next((parent for parent in path.parents if parent.is_file()), None):
            raise ShadbookError(f"{path} cannot be made, since {file} is a file and not a folder.")
        require_apart(path, allowed=REPORT)
