"""How record types belong to one another, as a catch does to its haul."""

from .declaration import RecordType
from .records import RECORD_TYPES


def child_types(record_type: RecordType) -> list[RecordType]:
    return [other for other in RECORD_TYPES.values() if other.parent and other.parent.type == record_type.name]


def are_related(one: str, other: str) -> bool:
    """Whether either type is the other's parent."""
    parents = (RECORD_TYPES[one].parent, RECORD_TYPES[other].parent)
    return any(parent and parent.type in (one, other) for parent in parents)
