"""Refuse a table that lacks a column or a unit, and say how to supply it."""

import re
from difflib import get_close_matches

from ....errors import ShadbookError
from ....schemas.aliases import normalise, with_units
from ....schemas.declaration import Field, RecordType
from ....schemas.records.shared_fields import FISH_ID
from .column_sources import headers_found
from .columns import ColumnMapping
from .header import Header, Heading

_ID = re.compile(r"(?i:[\W_]id)$|[a-z]I[dD]$|^(?i:id)$")  # but not GRID


def likely_heading(field: Field, mapping: ColumnMapping) -> Heading | None:
    """An unused column whose header is like a field's name."""
    stem = normalise(field.identifies or field.stem)
    labels = {normalise(heading.label): heading for heading in reversed(mapping.unused)}
    holding = [label for label in reversed(labels) if stem in label]
    other_ids = [label for label in reversed(labels) if field.identifies and _ID.search(labels[label].label)]
    other_ids = [label for label in other_ids if not label.startswith(FISH_ID.identifies or "")]
    return next((labels[label] for label in holding + get_close_matches(stem, labels, 1, 0.7) + other_ids), None)


def require_columns(mapping: ColumnMapping, header: Header, record_type: RecordType) -> None:
    if mapping.unitless:
        first = mapping.unitless[0]
        maps = " or ".join(
            f'--map "{name}={first.label}"'
            for name in with_units(record_type[first.meaning.name if first.meaning else ""])
        )
        listed = ", ".join(f'"{heading.label}"' for heading in mapping.unitless)
        raise ShadbookError(
            f"no unit is given for {listed}, and a unit is never guessed. State it, like {maps}, or leave the column "
            f'out with --option "ignore={first.label}".'
        )
    if mapping.missing:
        name = mapping.missing[0]
        likely = likely_heading(record_type[name], mapping)
        fixed = (
            ""
            if record_type[name].catch or record_type[name].identifies
            else f", or give every row one value with --set {name}=VALUE"
        )
        shown = [
            "any catch" if record_type[missing].catch and not record_type[missing].required else missing
            for missing in mapping.missing
        ]
        place = f'the sheet "{mapping.sheet}"' if mapping.sheet else "it"
        raise ShadbookError(
            f"{place} has no column for {', '.join(shown)}. {headers_found(header)} Name the column, like "
            f'--map "{name}={likely.label if likely and not record_type[name].unit else "HEADER"}"{fixed}.'
        )
