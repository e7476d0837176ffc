"""The ledger: one JSON object a line, each holding the SHA-256 of the line before it."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from ..errors import ShadbookError
from ..hashing import sha256
from ..versions import ARCHIVE_FORMAT, SOFTWARE, require_known_format

LEDGER = "ledger.jsonl"
HEAD = "head.json"  # vouches for the last line, which no later line does
Entry = dict[str, Any]


@dataclass
class Ledger:
    """`lines` have no line ends, so that converting those breaks no hash."""

    lines: list[bytes] = field(default_factory=list)
    entries: list[Entry] = field(default_factory=list)

    @property
    def head(self) -> str | None:
        return sha256(self.lines[-1]) if self.lines else None

    def append(self, entry: Entry) -> None:
        placed = {"seq": len(self.lines) + 1, **entry, "previous": self.head}
        self.lines.append(json.dumps(placed, ensure_ascii=False).encode(errors="backslashreplace"))
        self.entries.append(placed)

    def write(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / LEDGER).write_bytes(b"".join(line + b"\n" for line in self.lines))
        head = {"format": ARCHIVE_FORMAT, "entries": len(self.lines), "sha256": self.head}
        (folder / HEAD).write_bytes(json.dumps(head).encode() + b"\n")


def new_entry(kind: str, **fields: object) -> Entry:
    return {"kind": kind, "time": datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ"), "software": SOFTWARE, **fields}


def read_ledger(folder: Path) -> Ledger:
    """The ledger, if its chain is whole. Nothing is built on one that is not."""
    ledger, faults = examine_ledger(folder)
    if faults:
        raise ShadbookError(f"{faults[0]} Restore {folder} from a backup; shadbook verify lists all that is wrong.")
    return ledger


def examine_ledger(folder: Path) -> tuple[Ledger, list[str]]:
    """Whatever can be read of the ledger, and a sentence for each fault in it."""
    head = _read_head(folder)
    faults = [] if head else [f"archive/{HEAD} is missing or damaged."]
    if not (folder / LEDGER).is_file():
        return Ledger(), [*faults, f"archive/{LEDGER} is missing."]
    lines = (folder / LEDGER).read_bytes().splitlines()
    ledger = Ledger(lines, [_json_object(line) for line in lines])
    faults += _chain_faults(ledger)
    if head and head.get("entries") != len(lines):
        faults.append(f"The ledger has {len(lines)} entries but should have {head.get('entries')}.")
    elif head and head.get("sha256") != ledger.head:
        faults.append(f"Ledger line {len(lines)} was edited or moved.")
    return ledger, faults


def _read_head(folder: Path) -> dict[str, Any]:
    head = _json_object((folder / HEAD).read_bytes()) if (folder / HEAD).is_file() else {}
    if head:
        require_known_format("This archive", head.get("format"), ARCHIVE_FORMAT)
    return head


def _json_object(line: bytes) -> dict[str, Any]:
    try:
        value = json.loads(line)
    except ValueError:
        return {}
    return value if isinstance(value, dict) else {}


def _chain_faults(ledger: Ledger) -> Iterator[str]:
    previous, due = None, 1
    for number, (line, entry) in enumerate(zip(ledger.lines, ledger.entries, strict=True), start=1):
        seq = entry.get("seq")
        if not isinstance(seq, int):
            yield f"Ledger line {number} is not an entry."
        elif seq != due:
            yield f"Ledger line {number} is entry {seq} where {due} was due: entries were removed or reordered."
        elif entry.get("previous") != previous:
            yield f"Ledger line {max(number - 1, 1)} was edited: line {number} does not vouch for it."
        previous, due = sha256(line), (seq if isinstance(seq, int) else due) + 1
