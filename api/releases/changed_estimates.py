"""Which estimates differ between two sets of them."""

import math
from collections.abc import Iterable
from typing import Any

from ...warehouse.connection import Connection, dicts

IDENTITY = ("method", "quantity", "species", "river", "series", "year", "stratum")
_NUMBERS = ("value", "se", "lower", "upper", "n")
Key = tuple[Any, ...]
Estimates = dict[Key, dict[str, Any]]


def keyed(rows: Iterable[dict[str, Any]]) -> Estimates:
    return {tuple(row[name] for name in IDENTITY): row for row in rows}


def stored_estimates(connection: Connection) -> Estimates:
    return keyed(dicts(connection, "SELECT * EXCLUDE (current) FROM estimates"))


def changed_estimates(old: Estimates, new: Estimates) -> list[Key]:
    """Those added, removed, or with a number that differs by more than two machines' arithmetic might."""

    def same(a: float | None, b: float | None) -> bool:
        return a is b if a is None or b is None else math.isclose(a, b, rel_tol=1e-9, abs_tol=1e-12)

    return [
        key
        for key in new | old
        if key not in old or key not in new or not all(same(old[key][name], new[key][name]) for name in _NUMBERS)
    ]


def described_change(key: Key, old: Estimates, new: Estimates) -> dict[str, Any]:
    change = "added" if key not in old else "removed" if key not in new else "changed"
    values = {"old": old.get(key, {}).get("value"), "new": new.get(key, {}).get("value")}
    if change == "changed" and values["old"] == values["new"]:
        change = "uncertainty"
    return dict(zip(IDENTITY, key, strict=True)) | {"change": change, **values}
