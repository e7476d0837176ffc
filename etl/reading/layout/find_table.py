"""Find the one table in a file that holds the records."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ....errors import ShadbookError
from ....schemas.aliases import normalise
from ....schemas.declaration import RecordType
from ....schemas.source_options import SourceOptions
from ..formats.detect import read_grids
from ..formats.grid import Grid
from .columns import ColumnMapping, map_columns
from .header import Header, KnownHeaders, find_header


@dataclass(frozen=True)
class SourceTable:
    """One sheet or file, with its header found and its columns matched to fields.

    problems: the line, rule, message and severity of each problem that is known before any cell is read.
    """

    grid: Grid
    header: Header
    mapping: ColumnMapping
    known_headers: KnownHeaders
    problems: pl.DataFrame | None = None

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
    """Every sheet that could be meant, or else the one nearest to fitting; and the names of the other sheets."""
    grids = read_grids(data, known_headers.options, known_headers.score)
    with_headers: list[tuple[Grid, Header]] = []
    for grid in grids:
        try:
            with_headers.append((grid, find_header(grid, known_headers)))
        except ShadbookError:
            if len(grids) == 1:
                raise
    with_headers = sorted(
        ((grid, header) for grid, header in with_headers if header.labels), key=lambda pair: -pair[1].score
    )
    if not with_headers:
        raise ShadbookError("it is empty. Export it again.")
    tables: list[SourceTable] = []
    refusals: list[ShadbookError] = []
    for grid, header in with_headers:
        try:
            table = SourceTable(
                grid, header, map_columns(grid, header, known_headers.record_type, known_headers.options), known_headers
            )
        except ShadbookError as error:
            refusals.append(error)
        else:
            tables.append(table)
    if not tables:
        raise refusals[0]
    fitting = [table for table in tables if _fits(table)]
    named = [
        table for table in fitting if normalise(table.grid.sheet or "") == normalise(known_headers.record_type.name)
    ]
    if not fitting and refusals and tables[0].grid is not with_headers[0][0]:
        raise refusals[0]
    chosen = named or fitting or tables[:1]
    return chosen, [grid.sheet or "" for grid in grids if all(grid is not table.grid for table in chosen)]


def _fits(table: SourceTable) -> bool:
    has_rows = table.grid.cells["line"][-1] > max(table.header.lines)
    return has_rows and not table.mapping.missing and bool(table.mapping.columns())
