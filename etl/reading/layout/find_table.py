"""Find the one table in a file that holds the records."""

from dataclasses import dataclass
from functools import cached_property

from ....errors import ShadbookError
from ....schemas.aliases import squash
from ..formats.detect import read_grids
from ..formats.grid import Grid
from .columns import Binding, bind
from .header import Expected, Header, find_header


@dataclass(frozen=True)
class Table:
    grid: Grid
    header: Header
    binding: Binding
    expected: Expected

    @cached_property
    def anchor(self) -> list[str]:
        """The column in which every row of data should have figures, if there is one."""
        numbers = sorted(
            (each for each in self.expected.record_type.fields if each.numeric), key=lambda f: not f.required
        )
        return self.binding.columns("date", "year", *(each.name for each in numbers))[:1]

    @cached_property
    def remarks_columns(self) -> list[str]:
        """The grid columns that hold free comment."""
        names = [field.name for field in self.expected.record_type.fields if field.remarks]
        return self.binding.columns(*names) if names else []


def tables_in(data: bytes, expected: Expected) -> tuple[list[Table], list[str]]:
    """Every sheet that could be meant, or else the one nearest to fitting; and the names of the other sheets."""
    grids = read_grids(data, expected.options, expected.score)
    headed: list[tuple[Grid, Header]] = []
    for grid in grids:
        try:
            headed.append((grid, find_header(grid, expected)))
        except ShadbookError:
            if len(grids) == 1:
                raise
    headed = sorted(((grid, header) for grid, header in headed if header.labels), key=lambda each: -each[1].score)
    if not headed:
        raise ShadbookError("it is empty. Export it again.")
    tables: list[Table] = []
    refusals: list[ShadbookError] = []
    for grid, header in headed:
        try:
            table = Table(grid, header, bind(grid, header, expected.record_type, expected.options), expected)
        except ShadbookError as error:
            refusals.append(error)
        else:
            tables.append(table)
    if not tables:
        raise refusals[0]
    fitting = [table for table in tables if _fits(table)]
    named = [table for table in fitting if squash(table.grid.sheet or "") == squash(expected.record_type.name)]
    if not fitting and refusals and tables[0].grid is not headed[0][0]:
        raise refusals[0]
    chosen = named or fitting or tables[:1]
    return chosen, [grid.sheet or "" for grid in grids if all(grid is not table.grid for table in chosen)]


def _fits(table: Table) -> bool:
    has_rows = table.grid.cells["line"][-1] > max(table.header.lines)
    return has_rows and not table.binding.missing and bool(table.binding.columns())
