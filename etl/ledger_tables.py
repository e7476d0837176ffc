"""The ledger as tables: loads and their counts, corrections, images and releases."""

import json
from collections.abc import Callable

from ..archive.history import History
from ..archive.ledger import Entry
from ..errors import ShadbookError
from ..schemas.settings import parse_settings
from ..warehouse.connection import Connection, insert_rows

COUNTS = ("rows_read", "rows_loaded", "rows_quarantined", "rows_skipped")
ESTIMATE_COLUMNS = (
    *("method", "quantity", "species", "river", "series", "year", "stratum"),
    *("value", "se", "lower", "upper", "n", "note"),
)


def write_history(connection: Connection, history: History, original: Callable[[str], bytes]) -> None:
    current = history.current
    tables = {
        "ledger": _ledger_rows(history),
        "loads": [_load_row(load, load_id in current, history) for load_id, load in history.loads.items()],
        "images": [(load_id, *image) for load_id, load in current.items() for image in load.get("images", {}).items()],
        "corrections": [
            (
                *(name, number, target["type"], target["source_id"], target["record_id"], entry["action"]),
                *(target.get(part) for part in ("rule", "field", "old", "new")),
                *(entry["reason"], entry["author"], entry["time"], name in history.reverts),
            )
            for name, entry in history.corrections.items()
            for number, target in enumerate(entry["targets"])
        ],
    }
    for table, rows in tables.items():
        connection.execute(f"DELETE FROM store.{table}")
        insert_rows(connection, f"store.{table}", rows)
    _write_releases(connection, history, original)


def count_rows(connection: Connection) -> None:
    connection.execute("""
        UPDATE store.loads l SET
            rows_read = row_count + lines,
            rows_loaded = row_count - held - set_aside,
            rows_quarantined = held,
            rows_skipped = lines + set_aside
        FROM (
            SELECT load_id, row_count, coalesce(lines, 0) AS lines, coalesce(held, 0) AS held,
                coalesce(set_aside, 0) AS set_aside
            FROM store.staged
            LEFT JOIN (SELECT load_id, count(*) AS lines FROM store.skipped GROUP BY ALL) USING (load_id)
            LEFT JOIN (
                SELECT load_id, count_if(outcome = 'held') AS held,
                    count_if(outcome IN ('excluded', 'total')) AS set_aside
                FROM store.outcomes GROUP BY ALL
            ) USING (load_id)
        ) counted WHERE counted.load_id = l.load_id""")


def _load_row(load: Entry, current: bool, history: History) -> tuple[object, ...]:
    return (
        *(load.get(part) for part in ("load_id", "source_id", "type", "source_file", "sheet", "sha256", "stored")),
        json.dumps(load["options"], ensure_ascii=False, sort_keys=True),
        load["time"],
        current,
        history.withdrawals.get(load["load_id"], {}).get("reason"),
        *(load.get(count) for count in COUNTS),
    )


def _write_releases(connection: Connection, history: History, original: Callable[[str], bytes]) -> None:
    present = {name for (name,) in connection.execute("SELECT name FROM store.releases").fetchall()}
    for name in present - history.releases.keys():
        connection.execute("DELETE FROM store.releases WHERE name = ?", [name])
        connection.execute("DELETE FROM store.release_estimates WHERE release = ?", [name])
    for name, entry in history.releases.items():
        if name not in present:
            insert_rows(
                connection, "store.releases", [(name, entry["seq"], entry["time"], entry["software"], entry["note"])]
            )
            frozen = json.loads(original(entry["stored"]))
            rows = [(name, *(estimate[column] for column in ESTIMATE_COLUMNS)) for estimate in frozen]
            insert_rows(connection, "store.release_estimates", rows)


def _ledger_rows(history: History) -> list[tuple[object, ...]]:
    rows: list[tuple[object, ...]] = []
    settings_text = ""
    for seq, entry in enumerate(history.entries, start=1):
        if entry["kind"] == "settings":
            summary = "Settings: " + ("; ".join(settings_changes(settings_text, entry["text"])) or "defaults")
            settings_text = entry["text"]
        else:
            summary = describe(entry, history)
        rows.append((seq, entry["time"], entry["kind"], summary, entry["software"]))
    return rows


def settings_changes(old_text: str, new_text: str) -> list[str]:
    old, new = parse_settings(old_text), parse_settings(new_text)
    changes = [
        f"{key} = {json.dumps(new.values[key], ensure_ascii=False)}" if key in new.values else f"{key} back to default"
        for key in sorted(old.values.keys() | new.values.keys())
        if old.values.get(key) != new.values.get(key)
    ]
    return changes + (["source rules changed"] if old.rules != new.rules else [])


def describe(entry: Entry, history: History) -> str:
    """An entry other than a change of settings, in a line."""
    match entry["kind"]:
        case "load":
            return f"Load {entry['load_id']}: {entry['source_file']} as {entry['type']}"
        case "withdrawal":
            file = history.loads[entry["load_id"]]["source_file"]
            return f"Withdrawal of load {entry['load_id']}, {file}: {entry['reason']}"
        case "correction":
            count = len(entry["targets"])
            rows = "1 row" if count == 1 else f"{count:,} rows"
            what = f"{entry['action']}, {rows}"
            return f"Correction {entry['correction_id']} by {entry['author']} ({what}): {entry['reason']}"
        case "revert":
            return f"Revert of correction {entry['correction_id']} by {entry['author']}: {entry['reason']}"
        case "estimate":
            return f"First estimates by {', '.join(entry['methods'])}"
        case "audit":
            return "First audit"
        case "release":
            return f"Release {entry['name']}"
    raise ShadbookError(f'Ledger entry {entry["seq"]} is of a kind, "{entry["kind"]}", that needs a newer Shadbook.')
