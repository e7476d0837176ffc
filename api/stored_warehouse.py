"""Whether the warehouse in a project can be built on, and if not, why."""

from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from pathlib import Path

import duckdb

from ..archive.commit import is_committing
from ..errors import ShadbookError
from ..etl.cache import recall, remember
from ..warehouse.checksum import checksum_path, is_edited
from ..warehouse.connection import FILE_NAME, Connection, WarehouseInUse, open_for_reading
from ..warehouse.layout import layout_digest
from ..warehouse.meta import read_meta, results_status

OTHER_VERSION = (
    "The warehouse was made by another version of Shadbook, and has the records as that version read them. "
    "To upgrade it, and see what is now read differently, run: shadbook rebuild"
)
EDITED = (
    f"{FILE_NAME} is damaged, or was changed by another program, so it may not hold what the archive gives. "
    "Make it again with: shadbook rebuild"
)


class Condition(Enum):
    SOUND = auto()
    MISSING = auto()
    IN_USE = auto()  # a client has it open for writing, so it cannot be read
    EDITED = auto()  # or damaged: it is not the file that was written
    OTHER_VERSION = auto()
    UNCHECKED = auto()  # it has no checksum


@dataclass(frozen=True)
class StoredWarehouse:
    """`meta` is what it says of itself, if it can be read. `current` names its up-to-date results, if it is sound."""

    condition: Condition
    meta: dict[str, str] = field(default_factory=dict)
    current: set[str] = field(default_factory=set)


def examine_warehouse(root: Path) -> StoredWarehouse:
    """Refuses one of a newer format."""
    path = root / FILE_NAME
    if not path.exists():
        return StoredWarehouse(Condition.MISSING)
    try:
        connection = open_for_reading(path)
    except WarehouseInUse:
        return StoredWarehouse(Condition.IN_USE)
    except ShadbookError:
        return StoredWarehouse(Condition.EDITED)
    with connection:
        try:
            meta = read_meta(connection)
            condition = _condition(root, meta)
            return sound_warehouse(connection) if condition is Condition.SOUND else StoredWarehouse(condition, meta)
        except duckdb.Error:
            return StoredWarehouse(Condition.EDITED)


def sound_warehouse(connection: Connection) -> StoredWarehouse:
    current = {name for name, is_current in results_status(connection).items() if is_current}
    return StoredWarehouse(Condition.SOUND, read_meta(connection), current)


def note_written(path: Path, written: StoredWarehouse) -> None:
    """A process that stays open need not open its own last warehouse again to learn what it holds."""
    remember(checksum_path(path).read_bytes(), written)


def _as_last_written(root: Path) -> StoredWarehouse | None:
    with suppress(OSError):
        known = recall(checksum_path(root / FILE_NAME).read_bytes())
        if known and (root / FILE_NAME).is_file() and not is_edited(root / FILE_NAME):
            return known
    return None


def warehouse_to_replace(root: Path, *, afresh: bool) -> StoredWarehouse:
    """With `afresh`, even one of a newer format may go."""
    try:
        stored = _as_last_written(root) or examine_warehouse(root)
    except ShadbookError:
        if afresh:
            return StoredWarehouse(Condition.MISSING)
        raise
    if stored.condition is not Condition.IN_USE:
        return stored
    if not checksum_path(root / FILE_NAME).exists():  # an earlier version's, which must be read to be compared
        raise WarehouseInUse(root / FILE_NAME)
    with suppress(PermissionError):  # Windows lets no one else read it
        if was_edited(root):
            return StoredWarehouse(Condition.EDITED)
    return stored


def _condition(root: Path, meta: dict[str, str]) -> Condition:
    if meta and is_other_version(meta):
        return Condition.OTHER_VERSION
    if not meta or was_edited(root):
        return Condition.EDITED
    return Condition.SOUND if checksum_path(root / FILE_NAME).exists() else Condition.UNCHECKED


def doubt_about(root: Path, meta: dict[str, str]) -> str | None:
    """What to tell a reader, if anything. It is quick: the file is hashed only if it was written after its checksum."""
    if is_other_version(meta):
        return OTHER_VERSION
    return EDITED if was_edited(root, trust_times=True) else None


def is_other_version(meta: dict[str, str]) -> bool:
    return meta.get("layout") != layout_digest()


def was_edited(root: Path, *, trust_times: bool = False) -> bool:
    """In the middle of a commit the new warehouse stands beside the old checksum, which is no edit."""
    return not is_committing(root) and is_edited(root / FILE_NAME, trust_times=trust_times) and not is_committing(root)
