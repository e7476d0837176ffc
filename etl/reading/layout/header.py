"""Find the header among titles, and join one that takes two rows."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property

from ....errors import ShadbookError
from ....schemas.aliases import HeaderMeaning, header_meaning, normalise, units_like
from ....schemas.declaration import RecordType
from ....schemas.settings import Settings
from ....schemas.source_options import SourceOptions
from ....schemas.units import UNITS
from ..cells.markers import MISSING, tidy
from ..formats.grid import HEAD_LINES, Grid
from .across import value_in_header

_CANDIDATES = 60
_RDB_WIDTHS = re.compile(r"\d*[sdn]")
_UNIT_SPELLINGS = {spelling for unit in UNITS for spelling in units_like(unit)} | {"d", "y", "yr"}
VALUE_LIKE = re.compile(r"[-+\[]?\.?\d[\d\s.,:/T?\]*-]*|.{0,10}\d\d?\W+'?\d{2,4}|\d\d?\W[A-Za-z]{3,9}\W+\d{2,4}")


@dataclass(frozen=True)
class Heading:
    """One of the file's columns: its name in the grid, its header, and what that header means to us."""

    key: str
    label: str
    meaning: HeaderMeaning | None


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
class KnownHeaders:
    """The headers that a file of this type, with these options, could have."""

    record_type: RecordType
    options: SourceOptions
    settings: Settings = field(default_factory=Settings)

    @cached_property
    def mapped(self) -> set[str]:
        """The headers that the options give to fields."""
        maps = [self.options.map, *(part["map"] for part in self.options.wide)]
        mapped = [[given] if isinstance(given, str) else given for option in maps for given in option.values()]
        return {normalise(name) for names in mapped for name in names}

    @cached_property
    def named(self) -> set[str]:
        """The headers that the options mention."""
        keys = (lookup["on"] for lookup in self.options.lookup)
        return self.mapped | {
            normalise(name) for names in (self.options.keep, self.options.drop, *keys) for name in names
        }

    @cached_property
    def weight(self) -> Callable[[str], int]:
        """How surely a text is one of them: 0 for not at all."""
        return cache(self._weight)

    def _weight(self, text: str) -> int:
        if not text or len(text) > 200:
            return 0
        if self.named and normalise(text) in self.named:
            return 3
        if self.options.across and value_in_header(text, self.record_type, self.options.across_field, self.settings):
            return 2
        if text[0].isdigit() and "_" not in text:
            return 0
        column = header_meaning(self.record_type, text)
        # One letter is as likely to be a code in a row of data.
        return 0 if column is None else 1 if column.lacks_unit or len(text) == 1 else 2

    def score(self, cells: Sequence[str]) -> int:
        """How much a row looks like the header."""
        return sum(self.weight(cell.strip()) for cell in set(cells))


def find_header(grid: Grid, known_headers: KnownHeaders) -> Header:
    """The row that the format or the options name, or else the likeliest; with its second row, if it has one."""
    stated = grid.header_line if grid.header_line is not None else known_headers.options.header_row
    rows = _candidate_rows(grid, known_headers, stated)
    if not rows:
        return Header((0,), (), 0)
    line = stated if stated is not None else _likeliest(rows, known_headers)
    single = _header((line,), rows[line], known_headers)
    if grid.header_line is not None:
        return single
    if stated is None:
        _refuse_if_data(grid, single, known_headers)
    return (
        _with_rdb_widths(single, rows)
        or _with_row_below(single, rows, known_headers)
        or _with_row_above(single, rows, known_headers)
        or single
    )


def _candidate_rows(grid: Grid, known_headers: KnownHeaders, stated: int | None) -> dict[int, list[str]]:
    """The first rows that are neither blank nor comments, by line. The `stated` line must be among them."""
    head = grid.cells.head(HEAD_LINES)
    rows: dict[int, list[str]] = {}
    for line, *cells in zip(*(head[name].to_list() for name in ("line", *grid.columns)), strict=True):
        if line == stated or (any(cells) and not _is_comment(cells, known_headers)):
            rows[line] = [" ".join(tidy(cell).split()) if cell else "" for cell in cells]
            if len(rows) >= _CANDIDATES and line > (stated or 0):
                break
    if stated is not None and not any(rows.get(stated, ())):
        raise ShadbookError(f"header_row is {stated}, but {grid.place(stated)} is empty or past {HEAD_LINES:,}.")
    return rows


def _refuse_if_data(grid: Grid, header: Header, known_headers: KnownHeaders) -> None:
    line = header.lines[0]
    is_one_column = grid.separator and len(header.labels) == 1 and not header.score and not known_headers.mapped
    if is_one_column and sum(map(str.isdigit, header.labels[0])) > 5:
        raise ShadbookError(
            f"it has no header and no separator: {grid.place(line)} looks like data. If its columns are at fixed "
            'positions, state their widths and name them, like --option widths=6,2,4 --map "date=column 1".'
        )
    if not header.score and sum(bool(VALUE_LIKE.fullmatch(label)) for label in header.labels) > 1:
        raise ShadbookError(
            f"it has no header: {grid.place(line)} looks like data. Add a row that names the columns, or use "
            f"--option header_row={line} if that is one."
        )


def _with_rdb_widths(single: Header, rows: dict[int, list[str]]) -> Header | None:
    """USGS's RDB files have a row of column widths, such as 5s and 14n, below the header."""
    line = single.lines[0]
    below = rows.get(line + 1)
    if below and any(below) and all(_RDB_WIDTHS.fullmatch(cell) for cell in below if cell) and below[0][:1].isdigit():
        return Header((line, line + 1), single.headings, single.score, is_rdb=True)
    return None


def _with_row_below(single: Header, rows: dict[int, list[str]], known_headers: KnownHeaders) -> Header | None:
    """Join the next row if it gives units, or makes more headers known."""
    line = single.lines[0]
    if not (below := rows.get(line + 1)) or not _only_words(below):
        return None
    joined = _header((line, line + 1), _joined(rows[line], below, known_headers, main=0), known_headers)
    return joined if joined.score > single.score or _gives_units(below, single, known_headers.record_type) else None


def _with_row_above(single: Header, rows: dict[int, list[str]], known_headers: KnownHeaders) -> Header | None:
    """Join the row before if it tells repeated headers apart, or makes more headers known."""
    line = single.lines[0]
    if not (above := rows.get(line - 1)) or not _only_words(above):
        return None
    joined = _header((line, line - 1), _joined(above, rows[line], known_headers, main=1), known_headers)
    return joined if joined.score > single.score or (sum(map(bool, above)) > 1 and _has_repeats(single)) else None


def _is_comment(cells: list[str | None], known_headers: KnownHeaders) -> bool:
    """A row whose first header is "# Nets" is not one."""
    return (cells[0] or "").startswith("#") and known_headers.score([cell or "" for cell in cells]) < 4


def _likeliest(rows: dict[int, list[str]], known_headers: KnownHeaders) -> int:
    scores = {line: known_headers.score(cells) for line, cells in rows.items()}
    filled = {line: sum(map(bool, cells)) for line, cells in rows.items()}
    # "River: York" above a table of unknown headers is not the header.
    wide = [line for line in rows if filled[line] * 2 > max(filled.values()) or scores[line] > 3]
    best = max(wide or rows, key=lambda line: scores[line])
    # A row of data can hold one word that is also a header, such as Roe.
    return best if scores[best] > 2 or _only_words(rows[best]) else next(iter(wide), best)


def _header(lines: tuple[int, ...], labels: list[str], known_headers: KnownHeaders) -> Header:
    meanings = [header_meaning(known_headers.record_type, label) if len(label) <= 200 else None for label in labels]
    headings = tuple(Heading(str(i), label, meanings[i]) for i, label in enumerate(labels))
    return Header(lines, headings, known_headers.score(labels))


def _only_words(cells: list[str]) -> bool:
    return not any(VALUE_LIKE.fullmatch(cell) for cell in cells)


def _has_repeats(header: Header) -> bool:
    return len(set(header.labels)) < len(header.labels)


def _gives_units(below: list[str], header: Header, record_type: RecordType) -> bool:
    """Whether a row is of units or names, though we know the header without it."""
    if all(cell[:1] in "([" and cell[-1:] in ")]" and "?" not in cell for cell in below):
        return True
    for cell, heading in zip(below, header.headings, strict=True):
        name = heading.meaning.name if heading.meaning else ""
        if name in record_type and (unit := record_type[name].unit) and normalise(cell) in units_like(unit):
            return True
    return False


def _joined(upper: list[str], lower: list[str], known_headers: KnownHeaders, main: int) -> list[str]:
    """A label for each column. A name in the upper row also covers the blanks to its right, as a merged cell does."""
    labels, group = [], ""
    for top, bottom in zip(upper, lower, strict=True):
        group = top or group
        column = header_meaning(known_headers.record_type, top)
        same_unit = column and column.unit and units_like(column.unit).get(normalise(bottom)) == column.unit
        if MISSING.fullmatch(bottom) or same_unit:  # joined, m below length_m would make millimetres
            labels.append(top)
            continue
        aside = bottom.strip("()[]")
        both = f"{group} {bottom}".strip()
        is_number = (
            column is not None
            and column.name in known_headers.record_type
            and known_headers.record_type[column.name].numeric
        )
        # Below a length, mm is not the month.
        is_aside = (is_number and normalise(bottom) in _UNIT_SPELLINGS) or (len(bottom) == 1 and not main)
        alone = "" if is_aside else bottom
        known = [label for label in (both, f"{top} ({aside})", alone) if known_headers.weight(label)]
        if lower.count(bottom) > 1 and known[:1] == [bottom] and group:
            labels.append(both)
        elif known:
            labels.append(max(known, key=known_headers.weight))
        elif known_headers.weight(top) and not is_number:
            labels.append(top)
        else:
            labels.append(bottom if main and lower.count(bottom) == 1 else both)
    return labels
