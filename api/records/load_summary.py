"""The counts and notes that describe a load."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...warehouse.connection import Connection, dicts


@dataclass(frozen=True)
class LoadSummary:
    """One source's load. rows_read = rows_loaded + rows_quarantined + rows_skipped.

    `changed` is false where the same bytes were already loaded with the same options. `rows_flagged` counts the
    loaded rows that have a warning. `notes` are remarks on the file, such as the columns that were not used
    and the defaults that were applied. The loaded rows stand behind `records` records, of which `records_shared` also
    have rows in another source.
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
    records: int = 0
    records_shared: int = 0


def summarise(connection: Connection, loads: dict[str, bool], remarks: dict[str, list[str]]) -> list[LoadSummary]:
    """`loads` says of each load_id whether it is new; `remarks` adds to their notes."""
    rows = dicts(
        connection,
        """
        SELECT load_id, l.type, source_file, sheet, rows_read, rows_loaded, rows_quarantined, rows_skipped, notes,
            coalesce(flagged, 0) AS rows_flagged, coalesce(stale, 0) AS stale, coalesce(carried, 0) AS carried,
            rows_loaded - coalesce(merged - led_elsewhere, 0) AS records, coalesce(shared, 0) AS records_shared
        FROM store.loads l JOIN store.staged USING (load_id)
        LEFT JOIN (
            SELECT load_id, count(DISTINCT row) AS flagged FROM store.problems
            ANTI JOIN (FROM store.outcomes WHERE outcome IN ('held', 'excluded')) USING (load_id, row)
            WHERE severity = 'warning' GROUP BY ALL
        ) USING (load_id)
        LEFT JOIN (
            SELECT load_id, count_if(state = 'stale') AS stale,
                count(DISTINCT correction_id) FILTER (state = 'applied' AND c.source_id <> l.source_id) AS carried
            FROM store.corrected JOIN store.corrections c USING (correction_id, target)
            JOIN store.loads l USING (load_id) GROUP BY ALL
        ) USING (load_id)
        LEFT JOIN (
            SELECT load_id, count(*) AS merged,
                count(DISTINCT (lead_load_id, lead_row)) FILTER (lead_load_id <> load_id) AS led_elsewhere
            FROM store.outcomes WHERE outcome = 'duplicate' GROUP BY ALL
        ) USING (load_id)
        LEFT JOIN (
            SELECT load_id, count(DISTINCT record) AS shared FROM (
                SELECT unnest([load_id, lead_load_id]) AS load_id, (lead_load_id, lead_row) AS record
                FROM store.outcomes WHERE outcome = 'duplicate' AND lead_load_id <> outcomes.load_id
            ) GROUP BY ALL
        ) USING (load_id)
        """,
    )
    by_id = {row["load_id"]: row for row in rows}
    summaries = []
    for row in map(by_id.__getitem__, loads):
        notes = [*row.pop("notes"), *remarks.get(row["load_id"], ())]
        if carried := row.pop("carried"):
            notes.append(f"Corrections made to the same rows in another file, which apply here too: {carried:,}.")
        if stale := row.pop("stale"):
            notes.append(
                f"Stale corrections, not applied as their rows have changed: {stale:,}. See the corrections view."
            )
        summaries.append(LoadSummary(**row, changed=loads[row["load_id"]], notes=tuple(notes)))
    return summaries


def rows_in_doubt(connection: Connection) -> dict[str, dict[str, int]]:
    """By load and rule: how many rows are held or flagged because of other rows."""
    counts: dict[str, dict[str, int]] = {
        load_id: {} for (load_id,) in connection.execute("SELECT load_id FROM store.staged").fetchall()
    }
    query = """SELECT load_id, rule, count(DISTINCT row) FROM store.problems
        WHERE across AND severity <> 'accepted' GROUP BY ALL"""
    for load_id, rule, count in connection.execute(query).fetchall():
        counts[load_id][rule] = count
    return counts


def effects_on_other_files(connection: Connection, before: dict[str, dict[str, int]]) -> list[str]:
    """A new file may put rows of an older one in doubt, as when it is a fuller version of it."""
    files = dict(connection.execute("SELECT load_id, source_file FROM store.loads").fetchall())
    return sorted(
        f"Rows of {files[load_id]} that are now held or flagged as {rule}: {count - before[load_id].get(rule, 0):,}."
        + " If this is a newer version of that file, withdraw that one." * (rule in ("repeated_rows", "not_in_copy"))
        for load_id, counts in rows_in_doubt(connection).items()
        for rule, count in counts.items()
        if load_id in before and count > before[load_id].get(rule, 0)
    )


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
