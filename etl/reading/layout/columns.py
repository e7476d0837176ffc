"""Decide which of the file's columns, or which fixed text, gives each field."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ....errors import ShadbookError, did_you_mean
from ....schemas.aliases import BARE_LENGTH_RANK, DATE_PARTS, HeaderMeaning, normalise, option_column, units_like
from ....schemas.declaration import RecordType
from ....schemas.source_options import SourceOptions
from ....schemas.units import UNITS
from ..cells.read_cell import shortened
from ..formats.grid import Grid, is_blank
from .header import Header, Heading


@dataclass(frozen=True)
class ColumnSource:
    """The source of a field's text: columns of the file, to be joined if several, or else a `fixed` text."""

    unit: str | None
    headings: tuple[Heading, ...] = ()
    fixed: str | None = None


Sources = dict[str, list[ColumnSource]]  # by field: the first source gives its value, and any others check it


@dataclass(frozen=True)
class ColumnMapping:
    """Where each field's text comes from.

    entries: the fields' sources; just one set, or one for each entry of the `wide` option.
    unused: the file's columns that give no field.
    unitless: the file's columns that name a field but not its unit.
    missing: the fields that are needed and have no source.
    """

    entries: tuple[Sources, ...]
    unused: tuple[Heading, ...]
    unitless: tuple[Heading, ...]
    missing: tuple[str, ...]
    notes: tuple[str, ...] = ()

    def columns(self, *names: str) -> list[str]:
        """The grid columns that give these fields, or any field."""
        sources = [source for entry in self.entries for name in names or entry for source in entry.get(name, ())]
        return list(dict.fromkeys(heading.key for source in sources for heading in source.headings))


def heading_named(header: Header, name: str, option: str) -> Heading:
    for same in (str.strip, normalise):
        found = [heading for heading in header.headings if same(name) and same(heading.label) == same(name)]
        if len(found) == 1:
            return found[0]
        if found:
            places = " or ".join(f'"column {int(heading.key) + 1}"' for heading in found)
            raise ShadbookError(f'{option} names "{name}", which heads {len(found)} columns. Write {places} instead.')
    if found := [heading for heading in header.headings if normalise(name) == f"column{int(heading.key) + 1}"]:
        return found[0]
    raise ShadbookError(
        f'{option} names "{name}", which is not a header.{did_you_mean(name, header.labels)} {headers_found(header)}'
    )


def headers_found(header: Header) -> str:
    listed = ", ".join(map(shortened, header.labels[:40])) + (", ..." if len(header.labels) > 40 else "")
    return f"Its headers are: {listed}."


def map_columns(grid: Grid, header: Header, record_type: RecordType, options: SourceOptions) -> ColumnMapping:
    """Give each field its source: what the options state first, and then the headers that we recognise."""
    stated = [
        _sources_from_options(header, record_type, options, entry) for entry in options.wide or [{"map": {}, "set": {}}]
    ]
    free = _free_headings(header, stated, options)
    recognised = _sources_from_headers(grid, header, free, stated[0], record_type)
    entries = tuple(_with_date(_combined(entry, recognised), record_type) for entry in stated)
    left_over = _left_over(header, free, entries[0], options)
    unused = _unused(grid, header, left_over, entries[0])
    return ColumnMapping(
        entries,
        unused,
        unitless=_unitless(grid, header, left_over, stated[0], entries[0], record_type),
        missing=_missing(entries[0], record_type),
        notes=_override_notes(stated[0], unused),
    )


def _free_headings(header: Header, stated: list[Sources], options: SourceOptions) -> list[Heading]:
    """The columns that the options neither map nor ignore."""
    ignored = {normalise(name) for name in options.ignore}
    taken = {heading for entry in stated for sources in entry.values() for heading in _headings(sources)}
    return [
        heading
        for heading in header.headings
        if heading not in taken and not ignored & {normalise(heading.label), f"column{int(heading.key) + 1}"}
    ]


def _combined(stated: Sources, recognised: Sources) -> Sources:
    """Stated sources come first. A stated month or day takes the place of a recognised date."""
    if {"month", "day"} & set(stated) and "date" not in stated:
        recognised = {name: sources for name, sources in recognised.items() if name != "date"}
    return {name: stated.get(name, []) + recognised.get(name, []) for name in stated | recognised}


def _left_over(header: Header, free: list[Heading], mapped: Sources, options: SourceOptions) -> list[Heading]:
    """The free columns that give no field, and that keep and drop do not test."""
    used = {heading for sources in mapped.values() for heading in _headings(sources)}
    filters = {heading_named(header, name, option) for option in ("keep", "drop") for name in getattr(options, option)}
    return [heading for heading in free if heading not in used | filters]


def _unused(grid: Grid, header: Header, left_over: list[Heading], mapped: Sources) -> tuple[Heading, ...]:
    """The columns to report as not used: neither an empty one with no name, nor a year beside a date."""
    return tuple(
        heading
        for heading in left_over
        if (
            heading.label
            or (int(heading.key) < grid.width_of(header.lines[0]) and _count_filled(grid, header, [heading]))
        )
        and not (heading.meaning and heading.meaning.name == "year" and "date" in mapped)
    )


def _unitless(
    grid: Grid, header: Header, left_over: list[Heading], stated: Sources, mapped: Sources, record_type: RecordType
) -> tuple[Heading, ...]:
    """The columns that name a field but no unit, and have more cells than the field gets from elsewhere."""
    has_fish_length = any(field.length_of == "fish" and field.name in mapped for field in record_type.fields)
    return tuple(
        heading
        for heading in left_over
        if heading.meaning and heading.meaning.lacks_unit and heading.meaning.name not in stated
        if not (heading.meaning.rank == BARE_LENGTH_RANK and has_fish_length)
        if _count_filled(grid, header, [heading])
        > _count_filled(grid, header, _headings(mapped.get(heading.meaning.name, [])))
    )


def _override_notes(stated: Sources, unused: tuple[Heading, ...]) -> tuple[str, ...]:
    return tuple(
        f'Every row has {name} "{sources[0].fixed}" as set, whatever its column {heading.label} says.'
        for name, sources in stated.items()
        for heading in unused
        if sources[0].fixed is not None and heading.meaning and heading.meaning.name == name
    )


def _sources_from_options(header: Header, record_type: RecordType, options: SourceOptions, wide: dict) -> Sources:
    by_field: Sources = {}
    for name, given in sorted((options.map | wide["map"]).items()):
        column = option_column(record_type, name, "map")
        names = [given] if isinstance(given, str) else given
        if "+" in names[0] and len(names) == 1 and normalise(given) not in map(normalise, header.labels):
            names = given.split("+")
        if len(names) > 1 and (column.name not in record_type or record_type[column.name].numeric):
            raise ShadbookError(f"map joins several columns for {name}, but only dates, ids and text can be joined.")
        headings = tuple(heading_named(header, label, f"map {name}") for label in names)
        _require_same_unit(column, names[0], record_type)
        by_field.setdefault(column.name, []).append(ColumnSource(column.unit, headings))
    for name, text in (options.set | wide["set"]).items():
        column = option_column(record_type, name, "set")
        by_field[column.name] = [ColumnSource(column.unit, fixed=text)]
    return by_field


def _require_same_unit(column: HeaderMeaning, header: str, record_type: RecordType) -> None:
    """`--map "female_kg=Roe (lbs)"` says where the weights are; it cannot make pounds kilograms."""
    words = re.findall(r"[^\W_]+", header)
    own = units_like(column.unit).get(normalise(words[-1])) if column.unit and len(words) > 1 else None
    if own and own != column.unit and (len(words[-1]) > 1 or UNITS[own].dimension == "temperature"):
        raise ShadbookError(
            f'the column "{header}" is in {UNITS[own].label}, so map it as {record_type[column.name].stem}_{own}. '
            'If its header is wrong, name it by its place instead, like "column 5".'
        )


def _sources_from_headers(
    grid: Grid, header: Header, free: list[Heading], stated: Sources, record_type: RecordType
) -> Sources:
    rivals: dict[tuple[str, str | None], list[tuple[int, Heading]]] = {}
    for heading in free:
        if (column := heading.meaning) and not column.lacks_unit:
            given = stated.get(column.name, [])
            if all(source.unit != column.unit and source.fixed is None for source in given):
                rivals.setdefault((column.name, column.unit), []).append((column.rank, heading))
    by_field: Sources = {}
    for (name, unit), ranked in sorted(rivals.items(), key=lambda item: _preference(record_type, *item[0])):
        ranked.sort(key=lambda rival: rival[0])
        if record_type.gauge and name == "qualifier":
            by_field[name] = [ColumnSource(None, tuple(heading for _, heading in ranked))]
            continue
        (best, first), is_number = ranked[0], name in record_type and record_type[name].numeric
        for rank, other in ranked[1:]:
            if name in record_type and (rank == best or is_number) and _cells_differ(grid, header, first, other):
                label = f"{record_type[name].stem}_{unit}" if unit else name
                choice = (
                    first.label if normalise(first.label) != normalise(other.label) else f"column {int(first.key) + 1}"
                )
                raise ShadbookError(
                    f'"{first.label}" and "{other.label}" (columns {int(first.key) + 1} and {int(other.key) + 1}) '
                    f'could both be {label}, and they differ. Choose one, like --map "{label}={choice}".'
                )
        by_field.setdefault(name, []).append(ColumnSource(unit, (first,)))
    return by_field


def _preference(record_type: RecordType, name: str, unit: str | None) -> tuple[bool, float]:
    """Of two units, the one that we store, or else the finer."""
    return (unit != record_type[name].unit, UNITS[unit].size) if unit else (False, 0)


def _cells_differ(grid: Grid, header: Header, one: Heading, other: Heading) -> bool:
    below_header = grid.cells.filter(grid.cells["line"] > max(header.lines))
    return not below_header[one.key].equals(below_header[other.key])


def _headings(sources: Iterable[ColumnSource]) -> list[Heading]:
    return [heading for source in sources for heading in source.headings]


def _count_filled(grid: Grid, header: Header, headings: list[Heading]) -> int:
    """The rows that have a cell in any of these columns."""
    has_text = pl.any_horizontal(pl.lit(False), *(~is_blank(pl.col(heading.key)) for heading in headings))
    return grid.cells.select((has_text & (pl.col("line") > max(header.lines))).sum()).item()


def _with_date(by_field: Sources, record_type: RecordType) -> Sources:
    """Keep the parts of a date only where they are needed: all three, or a year for dates written without one."""
    from_parts = "date" not in by_field and all(part in by_field for part in DATE_PARTS)
    dropped = [] if from_parts else ["month", "day"] + ([] if "date" in by_field or "year" in record_type else ["year"])
    return {name: sources for name, sources in by_field.items() if name not in dropped} | (
        {"date": []} if from_parts else {}
    )


def _missing(by_field: Sources, record_type: RecordType) -> tuple[str, ...]:
    missing = [field.name for field in record_type.fields if field.required and field.name not in by_field]
    if record_type.parent and record_type.parent.by not in by_field:
        missing += [
            name
            for name in record_type.parent.inherits
            if name not in by_field and not (name == "date" and "year" in by_field)
        ]
    catches = [field.name for field in record_type.fields if field.catch]
    if any(rule.code == "no_catch" for rule in record_type.rules) and not set(catches) & set(by_field):
        missing.append(catches[0])
    return tuple(missing)
