"""Notice a file that is being read as one record type but has the columns of another."""

from collections.abc import Sequence

from .aliases import header_meaning
from .declaration import RecordType
from .records import RECORD_TYPES

_TELLING_COLUMNS = 2  # one shared header, such as Time, is too common to mean anything


def likelier_type_notes(record_type: RecordType, unused_headers: Sequence[str]) -> list[str]:
    """A sentence for each type whose further required columns are all among the headers that this one did not use."""
    notes = []
    if record_type.parent:  # one file often gives both a haul and its catch
        parent = RECORD_TYPES[record_type.parent.type]
        unused_headers = [header for header in unused_headers if not header_meaning(parent, header)]
    for other in RECORD_TYPES.values():
        further = [field.name for field in other.fields if field.required and field.name not in record_type]
        if not _TELLING_COLUMNS <= len(further) <= len(unused_headers):
            continue
        meanings = (header_meaning(other, header) for header in unused_headers)
        if set(further) <= {meaning.name for meaning in meanings if meaning}:
            notes.append(
                f"With {' and '.join(further)}, these rows look like {other.name}, not {record_type.name}. "
                f"If each is {other.grain[0].lower()}{other.grain[1:]}, load the file as {other.name}."
            )
    return notes
