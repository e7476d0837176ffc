"""Archive files and load them into a project."""

from collections.abc import Sequence
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...etl.incoming import (
    IncomingFile,
    earlier_loads,
    gone_sheets,
    incoming_files_at,
    is_unchanged,
    same_source,
    scan_incoming,
)
from ...etl.pandera_import import start_importing
from ...progress import Track, untracked
from ...schemas.records import get_record_type
from ...schemas.source_options import SourceOptions
from ..folder import open_warehouse
from ..transaction import Transaction, transaction
from .load_summary import LoadSummary, effects_on_other_files, problem_lines, rows_in_doubt, summarise

if TYPE_CHECKING:
    import polars as pl

    from ...etl.reading import ParsedFile

MOST_SHRINKAGE = 0.1


def load_files(
    root: Path,
    type_name: str,
    paths: Sequence[Path],
    given: SourceOptions,
    *,
    strict: bool = False,
    allow_shrink: bool = False,
    track: Track = untracked,
) -> list[LoadSummary]:
    """Load all of the files or none."""
    get_record_type(type_name)
    with transaction(root, track) as txn:
        earlier = earlier_loads(txn.history)
        new, unchanged = [], {}
        for path in paths:
            for incoming_file in incoming_files_at(root, txn.settings, type_name, path, given, txn.history):
                load = same_source(earlier.get((incoming_file.type, incoming_file.source_file), []), incoming_file)
                if load and load["load_id"] in txn.history.current and is_unchanged(incoming_file, load):
                    unchanged[load["load_id"]] = False
                else:
                    new.append(incoming_file)
        txn.restore_originals(unchanged)
        summaries = load_incoming_files(txn, new, allow_shrink=allow_shrink)
        gone = {file.source_file: gone_sheets(txn.history, file) for file in new}
        summaries = [replace(new, notes=(*new.notes, *gone.pop(new.source_file, ()))) for new in summaries]
        with open_warehouse(root) if txn.is_empty else nullcontext(txn.sync()) as connection:
            summaries += summarise(connection, unchanged, {}) if unchanged else []
            if strict and (held := [summary.load_id for summary in summaries if summary.rows_quarantined]):
                lines = "\n".join(problem_lines(connection, held, "quarantine", 10))
                raise ShadbookError(f"Nothing was loaded, because --strict allows no bad row.\n{lines}")
        txn.commit()
    return summaries


def load_incoming(root: Path) -> None:
    """The first step of a refresh alone, for tests and benchmarks that need no audit or report."""
    with transaction(root) as txn:
        load_incoming_files(txn, scan_incoming(root, txn.history, txn.settings).new, allow_shrink=False)
        txn.commit()


def load_incoming_files(
    txn: Transaction, incoming_files: Sequence[IncomingFile], *, allow_shrink: bool
) -> list[LoadSummary]:
    """Archive and load them as part of a change. A refusal names every unusable file, not only the first."""
    if not incoming_files:
        return []
    from ...etl.ledger_tables import COUNTS
    from ...etl.lost_records import rows_of_loads

    start_importing()
    current, in_doubt = txn.history.current, rows_in_doubt(txn.connection)
    loads, parsed_files = _read_all(txn, incoming_files)
    replacing = [] if allow_shrink else [load for load in loads if load["replaces"] in current]
    before = [rows_of_loads(txn.sync(), get_record_type(load["type"]), "= ?", load["replaces"]) for load in replacing]
    for load in loads:
        txn.record(load)
    remarks = _remarks(txn, loads, current, {load_id: parsed.unread for load_id, parsed in parsed_files.items()})
    connection = txn.sync(parsed_files)
    losses = (_loss(txn, current[load["replaces"]], load, rows) for load, rows in zip(replacing, before, strict=True))
    if refusals := [loss for loss in losses if loss]:
        raise ShadbookError("\n".join(refusals))
    remarks[loads[-1]["load_id"]] += effects_on_other_files(connection, in_doubt)
    summaries = summarise(connection, {load["load_id"]: True for load in loads}, remarks)
    for load, summary in zip(loads, summaries, strict=True):
        load.update({count: getattr(summary, count) for count in COUNTS})
    return summaries


def _read_all(txn: Transaction, incoming_files: Sequence[IncomingFile]) -> "tuple[list[Entry], dict[str, ParsedFile]]":
    """A ledger entry for each source, and its rows by load_id."""
    from ...etl.archiving import read_and_archive

    earlier, loads, parsed_files, refusals = earlier_loads(txn.history), {}, {}, []
    for incoming_file in txn.track(incoming_files, "Reading"):
        last = earlier.get((incoming_file.type, incoming_file.source_file), [])
        try:
            load, parsed = read_and_archive(incoming_file, last, txn.settings, txn.archive_file)
        except ShadbookError as refusal:
            refusals.append(str(refusal))
        else:
            loads[load["source_id"]], parsed_files[load["load_id"]] = load, parsed
    if refusals:
        raise ShadbookError("\n".join(dict.fromkeys(refusals)))
    return list(loads.values()), parsed_files


def _remarks(
    txn: Transaction, loads: list[Entry], before: dict[str, Entry], unread: dict[str, tuple[str, ...]]
) -> dict[str, list[str]]:
    remarks: dict[str, list[str]] = {load["load_id"]: [] for load in loads}
    for load in loads:
        if replaced := before.get(load["replaces"]):
            options = "" if replaced["options"] == load["options"] else ", which was read with other options"
            remarks[load["load_id"]].append(f"Replaces load {replaced['load_id']}{options}.")
    # A sheet added for a new year is in no source rule, and would otherwise be passed over in silence.
    taken = {(load["source_file"], load["sheet"]) for load in txn.history.current.values()}
    for file, load in {load["source_file"]: load for load in loads}.items():
        if left := [sheet for sheet in unread[load["load_id"]] if (file, sheet) not in taken]:
            remarks[load["load_id"]].append(f"Sheets that no load reads: {', '.join(left)}.")
    return remarks


def _loss(txn: Transaction, replaced: Entry, load: Entry, before: "pl.DataFrame") -> str | None:
    """A refusal, if too many of the records that the source had `before` this load would disappear."""
    from ...etl.batch import parse_load
    from ...etl.corrections.follow import Version
    from ...etl.lost_records import lost_parts, lost_rows

    # With the same bytes, other options may change every value; but only a filter loses records.
    if replaced["sha256"] == load["sha256"] and replaced["data_rows"] <= load["data_rows"]:
        return None
    lines = lost_rows(txn.connection, get_record_type(load["type"]), before, load["load_id"])["source_line"]
    had, what = len(before), "records"
    if len(lines) <= MOST_SHRINKAGE * had and replaced["options"].get("add_up") and load["options"].get("add_up"):
        old, new = (
            Version(entry, parse_load(entry, txn.original(entry["stored"]), txn.settings)) for entry in (replaced, load)
        )
        lines = lost_parts(old, new, before.filter(before["state"] == "excluded")["source_line"])
        had, what = replaced["data_rows"], "rows"
    if len(lines) <= MOST_SHRINKAGE * had:
        return None
    name = load["source_file"] + (f" [{load['sheet']}]" if load["sheet"] else "")
    return (
        f"{name} no longer has {len(lines):,} of the {had:,} {what} that it had when last loaded, such as the one then "
        f"on line {lines[0]}. If it is a new file, give it a name of its own and put the old one back. If they are "
        "meant to go, add --allow-shrink."
    )
