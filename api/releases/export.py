"""Exports of a project. They only read it, unless its warehouse must first be made again."""

import json
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from ...archive import originals
from ...archive.bags import write_bag
from ...archive.history import History
from ...archive.ledger import HEAD, Ledger, read_ledger
from ...errors import ShadbookError, did_you_mean
from ...progress import Track, untracked
from ...schemas.settings import FILE_NAME, Settings
from ...system_files import is_system_file
from ...warehouse.connection import Connection, scalar
from ...warehouse.exports.about import MADE_BY, About, about
from ...warehouse.exports.datapackage import write_package
from ...warehouse.exports.destination import placing
from ...warehouse.exports.public import PUBLIC_VIEWS, pooled_view, public_tables, require_publishable
from ...warehouse.exports.tables import ExportTable, read_tables, worth_exporting
from ...warehouse.meta import read_meta
from ...warehouse.project_files import FOLDERS
from ..folder import REPORT, open_warehouse, require_apart
from ..state import read_history, read_settings, require_current
from ..stored_warehouse import Condition, examine_warehouse

FORMS = ("parquet", "csv", "xlsx", "bag", "dwca")
_NOT_APPLIED = (
    f"{FILE_NAME} has changed since these records were read and any estimates made, so they may be out of date. "
    "Run: shadbook refresh"
)


@dataclass(frozen=True)
class Export:
    """`counts` has the rows of each table, or a bag's files. `remarks` are sentences for the user."""

    counts: dict[str, int]
    remarks: list[str] = field(default_factory=list)


def export_project(
    root: Path, form: str, path: Path, *, public: bool = False, views: Sequence[str] = (), track: Track = untracked
) -> Export:
    """Write an export at `path`. One that is a folder becomes a zip file if `path` ends in .zip."""
    _require_sense(root, form, path, public=public, views=views)
    history = read_history(root)
    settings = read_settings(root, history)
    if history.loads and settings.get("project.synthetic") != history.settings.get("project.synthetic"):
        raise ShadbookError(f"project.synthetic cannot change once records are loaded. Put it back in {FILE_NAME}.")
    zipped = form == "dwca" or (form != "xlsx" and path.suffix.lower() == ".zip")
    if form == "bag":
        # A bag may be the only copy of an earlier state, so one never replaces another.
        with placing(path, zipped=zipped, replaceable=False) as new:
            return _bag(new / path.stem if zipped else new, root, settings)
    if examine_warehouse(root).condition in (Condition.EDITED, Condition.OTHER_VERSION, Condition.UNCHECKED):
        from .rebuild import rebuild_warehouse

        history = rebuild_warehouse(root, track)
    with open_warehouse(root) as connection, placing(path, zipped=zipped) as new:
        require_current(connection, history)
        outdated = _awaits_refresh(settings, history.settings)
        if public:
            done = _public(new, root, connection, form, views, settings, track, outdated=outdated)
        else:
            described = about(settings, read_meta(connection)["ledger"], public=False)
            if form == "dwca":
                done = _darwin_core(new, connection, settings, described)
            else:
                done = _tables(new, form, *read_tables(connection, views), described, track, outdated=outdated)
    return Export(done.counts, [*done.remarks, _NOT_APPLIED]) if outdated else done


def _awaits_refresh(settings: Settings, recorded: Settings) -> bool:
    """Whether the settings differ from the warehouse's, but for [export], which an export applies itself."""
    now, then = (
        {key: value for key, value in stated.values.items() if not key.startswith("export.")}
        for stated in (settings, recorded)
    )
    return (now, settings.rules) != (then, recorded.rules)


def _require_sense(root: Path, form: str, path: Path, *, public: bool, views: Sequence[str]) -> None:
    if form not in FORMS:
        raise ShadbookError(
            f'"{form}" is not a kind of export.{did_you_mean(form, FORMS)} They are: {", ".join(FORMS)}.'
        )
    if public and form == "bag":
        raise ShadbookError(
            "A bag holds the original files, names and all, so it cannot be public. Export csv instead."
        )
    if views and form in ("bag", "dwca"):
        raise ShadbookError("Views can be chosen only for parquet, csv and xlsx.")
    if form == "xlsx" and path.suffix.lower() != ".xlsx":
        raise ShadbookError(f"Excel opens a workbook only if its name ends in .xlsx, and {path} does not.")
    require_apart(path)
    if path.resolve() == root / Path(REPORT).parent:
        raise ShadbookError(f"{path} is the folder of the project's own report. Choose another, such as exports/.")


def _public(
    new: Path,
    root: Path,
    whole: Connection,
    form: str,
    views: Sequence[str],
    settings: Settings,
    track: Track,
    *,
    outdated: bool,
) -> Export:
    """All comes from the public copy of the warehouse, but for the user's own views that are asked for."""
    from ..public import public_warehouse

    require_publishable(whole, views)
    with public_warehouse(root, pooled=True) as public:
        minimum = settings.get("export.minimum_fishers")
        names = (name for name in dict.fromkeys(views) if name not in PUBLIC_VIEWS)
        own = [pooled_view(whole, name, public.names, minimum) for name in names]
        withheld = [*public.statement, *(sentence for _, sentence in own)]
        described = about(settings, read_meta(whole)["ledger"], public=True, withheld=withheld)
        if form == "dwca":
            done = _darwin_core(new, public.connection, settings, described)
        else:
            # A table whose rows are all withheld is still there, with its columns.
            filled = worth_exporting([name for name in PUBLIC_VIEWS if scalar(whole, f"SELECT 1 FROM {name} LIMIT 1")])
            tables = [*public_tables(public.connection, views or filled), *(table for table, _ in own)]
            done = _tables(new, form, tables, [], described, track, outdated=outdated)
    return Export(done.counts, [*withheld, *public.remarks, *done.remarks])


def _darwin_core(new: Path, connection: Connection, settings: Settings, described: About) -> Export:
    from ...warehouse.exports.darwin_core import write_darwin_core

    return Export(*write_darwin_core(new, connection, settings, described))


def _tables(
    new: Path,
    form: str,
    tables: list[ExportTable],
    remarks: list[str],
    described: About,
    track: Track,
    *,
    outdated: bool,
) -> Export:
    if not tables:
        raise ShadbookError("There is nothing to export: no records are loaded.")
    if outdated:
        tables = [_not_current(table) for table in tables]
    elif any(table.name == "estimates" and not table.rows["current"].all() for table in tables):
        remarks.append("Some estimates are out of date, as their column `current` shows. Run: shadbook estimate")
    if form == "xlsx":
        from ...warehouse.exports.workbook import write_workbook

        remarks += write_workbook(new, tables, described, track)
    else:
        write_package(new, tables, described, form)
    return Export({table.name: table.rows.height for table in tables}, remarks)


def _not_current(table: ExportTable) -> ExportTable:
    return replace(table, rows=table.rows.with_columns(current=False)) if table.name == "estimates" else table


def _bag(bag: Path, root: Path, settings: Settings) -> Export:
    # The ledger is read once and originals never change, so a refresh that runs meanwhile cannot tear the copy.
    ledger = read_ledger(root / originals.FOLDER)
    described = about(settings, ledger.head or "", public=False)
    info = {
        "Source-Organization": described.creator,
        "Contact-Email": described.email,
        "External-Identifier": described.identifier,
        "External-Description": " ".join([f"{described.title}.", *described.paragraphs]),
        "Internal-Sender-Identifier": described.ledger,
        "Internal-Sender-Description": "A Shadbook project. To use it again: shadbook restore BAG DIR",
        "Bagging-Date": described.made_at[:10],
        "Bag-Software-Agent": MADE_BY,
    }
    count = write_bag(bag, _payload(root, ledger, settings), {label: text for label, text in info.items() if text})
    changed = settings.values != History.of(ledger.entries).settings.values
    remark = f"{FILE_NAME} has changes that are not yet in the ledger. A restored project will apply them."
    return Export({"files": count}, [remark] if changed else [])


def _payload(root: Path, ledger: Ledger, settings: Settings) -> Iterator[tuple[str, bytes]]:
    with tempfile.TemporaryDirectory() as folder:
        ledger.write(Path(folder))
        files = {path.name: path.read_bytes() for path in Path(folder).iterdir()}
    # The head keeps the format that it was stored in, so that a restore knows when it is an upgrade.
    head = (root / originals.FOLDER / HEAD).read_bytes()
    if json.loads(head)["sha256"] == ledger.head:
        files[HEAD] = head
    yield from ((f"{originals.FOLDER}/{name}", data) for name, data in files.items())
    for stored in originals.named_originals(ledger.entries):
        yield originals.original_path(Path(), stored).as_posix(), originals.read_original(root, stored)
    yield FILE_NAME, settings.text.encode()
    for path in [*(path for folder in FOLDERS for path in (root / folder).glob("[!.]*")), *root.glob("*.md")]:
        if path.is_file() and not is_system_file(path.name):
            yield path.relative_to(root).as_posix(), path.read_bytes()
