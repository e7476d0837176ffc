"""The records that differ between two warehouses, and the ledger entries behind each."""

from collections import defaultdict
from dataclasses import dataclass

import polars as pl

from ...archive.history import History
from ...etl.ledger_tables import describe
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, fetch, insert

CHANGED_IDS = "SELECT record_id FROM changed_ids"
_NOT_DATA = ("record_id", "source_file", "source_line")


@dataclass(frozen=True)
class State:
    history: History
    connection: Connection


@dataclass(frozen=True)
class Cause:
    """A load or withdrawal, which concerns a whole source; or a correction or its revert."""

    text: str
    types: frozenset[str]
    source_id: str | None = None
    correction_id: str | None = None


def data_causes(old: History, new: History) -> list[Cause]:
    """What differs in the data, net: a file loaded and withdrawn again between the two is no cause."""
    later = max(old, new, key=lambda history: len(history.entries))
    before, after = ({load["source_id"]: load for load in history.current.values()} for history in (old, new))
    causes = []
    for source_id, load in (before | after).items():
        if before.get(source_id, {}).get("load_id") != after.get(source_id, {}).get("load_id"):
            entry = load if source_id in after else new.withdrawals.get(load["load_id"], load)
            causes.append(Cause(describe(entry, later), frozenset([load["type"]]), source_id=source_id))
    for name, entry in later.corrections.items():
        if len({name in history.corrections and name not in history.reverts for history in (old, new)}) == 2:
            types = frozenset(target["type"] for target in entry["targets"])
            causes.append(Cause(describe(new.reverts.get(name, entry), later), types, correction_id=name))
    return causes


def changed_records(old: State, new: State, causes: list[Cause]) -> list[dict]:
    """Also leaves their ids in both warehouses, for `CHANGED_IDS`."""
    settings_differ = old.history.settings.values != new.history.settings.values
    touched = {name for cause in causes for name in cause.types}
    records = [
        record
        for record_type in RECORD_TYPES.values()
        if settings_differ or record_type.name in touched or (record_type.parent and record_type.parent.type in touched)
        for record in _differences(record_type, old.connection, new.connection)
    ]
    ids = pl.DataFrame({"record_id": [record["record_id"] for record in records]}, schema={"record_id": pl.String})
    concerning: dict[str, set[str]] = defaultdict(set)
    for state in (old, new):
        state.connection.execute("CREATE TEMP TABLE changed_ids (record_id VARCHAR)")
        insert(state.connection, "changed_ids", ids)
        for record_id, name in _concerning(state.connection):
            concerning[record_id].add(name)
    named = {cause.source_id or cause.correction_id: cause.text for cause in causes}
    for record in records:
        parent = RECORD_TYPES[record["type"]].parent
        own = sorted(named[name] for name in concerning[record["record_id"]] if name in named)
        # With no cause of its own, a record came or went with its parent, with a copy of its file, or with a limit.
        near = (cause.text for cause in causes if cause.types & {record["type"], parent and parent.type})
        record["because"] = own or (["Settings"] if settings_differ else []) + list(near)
    return records


def _concerning(connection: Connection) -> list[tuple[str, str]]:
    """Each changed record with its sources and its corrections, under its id both before and after them."""
    return connection.execute(f"""
        SELECT * FROM (
            SELECT record_id, source_id FROM store.rows JOIN store.loads USING (load_id)
            UNION SELECT record_id, correction_id FROM corrections
            UNION SELECT record_id, correction_id FROM store.corrections
        ) WHERE record_id IN ({CHANGED_IDS})""").fetchall()


def _differences(record_type: RecordType, old: Connection, new: Connection) -> list[dict]:
    before, after = (fetch(connection, f"FROM {record_type.name}") for connection in (old, new))
    names = [name for name in after.columns if name not in _NOT_DATA]
    both = after.join(before, on="record_id", suffix="_old")

    def shown(name: str) -> pl.Expr:
        value = pl.col(name).round(6) if both.schema[name] == pl.Float64 else pl.col(name)
        return value.cast(pl.String).fill_null("blank")

    edits = [
        pl.when(pl.col(name).ne_missing(pl.col(f"{name}_old"))).then(
            pl.format("{} {} to {}", pl.lit(name), shown(f"{name}_old"), shown(name))
        )
        for name in names
    ]
    edited = both.with_columns(values=pl.concat_str(edits, separator="; ", ignore_nulls=True)).filter(
        pl.col("values") != ""
    )
    parts = {
        "changed": edited,
        "added": after.join(before, on="record_id", how="anti").with_columns(values=None),
        "removed": before.join(after, on="record_id", how="anti").with_columns(values=None),
    }
    return [
        {"type": record_type.name, "change": change, **row}
        for change, frame in parts.items()
        for row in frame.select(*_NOT_DATA, "values").sort("source_file", "source_line").iter_rows(named=True)
    ]
