"""The columns or fixed text that could give each field: those that options state, and those that headers name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from ....errors import ShadbookError, did_you_mean
from ....schemas.aliases import HeaderMeaning, normalise, option_column, units_like
from ....schemas.declaration import RecordType
from ....schemas.option_parsers import ACROSS_ENDS
from ....schemas.settings import Settings
from ....schemas.source_options import SourceOptions
from ....schemas.units import UNITS
from ..cells.read_cell import shortened
from ..formats.grid import Grid
from .across import values_across
from .header import Header, Heading
from .ounces import are_parts, is_bare


@dataclass(frozen=True)
class ColumnSource:
    """The source of a field's text: columns of the file, to be joined if several, or else a `fixed` text."""

    unit: str | None
    headings: tuple[Heading, ...] = ()
    fixed: str | None = None


Sources = dict[str, list[ColumnSource]]  # by field: the first source gives its value, and any others check it


class RivalColumnsError(ShadbookError):
    """Two columns could give the field `name`. `choices` are their headers, as `map` would name them."""

    def __init__(self, message: str, name: str, choices: list[str]) -> None:
        super().__init__(message)
        self.name, self.choices = name, choices


def name_for_map(header: Header, heading: Heading) -> str:
    """How a rule names a column: by its header, or by its place if that is blank or repeated."""
    is_own = heading.label and header.labels.count(heading.label) == 1
    return heading.label if is_own else f"column {int(heading.key) + 1}"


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


def stated_sources(
    header: Header, record_type: RecordType, options: SourceOptions, settings: Settings
) -> list[Sources]:
    """What the options state: one set of sources, or one for each entry of `wide` or each column read `across`."""
    if not options.across:
        entries = options.wide or [{"map": {}, "set": {}}]
        return [_sources_from_options(header, record_type, options, entry) for entry in entries]
    common = _sources_from_options(header, record_type, options, {"map": {}, "set": {}})
    in_headers = option_column(record_type, options.across_field, "across").name
    in_cells = option_column(record_type, options.across[options.across_field], "across")
    return [
        common
        | {in_cells.name: [ColumnSource(in_cells.unit, (heading,))], in_headers: [ColumnSource(None, fixed=value)]}
        for heading, value in _columns_across(header, common, in_headers, record_type, options, settings).items()
    ]


def _columns_across(
    header: Header, common: Sources, name: str, record_type: RecordType, options: SourceOptions, settings: Settings
) -> dict[Heading, str]:
    first, last = (
        int(heading_named(header, options.across[end], f"across {end}").key) if end in options.across else otherwise
        for end, otherwise in zip(ACROSS_ENDS, (0, len(header.headings)), strict=True)
    )
    free = [heading for heading in free_headings(header, [common], options) if first <= int(heading.key) <= last]
    found = values_across(free, record_type, name, settings, take_all="from" in options.across)
    if not found:
        raise ShadbookError(
            f"across looks for a column for each {name}, and no header is a known {name}. {headers_found(header)} "
            'Name the first such column, like --across "from=HEADER".'
        )
    return found


def free_headings(header: Header, stated: list[Sources], options: SourceOptions) -> list[Heading]:
    """The columns that the options neither map nor ignore."""
    ignored = {normalise(name) for name in options.ignore}
    taken = {heading for entry in stated for sources in entry.values() for heading in headings_of(sources)}
    return [
        heading
        for heading in header.headings
        if heading not in taken and not ignored & {normalise(heading.label), f"column{int(heading.key) + 1}"}
    ]


def with_ounces(grid: Grid, header: Header, free: list[Heading], by_field: Sources, record_type: RecordType) -> Sources:
    """Join a column of pounds with the one of its odd ounces. A bare "oz" belongs to the column on its left."""
    below_header = grid.cells.slice(grid.cells["line"].search_sorted(max(header.lines), "right"))
    bare = {int(heading.key): heading for heading in free if is_bare(heading, "oz")}
    joined = _bare_pounds(free, bare, by_field, record_type) | by_field
    for name, sources in joined.items():
        pounds = next((source for source in sources if source.unit == "lb" and len(source.headings) == 1), None)
        if pounds is None:
            continue
        named = [source for source in sources if source.unit == "oz" and len(source.headings) == 1]
        ounces = named[0].headings[0] if named else bare.get(int(pounds.headings[0].key) + 1)
        if ounces and are_parts(below_header, pounds.headings[0], ounces):
            both = ColumnSource("lb", (pounds.headings[0], ounces))
            joined[name] = [both if source == pounds else source for source in sources if source not in named]
    return joined


def _bare_pounds(
    free: list[Heading], ounces: dict[int, Heading], by_field: Sources, record_type: RecordType
) -> Sources:
    """Headers that are just "lb" and "oz" are the weight, in a type that has only one."""
    weights = [field.name for field in record_type.fields if field.unit and UNITS[field.unit].dimension == "mass"]
    pounds = [heading for heading in free if is_bare(heading, "lb") and int(heading.key) + 1 in ounces]
    is_plain = len(weights) == len(pounds) == 1 and weights[0] not in by_field
    return {weights[0]: [ColumnSource("lb", (pounds[0],))]} if is_plain else {}


def _sources_from_options(header: Header, record_type: RecordType, options: SourceOptions, wide: dict) -> Sources:
    by_field: Sources = {}
    for name, given in sorted((options.map | wide["map"]).items()):
        column = option_column(record_type, name, "map")
        names = [given] if isinstance(given, str) else given
        if "+" in names[0] and len(names) == 1 and normalise(given) not in map(normalise, header.labels):
            names = given.split("+")
        is_number = column.name not in record_type or record_type[column.name].numeric
        if len(names) > 1 and is_number and (column.unit, len(names)) != ("lb", 2):
            raise ShadbookError(
                f"map joins several columns for {name}, but only dates, ids and text can be joined, or pounds and "
                "their ounces."
            )
        headings = tuple(heading_named(header, label, f"map {name}") for label in names)
        _require_same_unit(column, names[0], record_type)
        if len(names) > 1 and is_number and not _names_ounces(headings[1]):
            raise ShadbookError(
                f'map joins "{headings[1].label}" to {name}, but only ounces can be joined to pounds, and its header '
                "does not say oz. Weights in two columns are not added up."
            )
        by_field.setdefault(column.name, []).append(ColumnSource(column.unit, headings))
    for name, text in (options.set | wide["set"]).items():
        column = option_column(record_type, name, "set")
        by_field[column.name] = [ColumnSource(column.unit, fixed=text)]
    return by_field


def _names_ounces(heading: Heading) -> bool:
    return not heading.label or bool(re.search(r"(?i)oz|ounce", heading.label))


def _require_same_unit(column: HeaderMeaning, header: str, record_type: RecordType) -> None:
    """`--map "female_kg=Roe (lbs)"` says where the weights are; it cannot make pounds kilograms."""
    words = re.findall(r"[^\W_]+", header)
    own = units_like(column.unit).get(normalise(words[-1])) if column.unit and len(words) > 1 else None
    if column.unit and UNITS[column.unit].multiple:  # a title may give the scale that the header leaves out
        return
    if own and own != column.unit and (len(words[-1]) > 1 or UNITS[own].dimension == "temperature"):
        raise ShadbookError(
            f'the column "{header}" is in {UNITS[own].label}, so map it as {record_type[column.name].stem}_{own}. '
            'If its header is wrong, name it by its place instead, like "column 5".'
        )


def sources_from_headers(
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
                choices = [name_for_map(header, heading) for heading in (first, other)]
                raise RivalColumnsError(
                    f'"{first.label}" and "{other.label}" (columns {int(first.key) + 1} and {int(other.key) + 1}) '
                    f'could both be {label}, and they differ. Choose one, like --map "{label}={choices[0]}".',
                    label,
                    choices,
                )
        by_field.setdefault(name, []).append(ColumnSource(unit, (first,)))
    return by_field


def _preference(record_type: RecordType, name: str, unit: str | None) -> tuple[bool, float]:
    """Of two units, the one that we store, or else the finer."""
    return (unit != record_type[name].unit, UNITS[unit].size) if unit else (False, 0)


def _cells_differ(grid: Grid, header: Header, one: Heading, other: Heading) -> bool:
    below_header = grid.cells.filter(grid.cells["line"] > max(header.lines))
    return not below_header[one.key].equals(below_header[other.key])


def headings_of(sources: Iterable[ColumnSource]) -> list[Heading]:
    return [heading for source in sources for heading in source.headings]
