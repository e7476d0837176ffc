"""Which record type a table's headers fit best."""

from collections.abc import Sequence

from ...schemas.aliases import DATE_PARTS, header_meaning
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ...schemas.records.shared_fields import RIVER


def types_by_fit(labels: Sequence[str]) -> list[RecordType]:
    """Every record type, the likeliest first: the one that knows most of the headers, and lacks fewest columns."""

    def misfit(record_type: RecordType) -> tuple[int, int]:
        known = _fields_named(record_type, labels)
        return 2 * len(_lacking(record_type, known)) - len(known), len(record_type.fields)

    return sorted(RECORD_TYPES.values(), key=misfit)


def better_type(record_type: RecordType, labels: Sequence[str]) -> str | None:
    """A type that finds all its columns among these headers, and knows more of them than this one does."""
    best = types_by_fit(labels)[0]
    known = _fields_named(best, labels)
    is_better = not _lacking(best, known) and len(known) > len(_fields_named(record_type, labels))
    return best.name if is_better else None


def _fields_named(record_type: RecordType, labels: Sequence[str]) -> set[str]:
    meanings = (header_meaning(record_type, label) for label in labels if len(label) <= 200)
    return {meaning.name for meaning in meanings if meaning}


def _lacking(record_type: RecordType, given: set[str]) -> set[str]:
    """The required fields that have no header, but for the river, which a file so often leaves to its rule."""
    needed = {field.name for field in record_type.fields if field.required} - {RIVER.name}
    return needed - given - ({"date"} if given >= set(DATE_PARTS) else set())
