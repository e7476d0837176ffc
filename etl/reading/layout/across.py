"""Find the columns whose headers are values, such as one for each year or each species."""

import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ....schemas.aliases import normalise, option_column
from ....schemas.declaration import RecordType
from ....schemas.settings import Settings
from ..cells.codes import known_spellings

if TYPE_CHECKING:
    from .header import Heading

# R and SAS put a letter or an underscore before a name that starts with a figure. A footnote's mark may follow.
_YEAR = re.compile(r"(?i)(?:x|y|yr|year)?[ _.]?((?:1[6-9]|2[01])\d\d)(?:\.0)?([*†‡]*)")
_MONTH = re.compile(r"(?i)(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(uary|ruary|ch|il|e|y|ust|t?ember|ober|t)?")
_SUM = re.compile(r"(?i)\b(totals?|sum|all|mean|average)\b")


def value_in_header(label: str, record_type: RecordType, name: str, settings: Settings) -> str | None:
    """The value of the column `name` that a header plainly is: 1998, Age 4, or a known species or river."""
    name = name if name in record_type else option_column(record_type, name, "across").name
    if name == "year" or (name in record_type and record_type[name].calendar_year):
        year = _YEAR.fullmatch(label)
        return year[1] + year[2] if year else None
    if name not in record_type:  # the month or the day
        return label if label.isdigit() or (name == "month" and _MONTH.fullmatch(label)) else None
    field = record_type[name]
    if field.vocabulary:
        return known_spellings(field.vocabulary, settings).get(normalise(label)) if len(label) > 1 else None
    number = re.fullmatch(rf"(?i)(?:{field.stem}|{field.stem[0]}|x)?[ _.-]?(\d+)(?:\.0)?(\+?)", label)
    return number[1] + number[2] if number else None


def values_across(
    headings: "list[Heading]", record_type: RecordType, name: str, settings: Settings, *, take_all: bool = False
) -> "dict[Heading, str]":
    """Each heading that is a value of `name`, with that value. `take_all` takes unknown names too, but no total."""
    found = {}
    for heading in headings:
        value = value_in_header(heading.label, record_type, name, settings)
        if value is None and take_all and not heading.meaning and not _SUM.search(heading.label.replace("_", " ")):
            value = heading.label
        if value:
            found[heading] = value
    return found


def unread_species_notes(
    record_type: RecordType, given: set[str], unused: "Sequence[Heading]", settings: Settings
) -> list[str]:
    """A note where no catch is read, although there are columns named for species."""
    catches = {field.name for field in record_type.fields if field.catch}
    if not catches or catches & given or "species" not in record_type:
        return []
    labels = [heading.label for heading in values_across(list(unused), record_type, "species", settings)]
    advice = f"To draft the rules that read them: shadbook check {record_type.name} FILE"
    return [f"No fish are counted from the columns {', '.join(labels)}. {advice}"] if labels else []
