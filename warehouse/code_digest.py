"""Digests of the source files behind the estimates and the report, so that an edit puts those out of date.

The files are read, never imported, so that `status` stays quick. One digest serves all methods: they share much code,
and a needless run costs seconds where a stale number could cost a fishery.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..hashing import digest, sha256

_PACKAGE = Path(__file__).parent.parent
_SUFFIXES = (".py", ".sql", ".html", ".css")
_USED_BY_METHODS = ("analysis/", "schemas/", "warehouse/")
_UNUSED_BY_METHODS = (
    "analysis/report/",
    "warehouse/audit/",
    "warehouse/exports/",
    "warehouse/sql/audit/",
    "warehouse/sql/exports/",
)


class CodeDigests(NamedTuple):
    """The fields are also the keys under which `store.meta` has the digests of the code that last ran."""

    estimates_code: str
    report_code: str


@cache
def running_code() -> CodeDigests:
    """Read once, as Python reads a module once: an edit takes effect in the next process."""
    return code_digests(_PACKAGE)


def code_digests(package: Path) -> CodeDigests:
    """The same on every machine, whatever its line endings and path separator."""
    files = {
        path.relative_to(package).as_posix(): sha256(path.read_bytes().replace(b"\r\n", b"\n"))
        for folder in _USED_BY_METHODS
        for path in (package / folder).rglob("*")
        if path.suffix in _SUFFIXES and not _is_hidden(path.relative_to(package))
    }
    of_methods = {name: text for name, text in files.items() if not name.startswith(_UNUSED_BY_METHODS)}
    of_report = {name: text for name, text in files.items() if name.startswith("analysis/report/")}
    return CodeDigests(digest(of_methods), digest(of_methods, of_report))


def _is_hidden(path: Path) -> bool:
    """Editors leave such files beside the source: .#auc.py, .ipynb_checkpoints/auc.py."""
    return any(part.startswith(".") for part in path.parts)
