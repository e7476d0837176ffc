"""The last few small files that were read, for a process that stays open and reads them at every decision."""

from collections.abc import Callable, Hashable
from threading import Lock

from .reading import ParsedFile

_MOST_BYTES, _MOST_FILES = 2**21, 24
_files: dict[Hashable, ParsedFile] | None = None
_lock = Lock()


def start_caching() -> None:
    global _files
    _files = {}


def cached(key: Hashable, size: int, parse: Callable[[], ParsedFile]) -> ParsedFile:
    """`key` must stand for all that the result depends on."""
    if _files is None or size > _MOST_BYTES:
        return parse()
    parsed = _files.get(key) or parse()
    with _lock:
        _files.pop(key, None)
        _files[key] = parsed
        if len(_files) > _MOST_FILES:
            del _files[next(iter(_files))]
    return parsed
