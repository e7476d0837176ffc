"""The last few small results, for a process that stays open and needs the same ones at every decision."""

from collections.abc import Callable, Hashable
from threading import Lock
from typing import Any, TypeVar

from ..warehouse.connection import Connection
from ..warehouse.meta import read_meta

_Result = TypeVar("_Result")
_MOST_RESULTS = 24
_results: dict[Hashable, Any] | None = None
_lock = Lock()


def start_caching() -> None:
    global _results
    _results = {}


def is_caching() -> bool:
    return _results is not None


def cached(key: Hashable, make: Callable[[], _Result]) -> _Result:
    """`key` must stand for all that the result depends on."""
    result = recall(key) or make()
    remember(key, result)
    return result


def cached_before_change(connection: Connection, key: Hashable, make: Callable[[], _Result]) -> _Result:
    """A result of the warehouse as it was committed. The desk has nearly always just shown what is being decided."""
    if _results is None:
        return make()
    meta = read_meta(connection)
    return cached((key, *(meta.get(name) for name in ("layout", "ledger", "inputs"))), make)


def recall(key: Hashable) -> Any:
    return _results.get(key) if _results else None


def remember(key: Hashable, result: object) -> None:
    if _results is None:
        return
    with _lock:
        _results.pop(key, None)
        _results[key] = result
        if len(_results) > _MOST_RESULTS:
            del _results[next(iter(_results))]
