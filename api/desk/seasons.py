"""From an estimate to its season: the daily curve, and the records used and left out."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...analysis.method import SCOPE
from ...analysis.registry import METHODS
from ...warehouse.connection import dicts, scalar
from ..folder import open_warehouse
from ..records.trace import trace_estimate
from ..results.estimate import run_estimates
from .traced_records import in_brief

_DAILY = "daily_cpue"
_MOST_RECORDS = 5000


def list_methods(root: Path) -> list[dict[str, str]]:
    """Those that have estimates, or read a type that is loaded. To ask each view for its rows would take seconds."""
    with open_warehouse(root) as connection:
        loaded = scalar(connection, "SELECT list(DISTINCT type) FROM store.loads WHERE current") or []
        having = scalar(connection, "SELECT list(DISTINCT method) FROM store.estimates") or []
    having += [name for name, method in METHODS.items() if set(method.record_types) & set(loaded)]
    return [{"name": name, "summary": method.summary} for name, method in METHODS.items() if name in having]


def method_estimates(root: Path, method: str) -> list[dict[str, Any]]:
    """As stored, each saying whether it is `current`. The method's annual indices come first."""
    indices = (
        [index if isinstance(index, str) else index[0] for index in METHODS[method].indices]
        if method in METHODS
        else []
    )
    with open_warehouse(root) as connection:
        estimates = dicts(connection, "FROM estimates WHERE method = ?", [method])
    return sorted(estimates, key=lambda estimate: estimate["quantity"] not in indices)


def season(root: Path, method: str, scope: Mapping[str, Any]) -> dict[str, Any]:
    """An estimate's account and records; and its `curve` of daily catch rates, if it is made from one."""
    traced = trace_estimate(root, method, scope, written=False)
    records = [in_brief(record) for record in (*traced["records"], *traced["left_out"])]
    records.sort(key=lambda record: str(record["date"]))
    curve = []
    if _DAILY in METHODS[method].views and all(scope.get(name) for name in SCOPE):
        query = f"SELECT date, cpue FROM {_DAILY} WHERE {' AND '.join(f'{name} = ?' for name in SCOPE)} ORDER BY date"
        with open_warehouse(root) as connection:
            curve = dicts(connection, query, [scope[name] for name in SCOPE])
    listed = {"records": records[:_MOST_RECORDS], "unlisted": len(records[_MOST_RECORDS:])}
    return {"estimates": traced["estimates"], "account": traced["account"], "curve": curve} | listed


def estimate_again(root: Path, method: str) -> list[dict[str, Any]]:
    run_estimates(root, [method])
    return method_estimates(root, method)
