"""Find the header among titles, and join one that takes two rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from ....errors import ShadbookError
from ....schemas.aliases import Column, column_for, squash, units_like
from ....schemas.declaration import RecordType
from ....schemas.source_options import SourceOptions
from ....schemas.units import UNITS
from ..cells.markers import MISSING, tidy
from ..formats.grid import HEAD_LINES, Grid

_CANDIDATES = 60
_RDB_WIDTHS = re.compile(r"\d*[sdn]")
_UNIT_SPELLINGS = {spelling for unit in UNITS for spelling in units_like(unit)} | {"d", "y", "yr"}
VALUE_LIKE = re.compile(r"[-+\[]?\.?\d[\d\s.,:/T?\]*-]*|.{0,10}\d\d?\W+'?\d{2,4}|\d\d?\W[A-Za-z]{3,9}\W+\d{2,4}")


@dataclass(frozen=True)
class Heading:
    """One of the file's columns: its name in the grid, its header, and what that header means to us."""

    key: str
    label: str
    column: Column | None


@dataclass(frozen=True)
class Header:
    """`lines` are the header's own, the main one first."""

    lines: tuple[int, ...]
    headings: tuple[Heading, ...]
    score: int
    is_rdb: bool = False

    @property
    def labels(self) -> list[str]:
        return [heading.label for heading in self.headings if heading.label]

    @property
    def width(self) -> int:
        """Up to the last column that has a name."""
        return max((int(heading.key) + 1 for heading in self.headings if heading.label), default=0)


@dataclass(frozen=True)
class Expected:
    """The headers that a file of this type, with these options, could have."""

    record_type: RecordType
    options: SourceOptions

    @cached_property
    def named(self) -> set[str]:
        maps = [self.options.map, *(part["map"] for part in self.options.wide)]
        mapped = [[each] if isinstance(each, str) else each for one in maps for each in one.values()]
        return {squash(name) for names in (*mapped, self.options.keep, self.options.drop) for name in names}

    @cached_property
    def weight(self) -> Callable[[str], int]:
        """How surely a text is one of them: 0 for not at all."""
        return cache(self._weight)

    def _weight(self, text: str) -> int:
        if not text or len(text) > 200:
            return 0
        if self.named and squash(text) in self.named:
            return 3
        if text[0].isdigit() and "_" not in text:
            return 0
        column = column_for(self.record_type, text)
        # One letter is as likely to be a code in a row of data.
        return 0 if column is None else 1 if column.lacks_unit or len(text) == 1 else 2

    def score(self, cells: Sequence[str]) -> int:
        return sum(self.weight(cell.strip()) for cell in set(cells))


def find_header(grid: Grid, expected: Expected) -> Header:
    head = grid.cells.head(HEAD_LINES)
    rows: dict[int, list[str]] = {}
    keys, stated = grid.columns, grid.header_line if grid.header_line is not None else expected.options.header_row
    for line, *cells in zip(*(head[name].to_list() for name in ("line", *keys)), strict=True):
        if line == stated or (any(cells) and not _is_comment(cells, expected)):
            rows[line] = [" ".join(tidy(cell).split()) if cell else "" for cell in cells]
            if len(rows) >= _CANDIDATES and line > (stated or 0):
                break
    if stated is not None and not any(rows.get(stated, ())):
        raise ShadbookError(f"header_row is {stated}, but {grid.place(stated)} is empty or past {HEAD_LINES:,}.")
    if not rows:
        return Header((0,), (), 0)
    line = stated if stated is not None else _likeliest(rows, expected)
    single = _header((line,), rows[line], expected)
    if grid.header_line is not None:
        return single
    if stated is None and not single.score and sum(bool(VALUE_LIKE.fullmatch(cell)) for cell in rows[line]) > 1:
        raise ShadbookError(
            f"it has no header: {grid.place(line)} looks like data. Add a row that names the columns, or use "
            f"--option header_row={line} if that is one."
        )
    above, below = rows.get(line - 1), rows.get(line + 1)
    if below and any(below) and all(_RDB_WIDTHS.fullmatch(cell) for cell in below if cell) and below[0][:1].isdigit():
        return Header((line, line + 1), single.headings, single.score, is_rdb=True)
    if below and _only_words(below):
        joined = _header((line, line + 1), _joined(rows[line], below, expected, main=0), expected)
        if joined.score > single.score or _gives_units(below, single, expected.record_type):
            return joined
    if above and _only_words(above):
        joined = _header((line, line - 1), _joined(above, rows[line], expected, main=1), expected)
        if joined.score > single.score or (sum(map(bool, above)) > 1 and _has_repeats(single)):
            return joined
    return single


def _is_comment(cells: list[str | None], expected: Expected) -> bool:
    """A row whose first header is "# Nets" is not one."""
    return (cells[0] or "").startswith("#") and expected.score([cell or "" for cell in cells]) < 4


def _likeliest(rows: dict[int, list[str]], expected: Expected) -> int:
    scores = {line: expected.score(cells) for line, cells in rows.items()}
    filled = {line: sum(map(bool, cells)) for line, cells in rows.items()}
    # "River: York" above a table of unknown headers is not the header.
    wide = [line for line in rows if filled[line] * 2 > max(filled.values()) or scores[line] > 3]
    best = max(wide or rows, key=lambda line: scores[line])
    # A row of data can hold one word that is also a header, such as Roe.
    return best if scores[best] > 2 or _only_words(rows[best]) else next(iter(wide), best)


def _header(lines: tuple[int, ...], labels: list[str], expected: Expected) -> Header:
    meanings = [column_for(expected.record_type, label) if len(label) <= 200 else None for label in labels]
    headings = tuple(Heading(str(i), label, meanings[i]) for i, label in enumerate(labels))
    return Header(lines, headings, expected.score(labels))


def _only_words(cells: list[str]) -> bool:
    return not any(VALUE_LIKE.fullmatch(cell) for cell in cells)


def _has_repeats(header: Header) -> bool:
    return len(set(header.labels)) < len(header.labels)


def _gives_units(below: list[str], header: Header, record_type: RecordType) -> bool:
    """Whether a row is of units or names, though we know the header without it."""
    if all(cell[:1] in "([" and cell[-1:] in ")]" and "?" not in cell for cell in below):
        return True
    for cell, heading in zip(below, header.headings, strict=True):
        name = heading.column.name if heading.column else ""
        if name in record_type and (unit := record_type[name].unit) and squash(cell) in units_like(unit):
            return True
    return False


def _joined(upper: list[str], lower: list[str], expected: Expected, main: int) -> list[str]:
    """A label for each column. A name in the upper row also covers the blanks to its right, as a merged cell does."""
    labels, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        group = top or group
        column = column_for(expected.record_type, top)
        same_unit = column and column.unit and units_like(column.unit).get(squash(bottom)) == column.unit
        if MISSING.fullmatch(bottom) or same_unit:  # joined, m below length_m would make millimetres
            labels.append(top)
            continue
        aside = bottom.strip("()[]")
        both = f"{group} {bottom}".strip()
        is_number = (
            column is not None and column.name in expected.record_type and expected.record_type[column.name].numeric
        )
        # Below a length, mm is not the month.
        is_aside = (is_number and squash(bottom) in _UNIT_SPELLINGS) or (len(bottom) == 1 and not main)
        alone = "" if is_aside else bottom
        known = [label for label in (both, f"{top} ({aside})", alone) if expected.weight(label)]
        if lower.count(bottom) > 1 and known[:1] == [bottom] and group:
            labels.append(both)
        elif known:
            labels.append(max(known, key=expected.weight))
        elif expected.weight(top) and not is_number:
            labels.append(top)
        else:
            labels.append(bottom if main and lower.count(bottom) == 1 else both)
    return labels
