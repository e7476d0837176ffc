"""Decide which of the file's columns, or which fixed text, gives each field."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ....errors import ShadbookError, did_you_mean
from ....schemas.aliases import BARE_LENGTH_RANK, DATE_PARTS, Column, option_column, squash, units_like
from ....schemas.declaration import RecordType
from ....schemas.source_options import SourceOptions
from ....schemas.units import UNITS
from ..cells.read_cell import shortened
from ..formats.grid import Grid, is_blank
from .header import Header, Heading


@dataclass(frozen=True)
class Feed:
    """The source of a field's text: columns of the file, to be joined if several, or else a `fixed` text."""

    unit: str | None
    headings: tuple[Heading, ...] = ()
    fixed: str | None = None


@dataclass(frozen=True)
class Binding:
    """`parts` has one entry, or one for each wide entry. In it, a field's first feed is its value; others check it."""

    parts: tuple[dict[str, list[Feed]], ...]
    unused: tuple[Heading, ...]
    unitless: tuple[Heading, ...]
    missing: tuple[str, ...]
    notes: tuple[str, ...] = ()

    def columns(self, *names: str) -> list[str]:
        """The grid columns that feed these fields, or any field."""
        feeds = [feed for part in self.parts for name in names or part for feed in part.get(name, ())]
        return list(dict.fromkeys(heading.key for feed in feeds for heading in feed.headings))


def heading_named(header: Header, name: str, option: str) -> Heading:
    for same in (str.strip, squash):
        found = [heading for heading in header.headings if same(name) and same(heading.label) == same(name)]
        if len(found) == 1:
            return found[0]
        if found:
            places = " or ".join(f'"column {int(heading.key) + 1}"' for heading in found)
            raise ShadbookError(f'{option} names "{name}", which heads {len(found)} columns. Write {places} instead.')
    if found := [heading for heading in header.headings if squash(name) == f"column{int(heading.key) + 1}"]:
        return found[0]
    raise ShadbookError(
        f'{option} names "{name}", which is not a header.{did_you_mean(name, header.labels)} {headers_found(header)}'
    )


def headers_found(header: Header) -> str:
    listed = ", ".join(map(shortened, header.labels[:40])) + (", ..." if len(header.labels) > 40 else "")
    return f"Its headers are: {listed}."


def bind(grid: Grid, header: Header, record_type: RecordType, options: SourceOptions) -> Binding:
    stated = [_stated(header, record_type, options, part) for part in options.wide or [{"map": {}, "set": {}}]]
    ignored = {squash(name) for name in options.ignore}
    taken = {heading for part in stated for feeds in part.values() for feed in feeds for heading in feed.headings}
    free = [
        heading
        for heading in header.headings
        if heading not in taken and not ignored & {squash(heading.label), f"column{int(heading.key) + 1}"}
    ]
    found = _recognised(grid, header, free, stated[0], record_type)
    if {"month", "day"} & set(stated[0]) and "date" not in stated[0]:
        found.pop("date", None)
    parts = tuple(
        _with_date({name: part.get(name, []) + found.get(name, []) for name in part | found}, record_type)
        for part in stated
    )
    used = {heading for feeds in parts[0].values() for feed in feeds for heading in feed.headings}
    filters = {heading_named(header, name, option) for option in ("keep", "drop") for name in getattr(options, option)}
    left = [heading for heading in free if heading not in used | filters]
    unitless = [
        heading
        for heading in left
        if heading.column and heading.column.lacks_unit and heading.column.name not in stated[0]
        if not (
            heading.column.rank == BARE_LENGTH_RANK
            and any(f.length_of == "fish" and f.name in parts[0] for f in record_type.fields)
        )
        if _filled(grid, header, [heading]) > _filled(grid, header, _headings(parts[0].get(heading.column.name, [])))
    ]
    unused = [
        heading
        for heading in left
        if (heading.label or (int(heading.key) < grid.width_of(header.lines[0]) and _filled(grid, header, [heading])))
        and not (heading.column and heading.column.name == "year" and "date" in parts[0])
    ]
    notes = [
        f'Every row has {name} "{feeds[0].fixed}" as set, whatever its column {heading.label} says.'
        for name, feeds in stated[0].items()
        for heading in unused
        if feeds[0].fixed is not None and heading.column and heading.column.name == name
    ]
    return Binding(parts, tuple(unused), tuple(unitless), _missing(parts[0], record_type), tuple(notes))


def _stated(header: Header, record_type: RecordType, options: SourceOptions, wide: dict) -> dict[str, list[Feed]]:
    feeds: dict[str, list[Feed]] = {}
    for name, given in sorted((options.map | wide["map"]).items()):
        column = option_column(record_type, name, "map")
        names = [given] if isinstance(given, str) else given
        if "+" in names[0] and len(names) == 1 and squash(given) not in map(squash, header.labels):
            names = given.split("+")
        if len(names) > 1 and (column.name not in record_type or record_type[column.name].numeric):
            raise ShadbookError(f"map joins several columns for {name}, but only dates, ids and text can be joined.")
        headings = tuple(heading_named(header, each, f"map {name}") for each in names)
        _require_same_unit(column, names[0], record_type)
        feeds.setdefault(column.name, []).append(Feed(column.unit, headings))
    for name, text in (options.set | wide["set"]).items():
        column = option_column(record_type, name, "set")
        feeds[column.name] = [Feed(column.unit, fixed=text)]
    return feeds


def _require_same_unit(column: Column, header: str, record_type: RecordType) -> None:
    """`--map "female_kg=Roe (lbs)"` says where the weights are; it cannot make pounds kilograms."""
    words = re.findall(r"[^\W_]+", header)
    own = units_like(column.unit).get(squash(words[-1])) if column.unit and len(words) > 1 else None
    if own and own != column.unit and (len(words[-1]) > 1 or UNITS[own].dimension == "temperature"):
        raise ShadbookError(
            f'the column "{header}" is in {UNITS[own].label}, so map it as {record_type[column.name].stem}_{own}. '
            'If its header is wrong, name it by its place instead, like "column 5".'
        )


def _recognised(
    grid: Grid, header: Header, free: list[Heading], stated: dict[str, list[Feed]], record_type: RecordType
) -> dict[str, list[Feed]]:
    rivals: dict[tuple[str, str | None], list[tuple[int, Heading]]] = {}
    for heading in free:
        if (column := heading.column) and not column.lacks_unit:
            given = stated.get(column.name, [])
            if all(feed.unit != column.unit and feed.fixed is None for feed in given):
                rivals.setdefault((column.name, column.unit), []).append((column.rank, heading))
    feeds: dict[str, list[Feed]] = {}
    for (name, unit), ranked in sorted(rivals.items(), key=lambda item: _preference(record_type, *item[0])):
        ranked.sort(key=lambda each: each[0])
        if record_type.gauge and name == "qualifier":
            feeds[name] = [Feed(None, tuple(heading for _, heading in ranked))]
            continue
        (best, first), is_number = ranked[0], name in record_type and record_type[name].numeric
        for rank, other in ranked[1:]:
            if name in record_type and (rank == best or is_number) and _differ(grid, header, first, other):
                label = f"{record_type[name].stem}_{unit}" if unit else name
                choice = first.label if squash(first.label) != squash(other.label) else f"column {int(first.key) + 1}"
                raise ShadbookError(
                    f'"{first.label}" and "{other.label}" (columns {int(first.key) + 1} and {int(other.key) + 1}) '
                    f'could both be {label}, and they differ. Choose one, like --map "{label}={choice}".'
                )
        feeds.setdefault(name, []).append(Feed(unit, (first,)))
    return feeds


def _preference(record_type: RecordType, name: str, unit: str | None) -> tuple[bool, float]:
    """Of two units, the one that we store, or else the finer."""
    return (unit != record_type[name].unit, UNITS[unit].size) if unit else (False, 0)


def _differ(grid: Grid, header: Header, one: Heading, other: Heading) -> bool:
    body = grid.cells.filter(grid.cells["line"] > max(header.lines))
    return not body[one.key].equals(body[other.key])


def _headings(feeds: Iterable[Feed]) -> list[Heading]:
    return [heading for feed in feeds for heading in feed.headings]


def _filled(grid: Grid, header: Header, headings: list[Heading]) -> int:
    """The rows that have a cell in any of these columns."""
    has_text = pl.any_horizontal(pl.lit(False), *(~is_blank(pl.col(heading.key)) for heading in headings))
    return grid.cells.select((has_text & (pl.col("line") > max(header.lines))).sum()).item()


def _with_date(feeds: dict[str, list[Feed]], record_type: RecordType) -> dict[str, list[Feed]]:
    """Keep the parts of a date only where they are needed: all three, or a year for dates written without one."""
    from_parts = "date" not in feeds and all(part in feeds for part in DATE_PARTS)
    dropped = [] if from_parts else ["month", "day"] + ([] if "date" in feeds or "year" in record_type else ["year"])
    return {name: each for name, each in feeds.items() if name not in dropped} | ({"date": []} if from_parts else {})


def _missing(feeds: dict[str, list[Feed]], record_type: RecordType) -> tuple[str, ...]:
    missing = [each.name for each in record_type.fields if each.required and each.name not in feeds]
    if record_type.parent and record_type.parent.by not in feeds:
        missing += [
            name
            for name in record_type.parent.inherits
            if name not in feeds and not (name == "date" and "year" in feeds)
        ]
    catches = [each.name for each in record_type.fields if each.catch]
    if any(rule.code == "no_catch" for rule in record_type.rules) and not set(catches) & set(feeds):
        missing.append(catches[0])
    return tuple(missing)
