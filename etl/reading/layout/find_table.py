"""Find the one table in a file that holds the records."""

from dataclasses import dataclass, replace
from functools import cached_property

from ....errors import ShadbookError
from ....schemas.aliases import normalise
from ....schemas.declaration import RecordType
from ....schemas.source_options import SourceOptions
from ..formats.detect import read_sheets, sheet_names
from ..formats.grid import Grid
from .columns import ColumnMapping, map_columns
from .gauges import is_used, read_gauge_layout
from .header import Header, KnownHeaders, find_header
from .lookup import look_up


@dataclass(frozen=True)
class SourceTable:
    """One sheet or file, with its header found and its columns matched to fields."""

    grid: Grid
    header: Header
    mapping: ColumnMapping
    known_headers: KnownHeaders

    @property
    def record_type(self) -> RecordType:
        return self.known_headers.record_type

    @property
    def options(self) -> SourceOptions:
        return self.known_headers.options

    @cached_property
    def date_or_number_column(self) -> list[str]:
        """The column in which every row of data should have figures, if there is one."""
        numbers = sorted(
            (field for field in self.record_type.fields if field.numeric), key=lambda field: not field.required
        )
        return self.mapping.columns("date", "year", *(field.name for field in numbers))[:1]

    @cached_property
    def remarks_columns(self) -> list[str]:
        """The grid columns that hold free comment."""
        names = [field.name for field in self.record_type.fields if field.remarks]
        return self.mapping.columns(*names) if names else []


def find_tables(data: bytes, known_headers: KnownHeaders) -> tuple[list[SourceTable], list[str]]:
    """Every sheet that could be meant, or else the one nearest to fitting; and the names of the other sheets.

    A hidden sheet is read only if the options name it.
    """
    options = known_headers.options
    sheets = read_sheets(data, options, known_headers.score)
    looked_up = [_looked_up(data, lookup["sheet"], known_headers) for lookup in options.lookup]
    grids = [grid for grid in sheets.grids if options.sheet or all(grid.sheet != other.sheet for other in looked_up)]
    hidden = [grid for grid in grids if grid.hidden and not options.sheet]
    visible = [grid for grid in grids if options.sheet or not grid.hidden]
    tables, refusal = _tables(visible, looked_up, known_headers)
    fitting = [table for table in tables if _fits(table)]
    if not fitting:
        _refuse_if_hidden([table for table in _tables(hidden, looked_up, known_headers)[0] if _fits(table)])
        if sheets.faults and not any(table.header.score for table in tables):
            raise next(iter(sheets.faults.values()))  # the records are more likely there than in any other
        if refusal or not tables:
            raise refusal or ShadbookError("it is empty. Export it again.")
    type_name = normalise(known_headers.record_type.name)
    chosen = [table for table in fitting if normalise(table.grid.sheet or "") == type_name] or fitting or tables[:1]
    others = [
        f"{grid.sheet} (hidden)" if grid.hidden else grid.sheet or ""
        for grid in grids
        if all(grid.sheet != table.grid.sheet for table in chosen)
    ]
    return chosen, others + [f"{name} (cannot be read)" for name in sheets.faults]


def _tables(
    grids: list[Grid], looked_up: list[Grid], known_headers: KnownHeaders
) -> tuple[list[SourceTable], ShadbookError | None]:
    """The grids' tables, the likeliest first; and the reason, if an even likelier grid gave none."""
    with_headers: list[tuple[Grid, Header]] = []
    refusal = None
    for grid in grids:
        try:
            with_headers.append((grid, find_header(grid, known_headers)))
        except ShadbookError as error:
            refusal = error if len(grids) == 1 else None
    tables: list[SourceTable] = []
    for grid, header in sorted(with_headers, key=lambda pair: -pair[1].score):
        try:
            tables += [_table(grid, header, looked_up, known_headers)] if header.labels else []
        except ShadbookError as error:
            refusal = refusal or (None if tables else error)
    return tables, refusal


def _table(grid: Grid, header: Header, looked_up: list[Grid], known_headers: KnownHeaders) -> SourceTable:
    record_type, options = known_headers.record_type, known_headers.options
    for lookup, other in zip(options.lookup, looked_up, strict=True):
        grid, header = look_up(grid, header, other, lookup, known_headers)
    gauge_table = read_gauge_layout(grid, header, known_headers) if record_type.gauge else None
    grid, header = gauge_table or (grid, header)
    mapping = map_columns(grid, header, record_type, options, known_headers.settings)
    if gauge_table:
        unused = (heading for heading in mapping.unused if not is_used(heading.label, header))
        mapping = replace(mapping, unused=tuple(unused))
    return SourceTable(grid, header, mapping, known_headers)


def _looked_up(data: bytes, sheet: str, known_headers: KnownHeaders) -> Grid:
    """The sheet that a lookup names. Where `member` is itself one table, that is another file of the zip archive."""
    options = known_headers.options
    member = options.member if options.member and len(sheet_names(data, options)) > 1 else None
    other = replace(options, sheet=sheet, member=member, widths=[])
    try:
        return read_sheets(data, other, known_headers.score).grids[0]
    except ShadbookError as error:
        if not sheet_names(data, other):
            raise ShadbookError(
                "lookup needs another sheet or table, and the file has only one. Zip the two files together."
            ) from None
        raise ShadbookError(f"lookup: {error}") from None


def _refuse_if_hidden(tables: list[SourceTable]) -> None:
    if tables:
        raise ShadbookError(
            f'no visible sheet has the columns needed, but the hidden sheet "{tables[0].grid.sheet}" does. If that is '
            "the one to read, name it with --sheet. If not, name the visible one to see what it lacks."
        )


def _fits(table: SourceTable) -> bool:
    has_rows = table.grid.cells["line"][-1] > max(table.header.lines)
    return has_rows and not table.mapping.missing and bool(table.mapping.columns())
