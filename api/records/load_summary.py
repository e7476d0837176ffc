"""The counts and notes that describe a load."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...warehouse.connection import Connection, dicts


@dataclass(frozen=True)
class LoadSummary:
    """One source's load. rows_read = rows_loaded + rows_quarantined + rows_skipped.

    `changed` is false where the same bytes were already loaded with the same options. `rows_flagged` counts the
    loaded rows that have a warning. `notes` are remarks on the file, such as the columns that were not used.
    """

    load_id: str
    type: str
    source_file: str
    sheet: str | None
    changed: bool
    rows_read: int
    rows_loaded: int
    rows_quarantined: int
    rows_skipped: int
    rows_flagged: int
    notes: tuple[str, ...]


def summarise(connection: Connection, loads: dict[str, bool], remarks: dict[str, list[str]]) -> list[LoadSummary]:
    """`loads` says of each load_id whether it is new; `remarks` adds to their notes."""
    rows = dicts(
        connection,
        """
        SELECT load_id, l.type, source_file, sheet, rows_read, rows_loaded, rows_quarantined, rows_skipped, notes,
            coalesce(flagged, 0) AS rows_flagged, coalesce(stale, 0) AS stale
        FROM store.loads l JOIN store.staged USING (load_id)
        LEFT JOIN (
            SELECT load_id, count(DISTINCT row) AS flagged FROM store.problems
            ANTI JOIN (FROM store.outcomes WHERE outcome IN ('held', 'excluded')) USING (load_id, row)
            WHERE severity = 'warning' GROUP BY ALL
        ) USING (load_id)
        LEFT JOIN (SELECT load_id, count_if(state = 'stale') AS stale FROM store.corrected GROUP BY ALL) USING (load_id)
        """,
    )
    by_id = {row["load_id"]: row for row in rows}
    summaries = []
    for row in map(by_id.__getitem__, loads):
        notes = [*row.pop("notes"), *remarks.get(row["load_id"], ())]
        if stale := row.pop("stale"):
            notes.append(
                f"Stale corrections, whose cells no longer hold the old value: {stale:,}. See the corrections view."
            )
        summaries.append(LoadSummary(**row, changed=loads[row["load_id"]], notes=tuple(notes)))
    return summaries


def problem_lines(connection: Connection, load_ids: Sequence[str], view: str, limit: int) -> list[str]:
    """The first problems of these loads in `quarantine` or `flags`, each as a line that says where it is."""
    rows = connection.execute(
        f"""
        SELECT p.source_file, l.sheet, p.source_line, p.message FROM {view} p JOIN store.loads l USING (load_id)
        WHERE load_id IN (SELECT unnest(?)) ORDER BY ALL LIMIT ?""",
        [list(load_ids), limit],
    ).fetchall()
    return [
        f"{file} [{sheet}] row {line}: {message}" if sheet else f"{file} line {line}: {message}"
        for file, sheet, line, message in rows
    ]
