"""The columns of a file that give no field, which the warehouse keeps as text."""

from ....schemas.aliases import normalise
from .find_table import SourceTable


def extra_columns(table: SourceTable) -> dict[str, str]:
    """Each one's header, by its column in the grid. One with no header, or a repeated one, is named for its place."""
    taken, ignored = set(table.mapping.columns()), {normalise(name) for name in table.options.ignore}
    labels = {heading.key: heading.label for heading in table.header.headings}
    names: dict[str, str] = {}
    for key in table.grid.columns:
        label, place = labels.get(key, ""), f"column {int(key) + 1}"
        if key not in taken and not ignored & {normalise(label), normalise(place)}:
            names[key] = f"{label} ({place})" if label in names.values() else label or place
    return names
