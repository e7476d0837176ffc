"""What is loaded, what waits, and what is out of date."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..archive.history import History
from ..etl.incoming import scan_incoming
from ..schemas.settings import FILE_NAME, Settings
from ..warehouse import own_views
from ..warehouse.connection import Connection, dicts, scalar
from ..warehouse.meta import AUDIT, REPORTED, read_meta, results_status
from ..warehouse.project_files import ProjectFiles
from .folder import open_warehouse
from .results.own_report import is_as_written
from .state import BEHIND, is_behind, read_history, read_settings
from .stored_warehouse import doubt_about

_KEYED_ONCE = """
    SELECT reel, frame, keyer, list_sort(list(DISTINCT line)) AS lines, skipped_by FROM single_keyings
    GROUP BY reel, frame, keyer, skipped_by ORDER BY skipped_by IS NULL, reel, frame, keyer"""


@dataclass(frozen=True)
class Status:
    """`types` has the counts of each record type, and `problems` those of each rule. `to_do` are sentences.

    `keyed_once` has the lines of microfilm that rest on one keying, by frame; those that a keyer skipped come first.
    """

    name: str
    synthetic: bool
    types: list[dict[str, Any]]
    problems: list[dict[str, Any]]
    release: str | None
    to_do: list[str]
    keyed_once: list[dict[str, Any]]


def project_status(root: Path) -> Status:
    history = read_history(root)
    settings = read_settings(root, history)
    with open_warehouse(root) as connection:
        types = dicts(
            connection,
            """SELECT type, count(*) AS sources, sum(rows_read) AS rows_read, sum(rows_loaded) AS loaded,
                sum(rows_quarantined) AS quarantined, sum(rows_skipped) AS skipped
            FROM store.loads WHERE current GROUP BY type ORDER BY type""",
        )
        problems = dicts(
            connection,
            """SELECT if(severity = 'error', 'quarantine', 'flags') AS view, p.type, rule,
                count(DISTINCT (load_id, row)) AS rows
            FROM store.problems p LEFT JOIN store.outcomes USING (load_id, row)
            WHERE if(outcome = 'held', severity = 'error', severity = 'warning' AND outcome IS DISTINCT FROM 'excluded')
            GROUP BY ALL ORDER BY view DESC, rows DESC, p.type, rule""",
        )
        keyed_once = dicts(connection, _KEYED_ONCE)
        to_do = [*_folder_to_do(root, history, settings), *_warehouse_to_do(root, connection, history)]
    release = next(reversed(history.releases), None)
    name, synthetic = settings.get("project.name"), settings.get("project.synthetic")
    return Status(name, synthetic, types, problems, release, to_do, keyed_once)


def _folder_to_do(root: Path, history: History, settings: Settings) -> list[str]:
    incoming = scan_incoming(root, history, settings)
    names = dict.fromkeys(incoming_file.source_file for incoming_file in incoming.new)
    to_do = [f"{name} is new or changed: shadbook refresh" for name in names]
    to_do += incoming.remarks()
    recorded = history.settings
    if (recorded.values, recorded.rules) != (settings.values, settings.rules):
        to_do.append(f"{FILE_NAME} has changed: shadbook refresh")
    return to_do


def _warehouse_to_do(root: Path, connection: Connection, history: History) -> list[str]:
    meta, made = read_meta(connection), results_status(connection)
    if doubt := doubt_about(root, meta):
        return [doubt]
    to_do = own_views.broken_views(meta)
    if is_behind(meta, history):
        to_do.append(BEHIND)
    changed = ProjectFiles.read(root).changed(meta)
    if own_views.FOLDER in changed:
        to_do.append(f"The views in {own_views.FOLDER}/ have changed: shadbook refresh")
    if stale := scalar(connection, "SELECT count(*) FROM store.corrected WHERE state = 'stale'"):
        to_do.append(f"Stale corrections: {stale:,}. See: shadbook sql \"from corrections where state = 'stale'\"")
    methods = [current for name, current in made.items() if name not in (AUDIT, REPORTED)]
    if history.current and not (methods and all(methods)):
        to_do.append(f"Estimates {'are out of date' if methods else 'have not been made'}: shadbook estimate")
    if made.get(AUDIT) is False or (changed and AUDIT in made):
        to_do.append("The audit is out of date: shadbook audit")
    if REPORTED in made and not (made[REPORTED] and is_as_written(root, meta)):
        to_do.append("The report is out of date: shadbook report")
    return to_do
