"""Tracing a record to its lines, and an estimate to its records."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ...archive.originals import read_original
from ...errors import ShadbookError
from ...etl.review.selection import rows_of_record, type_of_record
from ...etl.review.source_files import SourceFiles
from ...etl.review.trace import Trace, traces
from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, dicts, scalar
from ..folder import open_warehouse
from ..state import read_history, require_current
from ..upgrade.on_reading import upgrade_if_needed


def trace_record(root: Path, record_id: str) -> list[Trace]:
    """The record with this id; or if a correction has changed the id, the records that its rows are now."""
    upgrade_if_needed(root)
    record_type, history = RECORD_TYPES[type_of_record(record_id)], read_history(root)
    with open_warehouse(root) as connection:
        require_current(connection, history)
        if not (rows := rows_of_record(connection, record_id)):
            raise ShadbookError(
                f"No row of a current load has the id {record_id}. Its file may have been withdrawn or replaced: "
                'see shadbook sql "from loads"'
            )
        files = SourceFiles(history, lambda stored: read_original(root, stored))
        return traces(connection, record_type, {row.record_id for row in rows}, files)


def trace_line(root: Path, reel: str, frame: int, line: int | None = None) -> list[Trace]:
    """The records on a line of microfilm, or with no `line` on the whole frame, whatever became of their rows."""
    upgrade_if_needed(root)
    history = read_history(root)
    with open_warehouse(root) as connection:
        require_current(connection, history)
        query = "SELECT list(record_id) FROM store.microfilm_all WHERE reel = $1 AND frame = $2"
        if not (ids := scalar(connection, f"{query} AND ($3::BIGINT IS NULL OR line = $3)", [reel, frame, line])):
            raise ShadbookError(_not_keyed(connection, reel, frame, line))
        files = SourceFiles(history, lambda stored: read_original(root, stored))
        return traces(connection, RECORD_TYPES["microfilm"], ids, files)


def _not_keyed(connection: Connection, reel: str, frame: int, line: int | None) -> str:
    reels = scalar(connection, "SELECT list(DISTINCT reel ORDER BY reel) FROM store.keyed_lines") or []
    if reel not in reels:
        known = f" The reels are {', '.join(reels[:10])}{', ...' if len(reels) > 10 else '.'}" if reels else ""
        return f'No line of reel "{reel}" is loaded.{known}'
    query = "SELECT concat(min({0}), ' to ', max({0})) FROM store.keyed_lines WHERE reel = ? {1} HAVING count(*) > 0"
    if lines := scalar(connection, query.format("line", "AND frame = ?"), [reel, frame]):
        return f"No one has keyed line {line} of reel {reel} frame {frame}, whose lines run from {lines}."
    frames = scalar(connection, query.format("frame", ""), [reel])
    return f"No one has keyed frame {frame} of reel {reel}, whose frames run from {frames}."


def trace_estimate(root: Path, method_name: str, scope: Mapping[str, Any], *, written: bool = True) -> dict[str, Any]:
    """A method's `estimates` for a species, river, series and year, or as many of those as `scope` gives.

    `account` counts the records in scope of each type. `records` are those used, and `left_out` the rest, each with
    its `reason`. `written` adds each row's text, for which its file is read again.
    """
    from ...analysis.lineage import Lineage
    from ...analysis.method import SCOPE
    from ...analysis.registry import METHODS, in_running_order

    in_running_order([method_name])  # refuses a name that is no method's
    upgrade_if_needed(root)
    method, history = METHODS[method_name], read_history(root)
    scope = {name: _as_code(value) for name, value in scope.items() if value is not None}
    with open_warehouse(root) as connection:
        require_current(connection, history)
        estimates = _estimates(connection, method_name, scope)
        scopes = {tuple(estimate[name] for name in SCOPE) for estimate in estimates}
        lineage = Lineage(connection, history.settings)
        reasons = lineage.account(method, (dict(zip(SCOPE, labels, strict=True)) for labels in scopes))
        files = SourceFiles(history, lambda stored: read_original(root, stored)) if written else None
        by_type: dict[str, dict[str, str | None]] = defaultdict(dict)
        for record_id, reason in sorted(reasons.items()):
            by_type[type_of_record(record_id)][record_id] = reason
        found = [trace for name, ids in by_type.items() for trace in traces(connection, RECORD_TYPES[name], ids, files)]
    return {
        "estimates": estimates,
        "account": [_account(name, Counter(of_type.values())) for name, of_type in by_type.items()],
        "records": [trace for trace in found if reasons[trace["record_id"]] is None],
        "left_out": [trace | {"reason": reason} for trace in found if (reason := reasons[trace["record_id"]])],
    }


def _account(type_name: str, reasons: Counter[str | None]) -> dict[str, Any]:
    in_scope, used = reasons.total(), reasons.pop(None, 0)
    return {
        "type": type_name,
        "in_scope": in_scope,
        "used": used,
        "left_out": in_scope - used,
        "reasons": dict(reasons),
    }


def _as_code(value: Any) -> Any:
    return "_".join(value.lower().split()) if isinstance(value, str) else value


def _estimates(connection: Connection, method: str, scope: Mapping[str, Any]) -> list[dict[str, Any]]:
    within = "".join(f" AND {name} = ?" for name in scope)
    if found := dicts(connection, f"FROM estimates WHERE method = ?{within}", [method, *scope.values()]):
        return found
    if not scalar(connection, "SELECT count(*) FROM estimates WHERE method = ?", [method]):
        raise ShadbookError(f"There is no estimate by {method} yet. Run: shadbook estimate {method}")
    known = []
    for name in scope:
        values = scalar(connection, f"SELECT list(DISTINCT {name}) FROM estimates WHERE method = ?", [method])
        known.append(f"{name} {', '.join(map(str, sorted(filter(None, values)))) or 'none'}")
    raise ShadbookError(f"{method} has no such estimate. Its estimates have {'; '.join(known)}.")
