"""Refuse a table that lacks a column or a unit, and say how to supply it."""

from difflib import get_close_matches

from ....errors import ShadbookError
from ....schemas.aliases import squash, with_units
from ....schemas.declaration import Field, RecordType
from .columns import Binding, headers_found
from .header import Header, Heading


def likely_heading(field: Field, binding: Binding) -> Heading | None:
    """An unused column whose header is like a field's name."""
    stem = squash(field.identifies or field.stem)
    labels = {squash(heading.label): heading for heading in reversed(binding.unused)}
    holding = [label for label in reversed(labels) if stem in label]
    other_ids = [label for label in reversed(labels) if field.identifies and label.endswith("id")]
    return next((labels[label] for label in holding + get_close_matches(stem, labels, 1, 0.7) + other_ids), None)


def require_fit(binding: Binding, header: Header, record_type: RecordType) -> None:
    if binding.unitless:
        first = binding.unitless[0]
        maps = " or ".join(
            f'--map "{name}={first.label}"'
            for name in with_units(record_type[first.column.name if first.column else ""])
        )
        listed = ", ".join(f'"{heading.label}"' for heading in binding.unitless)
        raise ShadbookError(
            f"no unit is given for {listed}, and a unit is never guessed. State it, like {maps}, or leave the column "
            f'out with --option "ignore={first.label}".'
        )
    if binding.missing:
        name = binding.missing[0]
        likely = likely_heading(record_type[name], binding)
        fixed = (
            ""
            if record_type[name].catch or record_type[name].identifies
            else f", or give every row one value with --set {name}=VALUE"
        )
        shown = [
            "any catch" if record_type[each].catch and not record_type[each].required else each
            for each in binding.missing
        ]
        raise ShadbookError(
            f"it has no column for {', '.join(shown)}. {headers_found(header)} Name the column, like "
            f'--map "{name}={likely.label if likely and not record_type[name].unit else "HEADER"}"{fixed}.'
        )
