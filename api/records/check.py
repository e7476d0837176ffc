"""Validate files without loading them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path

from ...archive.history import History
from ...archive.ledger import new_entry
from ...archive.originals import stored_name
from ...errors import ShadbookError
from ...etl.incoming import IncomingFile, incoming_files_at
from ...etl.pandera_import import start_importing
from ...progress import Track, untracked
from ...schemas.records import get_record_type
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from ...warehouse.connection import open_for_writing
from ...warehouse.layout import create_layout
from ..state import read_history, read_settings
from .load_summary import LoadSummary, problem_lines, summarise


@dataclass(frozen=True)
class CheckResult:
    """`rules` are source rules that may read the files that do not fit."""

    summaries: list[LoadSummary]
    refusals: list[str]
    errors: list[str]
    warnings: list[str]
    rules: list[str]


def check_files(
    root: Path | None, type_name: str, paths: Sequence[Path], given: SourceOptions, limit: int, track: Track = untracked
) -> CheckResult:
    """Load the files into a warehouse in memory, with a project's settings if there is one.

    Parents and further keyings are not looked for, since they need not be among these files.
    """
    start_importing()
    from ...etl.archiving import read_and_archive
    from ...etl.build import build

    get_record_type(type_name)
    settings = read_settings(root, read_history(root)) if root else Settings()
    history = History.of([new_entry("settings", text=settings.text)])
    incoming_files = [
        incoming_file for path in paths for incoming_file in incoming_files_at(root, settings, type_name, path, given)
    ]
    parsed_files, refusals, by_load, unfit = {}, [], {}, []
    for incoming_file in track(incoming_files, "Reading"):
        try:
            load, read = read_and_archive(incoming_file, [], settings, stored_name)
        except ShadbookError as refusal:
            refusals.append(str(refusal))
            unfit.append(incoming_file)
        else:
            history.add(load)
            by_load[load["load_id"]], parsed_files[load["load_id"]] = incoming_file, read
    if not parsed_files:
        return CheckResult([], refusals, [], [], _suggested_rules(unfit, settings))
    with open_for_writing(None) as connection:
        create_layout(connection, documented=False)
        build(connection, history, lambda stored: b"", parsed_files, alone=True)
        summaries = summarise(connection, dict.fromkeys(history.current, True), {})
        errors, warnings = (problem_lines(connection, list(by_load), view, limit) for view in ("quarantine", "flags"))
    unfit += [by_load[summary.load_id] for summary in summaries if summary.rows_quarantined > summary.rows_loaded]
    return CheckResult(summaries, refusals, errors, warnings, _suggested_rules(unfit, settings))


def _suggested_rules(incoming_files: Sequence[IncomingFile], settings: Settings) -> list[str]:
    from ...etl.archiving import file_bytes
    from ...etl.reading import suggest_rule

    rules = []
    for incoming_file in incoming_files:
        with suppress(ShadbookError):  # its refusal has been reported
            data = file_bytes(incoming_file.path, incoming_file.source_file)
            record_type = get_record_type(incoming_file.type)
            rules.append(
                suggest_rule(
                    data, incoming_file.source_file, record_type, incoming_file.options, settings, date.today()
                )
            )
    return [rule for rule in rules if rule]
