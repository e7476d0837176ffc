"""Rows in quarantine that no view can count, because they do not say which estimate they belong to."""

from collections import Counter
from dataclasses import replace

from ..schemas.records import RECORD_TYPES
from ..warehouse.connection import Connection, dicts
from ..warehouse.dependencies import lacks_records
from .method import Estimate, Method, notes

_PLACE = ("species", "river", "year")
# An estimate of one of these series draws on no other series' records.
_SERIES = {record_type.series for record_type in RECORD_TYPES.values()} - {None}


def with_quarantine_notes(connection: Connection, method: Method, estimates: list[Estimate]) -> list[Estimate]:
    """Note on each estimate the rows that agree with it in whichever of species, river and year can be read."""
    if not estimates:
        return estimates
    unplaced = [
        (name, rows)
        for name in method.record_types
        for rows in _unplaced(connection, name, method.unplaced_when.get(name, "false"))
    ]

    def noted(estimate: Estimate) -> Estimate:
        counts: Counter[str] = Counter()
        for name, rows in unplaced:
            if _may_belong(name, rows, estimate):
                counts[name] += rows["count"]
        remarks = (f"{count:,} {name} row(s) in quarantine may belong here" for name, count in counts.items())
        return replace(estimate, note=notes(estimate.note, *remarks))

    return [noted(estimate) for estimate in estimates] if unplaced else estimates


def _unplaced(connection: Connection, type_name: str, also_when: str) -> list[dict]:
    """Counts of the rows in quarantine that no view can place, by whichever of species, river and year they give."""
    held = f"store.{type_name}_held"
    if lacks_records(connection, held):
        return []
    place = {name: f"h.{name}" for name in _PLACE if name in connection.sql(f"FROM {held}").columns}
    unreadable = " OR ".join([*(f"{sql} IS NULL" for sql in place.values()), f"({also_when})"])
    # A fish whose set is itself in quarantine inherits nothing, yet that set's row may say where and when.
    if parent := RECORD_TYPES[type_name].parent:
        its_parent = f"FROM store.{parent.type}_all p WHERE p.{parent.by} = h.{parent.by}"
        for name in ("river", "year"):
            place[name] = f"coalesce(h.{name}, (SELECT min(p.{name}) {its_parent} HAVING count(DISTINCT p.{name}) = 1))"
    columns = ", ".join(f"{sql} AS {name}" for name, sql in place.items())
    placed = f"SELECT {columns} FROM {held} h WHERE {unreadable}"
    return dicts(connection, f"SELECT *, count(*) AS count FROM ({placed}) GROUP BY ALL")


def _may_belong(type_name: str, rows: dict, estimate: Estimate) -> bool:
    if estimate.series in _SERIES and RECORD_TYPES[type_name].series not in (None, estimate.series):
        return False
    pairs = ((rows.get(name), getattr(estimate, name)) for name in _PLACE)
    return all(theirs is None or ours is None or theirs == ours for theirs, ours in pairs)
