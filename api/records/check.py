"""Validate files without loading them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from ...etl.rule_suggestion import Draft

_QUICK_TO_DRAFT = 50_000  # rows


@dataclass(frozen=True)
class CheckResult:
    """`unread` has a sentence on each file that is valid but has measurements which were not read.

    `drafts` are source rules that may read those files, and the ones that do not fit.
    """

    summaries: list[LoadSummary]
    refusals: list[str]
    errors: list[str]
    warnings: list[str]
    unread: list[str]
    drafts: "list[Draft]"


def check_files(
    root: Path | None,
    type_name: str,
    paths: Sequence[Path],
    given: SourceOptions,
    limit: int,
    track: Track = untracked,
    *,
    drafting: bool = True,
) -> CheckResult:
    """Load the files into a warehouse in memory, with a project's settings if there is one.

    Parents and further keyings are not looked for, since they need not be among these files. Without
    `drafting`, no rule is suggested, which saves reading the files again.
    """
    start_importing()
    from ...etl.archiving import read_and_archive
    from ...etl.build import build
    from ...etl.rule_suggestion import unread_measurements

    get_record_type(type_name)
    settings = read_settings(root, read_history(root)) if root else Settings()
    history = History.of([new_entry("settings", text=settings.text)])
    incoming_files = [
        incoming_file for path in paths for incoming_file in incoming_files_at(root, settings, type_name, path, given)
    ]
    parsed_files, refusals, by_load, unfit, unread = {}, [], {}, [], []
    for incoming_file in track(incoming_files, "Reading"):
        try:
            load, read = read_and_archive(incoming_file, [], settings, stored_name)
        except ShadbookError as refusal:
            refusals.append(str(refusal))
            unfit.append(incoming_file)
        else:
            history.add(load)
            by_load[load["load_id"]], parsed_files[load["load_id"]] = incoming_file, read
            if said := unread_measurements(read, get_record_type(incoming_file.type), settings):
                unread.append(f"{incoming_file.source_file}{f' [{read.sheet}]' if read.sheet else ''} {said}")
                unfit.append(incoming_file)
    if not parsed_files:
        return CheckResult([], refusals, [], [], [], _drafts(unfit, settings) if drafting else [])
    with open_for_writing(None) as connection:
        create_layout(connection, documented=False)
        build(connection, history, lambda stored: b"", parsed_files, alone=True)
        summaries = summarise(connection, dict.fromkeys(history.current, True), {})
        errors, warnings = (problem_lines(connection, list(by_load), view, limit) for view in ("quarantine", "flags"))
    unfit += [by_load[summary.load_id] for summary in summaries if _is_worth_a_draft(summary)]
    return CheckResult(summaries, refusals, errors, warnings, unread, _drafts(unfit, settings) if drafting else [])


def _is_worth_a_draft(summary: LoadSummary) -> bool:
    """A draft reads the file several times over, which a few bad rows in a large file do not repay."""
    held = summary.rows_quarantined
    return held > 0 and (summary.rows_read <= _QUICK_TO_DRAFT or held * 20 > summary.rows_read)


def _drafts(incoming_files: Sequence[IncomingFile], settings: Settings) -> "list[Draft]":
    from ...etl.archiving import file_bytes
    from ...etl.rule_suggestion import FileToDraft, draft_rules

    drafts, done = [], []
    for source in incoming_files:
        # The sheets that one pattern matched get one draft.
        sheet = source.given.sheet or (source.rule and source.rule.options.sheet)
        options = replace(source.options, sheet=sheet)
        if (source.type, source.path, options) not in done:
            done.append((source.type, source.path, options))
            with suppress(ShadbookError):  # its refusal has been reported
                data = file_bytes(source.path, source.source_file)
                file = FileToDraft(data, source.source_file, settings, date.today())
                drafts += draft_rules(file, get_record_type(source.type), options)
    return drafts
