"""Decide which of the file's columns, or which fixed text, gives each field."""

from dataclasses import dataclass

import polars as pl

from ....schemas.aliases import BARE_LENGTH_RANK, DATE_PARTS, is_day_of_year
from ....schemas.declaration import RecordType
from ....schemas.settings import Settings
from ....schemas.source_options import SourceOptions
from ..formats.grid import Grid, is_blank
from .across import unread_species_notes
from .column_sources import (
    ColumnSource,
    Sources,
    free_headings,
    heading_named,
    headings_of,
    sources_from_headers,
    stated_sources,
    with_ounces,
)
from .header import Header, Heading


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
    sheet: str | None = None

    def columns(self, *names: str) -> list[str]:
        """The grid columns that give these fields, or any field."""
        sources = [source for entry in self.entries for name in names or entry for source in entry.get(name, ())]
        return list(dict.fromkeys(heading.key for source in sources for heading in source.headings))


def map_columns(
    grid: Grid, header: Header, record_type: RecordType, options: SourceOptions, settings: Settings | None = None
) -> ColumnMapping:
    """Give each field its source: what the options state first, and then the headers that we recognise."""
    settings = settings or Settings()
    stated = stated_sources(header, record_type, options, settings)
    free = free_headings(header, stated, options)
    recognised = sources_from_headers(grid, header, free, stated[0], record_type)
    recognised |= _serving_twice(stated[0], recognised, record_type)
    recognised |= _day_of_year(free, stated[0] | recognised, record_type)
    entries = tuple(
        _with_date(with_ounces(grid, header, free, _combined(entry, recognised), record_type), record_type)
        for entry in stated
    )
    left_over = _left_over(header, free, entries[0], options)
    unused = _unused(grid, header, left_over, entries[0])
    return ColumnMapping(
        entries,
        unused,
        unitless=_unitless(grid, header, left_over, stated[0], entries[0], record_type),
        missing=_missing(entries[0], record_type),
        notes=(
            *_override_notes(stated[0], unused),
            *_ounces_notes(entries[0]),
            *unread_species_notes(record_type, set(entries[0]), unused, settings),
        ),
        sheet=grid.sheet,
    )


def _serving_twice(stated: Sources, recognised: Sources, record_type: RecordType) -> Sources:
    """The fields that no other column gives, and whose own header is mapped to something else.

    A header that helps to make an id keeps its meaning. Any other is taken again only for a field that is required,
    since a header is often mapped because it does not mean what it seems to.
    """
    again: Sources = {}
    for name, sources in stated.items():
        if name not in record_type or record_type[name].numeric or record_type[name].data_type == "date":
            continue
        for heading in headings_of(sources):
            own = heading.meaning
            if own is None or own.lacks_unit or own.name in stated | recognised:
                continue
            is_part = len(sources[0].headings) > 1 and own.name not in record_type.key
            if record_type[name].identifies or is_part or (own.name in record_type and record_type[own.name].required):
                again.setdefault(own.name, [ColumnSource(own.unit, (heading,))])
    return again


def _day_of_year(free: list[Heading], by_field: Sources, record_type: RecordType) -> Sources:
    """The day's number in its year gives the date, where there is a year and nothing else does."""
    days = [heading for heading in free if is_day_of_year(heading.label)]
    has_date = "date" in by_field or {"month", "day"} <= set(by_field)
    is_needed = "date" in record_type and "year" in by_field and not has_date
    return {"date": [ColumnSource(None, (days[0],))]} if days and is_needed else {}


def _ounces_notes(by_field: Sources) -> list[str]:
    return [
        f"{name} is the pounds in {source.headings[0].label} plus the ounces in {source.headings[1].label}."
        for name, sources in by_field.items()
        for source in sources
        if source.unit and len(source.headings) > 1
    ]


def _combined(stated: Sources, recognised: Sources) -> Sources:
    """Stated sources come first. A stated month or day takes the place of a recognised date."""
    if {"month", "day"} & set(stated) and "date" not in stated:
        recognised = {name: sources for name, sources in recognised.items() if name != "date"}
    return {name: stated.get(name, []) + recognised.get(name, []) for name in stated | recognised}


def _left_over(header: Header, free: list[Heading], mapped: Sources, options: SourceOptions) -> list[Heading]:
    """The free columns that give no field, and that keep and drop do not test."""
    used = {heading for sources in mapped.values() for heading in headings_of(sources)}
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
        > _count_filled(grid, header, headings_of(mapped.get(heading.meaning.name, [])))
    )


def _override_notes(stated: Sources, unused: tuple[Heading, ...]) -> tuple[str, ...]:
    return tuple(
        f'Every row has {name} "{sources[0].fixed}" as set, whatever its column {heading.label} says.'
        for name, sources in stated.items()
        for heading in unused
        if sources[0].fixed is not None and heading.meaning and heading.meaning.name == name
    )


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
