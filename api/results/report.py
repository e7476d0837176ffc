"""Writing a project's report."""

import logging
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from pathlib import Path

from ...analysis.registry import METHODS
from ...analysis.report import figure_files, render_report
from ...analysis.report.figure_cache import FigureCache
from ...analysis.report.selection import WHOLE, Selection, river_codes, section_names
from ...errors import ShadbookError
from ...hashing import sha256
from ...progress import Track, untracked
from ...warehouse.connection import Connection
from ...warehouse.meta import REPORTED, mark_current, mark_out_of_date, write_meta
from ..folder import REPORT, open_warehouse, require_apart
from ..public import public_warehouse
from ..transaction import Transaction, transaction
from .own_report import CHECKSUM

_LONGEST_NAME = 80


def write_report(
    root: Path,
    output: Path | None = None,
    figures: Path | None = None,
    track: Track = untracked,
    *,
    rivers: Sequence[str] = (),
    sections: Sequence[str] = (),
    author: str | None = None,
    public: bool = False,
) -> list[Path]:
    """Bring the estimates and the audit up to date, then write the report and any figures. Gives the files written."""
    _check_places(output or root / REPORT, figures)
    selection = Selection(sections=section_names(sections), author=author, withheld=() if public else None)
    with transaction(root, track) as txn:
        if rivers:
            with open_warehouse(root) if txn.is_empty else nullcontext(txn.sync()) as connection:
                selection = replace(selection, rivers=river_codes(connection, txn.settings, rivers))
        output = output or _usual_path(root, selection)
        txn.update_results(METHODS, audit=True)
        in_own_place = output.resolve() == root / REPORT
        is_own = in_own_place and selection == WHOLE
        if is_own and not txn.has_current_report():
            add_report(txn)
        elif in_own_place and not is_own:
            mark_out_of_date(txn.sync(), REPORTED)
        txn.commit()
        with _warehouse_for(root, selection) as (connection, selection):
            files = {}
            if not is_own:
                files[output] = render_report(connection, txn.settings, track, selection=selection).encode()
            if figures:
                saved = figure_files(connection, txn.settings, track, selection)
                files |= {figures / name: data for name, data in saved}
    for path, data in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
    return list(dict.fromkeys([output, *files]))


def _usual_path(root: Path, selection: Selection) -> Path:
    """A report on part of the project is named for that part, beside the project's own: report-york-public.html."""
    own, chosen = root / REPORT, "-".join([*selection.rivers, *selection.sections])
    if len(chosen) > _LONGEST_NAME:
        chosen = sha256(chosen.encode())[:8]
    return own.with_stem("-".join(filter(None, [own.stem, chosen, "public" * selection.public])))


@contextmanager
def _warehouse_for(root: Path, selection: Selection) -> Iterator[tuple[Connection, Selection]]:
    """The warehouse to draw from. For a public report it is the public copy, and the selection says what it lacks."""
    if not selection.public:
        with open_warehouse(root) as connection:
            yield connection, selection
        return
    with public_warehouse(root) as public:
        if naming := [river for river in selection.rivers if public.names.in_label(river)]:
            raise ShadbookError(
                f"{naming[0]} holds a person's name, so it cannot head a public report. If it is a river, list it in "
                f"shadbook.toml as [rivers.{naming[0]}]."
            )
        for remark in public.remarks:
            logging.getLogger("shadbook").warning(remark)
        yield public.connection, replace(selection, withheld=tuple(public.statement))


def add_report(txn: Transaction) -> None:
    """Write the project's own report as part of a change, whose estimates and audit must be current."""
    figures = FigureCache(txn.connection)
    page = render_report(txn.connection, txn.settings, txn.track, figures).encode()
    txn.write(REPORT, page)
    write_meta(txn.connection, **{CHECKSUM: sha256(page)})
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
