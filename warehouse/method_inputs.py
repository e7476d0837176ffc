"""Which records and settings a method read, so that a change to any others leaves its estimates current.

Each input has a name, such as "records lift" or "setting project.seed". Nothing here is listed by hand: a view's
inputs are found in its SQL (dependencies.py), and those of a method's Python by watching it read the settings.
"""

import json
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from ..hashing import digest
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import Settings
from .connection import Connection, insert_rows, scalar
from .dependencies import EVERYTHING
from .meta import read_meta, write_meta
from .settings_tables import SCOPED_TABLES


class _WatchedValues(Mapping[str, Any]):
    def __init__(self, values: Mapping[str, Any], read: set[str]) -> None:
        self._values, self._read = values, read

    def __getitem__(self, key: str) -> Any:
        self._read.add(f"setting {key}")
        return self._values[key]

    def __iter__(self) -> Iterator[str]:
        self._read.add(EVERYTHING)
        return iter(self._values)

    def __len__(self) -> int:
        self._read.add(EVERYTHING)
        return len(self._values)


@dataclass(frozen=True)
class _WatchedSettings(Settings):
    original: Settings = field(default_factory=Settings)
    read: set[str] = field(default_factory=set)

    def named(self, table: str) -> list[str]:
        self.read.add(f"tables under {table}")
        return self.original.named(table)


def watched(settings: Settings, read: set[str]) -> Settings:
    """The same settings, which add to `read` the name of each input that is looked up, whether it is stated or not."""
    values: Any = _WatchedValues(settings.values, read)
    return _WatchedSettings(values=values, original=settings, read=read)


def note_inputs(connection: Connection, method: str, names: Iterable[str], after: Iterable[str]) -> None:
    """Store what a method has just read, with all that the methods `after` which it runs had read."""
    present = json.loads(scalar(connection, "SELECT value FROM store.meta WHERE key = 'input_digests'") or "{}")
    digests = {name: present.get(name) for name in names}
    query = "SELECT digests FROM store.method_inputs WHERE list_contains(?, method)"
    for (inherited,) in connection.execute(query, [list(after)]).fetchall() if after else ():
        digests |= json.loads(inherited)
    insert_rows(connection, "store.method_inputs", [(method, json.dumps(digests, sort_keys=True))])


def set_inputs(connection: Connection, inputs: str, settings: Settings) -> None:
    """Note the warehouse's new inputs, whose digest is `inputs`. Each method that read no changed one stays current."""
    present = {EVERYTHING: inputs, **_record_digests(connection, settings), **_setting_digests(connection, settings)}
    write_meta(connection, inputs=inputs, input_digests=json.dumps(present, sort_keys=True))
    unaffected = [
        method
        for method, digests in connection.execute("SELECT method, digests FROM store.method_inputs").fetchall()
        if all(present.get(name) == then for name, then in json.loads(digests).items())
    ]
    query = "UPDATE store.derived SET inputs = ? WHERE inputs <> '' AND list_contains(?, name)"
    if unaffected:
        connection.execute(query, [inputs, unaffected])


def _record_digests(connection: Connection, settings: Settings) -> dict[str, str]:
    """A type's records follow from how its loads were read and corrected, and from its parent's records."""
    loads = defaultdict(list)
    query = "SELECT type, load_id, read_with, corrected_by FROM store.staged ORDER BY ALL"
    for name, *load in connection.execute(query).fetchall():
        loads[name].append(load)

    def of_type(name: str) -> str:
        record_type = RECORD_TYPES[name]
        keyings = settings.get("project.keyings") if record_type.transcribed and loads[name] else None
        return digest(loads[name], keyings, record_type.parent and of_type(record_type.parent.type))

    return {f"records {name}": of_type(name) for name in RECORD_TYPES}


def _setting_digests(connection: Connection, settings: Settings) -> dict[str, str]:
    """Each stated setting under its own key, and under its key with a star, which is how views read it."""
    stated: dict[str, dict[str, Any]] = defaultdict(dict)
    for key, value in settings.values.items():
        table, *rest = key.split(".")
        for name in (key, f"{table}.*.{rest[-1]}") if len(rest) == 2 else (key,):
            stated[f"setting {name}"][key] = value
    digests = {name: digest(values) for name, values in stated.items()}
    for table in {key.split(".")[0] for key in settings.values}:
        if named := settings.named(table):
            digests[f"tables under {table}"] = digest(named)
    meta = read_meta(connection)
    for table in (f"store.{column}_settings" for column in SCOPED_TABLES.values()):
        digests[f"rows of {table}"] = digest([row[0] for row in json.loads(meta[table])])
    return digests
