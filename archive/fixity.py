"""Is the archive still what was written?"""

from dataclasses import dataclass
from pathlib import Path

from ..hashing import file_sha256, sha256
from ..system_files import is_system_file
from .ledger import HEAD, LEDGER, examine_ledger
from .originals import FOLDER, ORIGINALS, named_originals

GIT_ATTRIBUTES = ".gitattributes"


@dataclass(frozen=True)
class Verification:
    """`digests` are those of the ledger's lines. `faults` are the archive's; a `remark` is no fault."""

    digests: tuple[str, ...]
    originals: int
    faults: tuple[str, ...]
    warehouse_fault: str | None = None
    remark: str | None = None


def verify_archive(root: Path) -> Verification:
    folder = root / FOLDER
    ledger, faults = examine_ledger(folder)
    expected = {f"{ORIGINALS}/{stored}": what for stored, what in named_originals(ledger.entries).items()}
    for name, what in expected.items():
        path = folder / name
        if not path.is_file():
            faults.append(f"{FOLDER}/{name} is missing: it is {what}.")
        elif file_sha256(path) != path.name[:64]:
            faults.append(f"{FOLDER}/{name} has changed: it was {what}.")
    files = (path for path in folder.rglob("*") if not (path.is_dir() or is_system_file(path.name)))
    present = {path.relative_to(folder).as_posix() for path in files}
    unexpected = sorted(present - {*expected, LEDGER, HEAD, GIT_ATTRIBUTES})
    faults += [f"{FOLDER}/{name} is unexpected: no ledger entry names it." for name in unexpected]
    return Verification(tuple(map(sha256, ledger.lines)), len(expected), tuple(faults))
