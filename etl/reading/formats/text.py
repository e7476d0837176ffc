"""Delimited text to cells.

Polars splits every line that keeps to the rules of CSV. The few that do not (a stray or unclosed quote, a cell of
several lines, a bare ditto mark) are split by `split_line`, so that one bad line never disturbs another.
"""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from statistics import mode

import polars as pl

from ....errors import ShadbookError
from .grid import HEAD_LINES, Grid, cells_from_rows
from .size_limits import MAX_CELL_CHARACTERS, MAX_LINE_BYTES, require_shape

SEPARATORS = ",\t;|"
_MAX_CELL_LINES = 200
_MAX_PATTERN_COLUMNS = 60
_HEAD_BYTES = 2**18

HeaderScore = Callable[[Sequence[str]], int]  # how much a row of cells looks like the header


def read_delimited(data: bytes, separator: str | None, header_score: HeaderScore) -> Grid:
    """`data` is UTF-8 with LF line ends."""
    head = head_lines(data)
    require_short_lines(data)
    sample = [line for line in head if line.strip() and not line.startswith("# ")][:60] or head
    declared = re.fullmatch(r'"?sep=([\t -~])"?[,;\t]*', head[0], re.IGNORECASE)
    separator = separator or (str(declared[1]) if declared else _likeliest_separator(sample, header_score))
    rows = _sample_rows(sample, separator)
    usual, widest = _usual_width(rows, header_score), max(map(len, rows))
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    require_shape(lines, widest)
    cells = _even_cells(data, separator, lines, widest)
    grid = Grid(
        _any_cells(data, separator, usual, widest) if cells is None else cells,
        separator=separator,
        may_hold_commas=separator != "," or b'"' in data,
    )
    if cells is None or _first_long_line(data, MAX_CELL_CHARACTERS):
        grid.require_short_cells()
    return grid


def head_lines(data: bytes) -> list[str]:
    return data[:_HEAD_BYTES].decode(errors="ignore").split("\n", HEAD_LINES)[:HEAD_LINES]


def _sample_rows(sample: list[str], separator: str) -> list[list[str]]:
    """Each line as a row; and where a quote is left open, also the rows that come of reading on past the line's end."""
    split = [split_line(line, separator) for line in sample]
    rows = [cells for cells, _ in split]
    if any(is_open for _, is_open in split):
        with suppress(csv.Error):
            rows += csv.reader((line + "\n" for line in sample), delimiter=separator)
    return rows


def _usual_width(rows: list[list[str]], header_score: HeaderScore) -> int:
    score, width = max((header_score(row), len(row)) for row in rows)
    return width if score > 2 else mode([len(row) for row in rows if len(row) > 1] or [1])


def require_short_lines(data: bytes) -> None:
    if line := _first_long_line(data, MAX_LINE_BYTES):
        raise ShadbookError(f"line {line} is past the limit of {MAX_LINE_BYTES:,} bytes, so it cannot be one row.")


def _first_long_line(data: bytes, most_bytes: int) -> int | None:
    start = 0
    while len(data) - start > most_bytes:
        if (end := data.rfind(b"\n", start, start + most_bytes + 1)) < 0:
            return data.count(b"\n", 0, start) + 1
        start = end + 1
    return None


def _likeliest_separator(sample: list[str], header_score: HeaderScore) -> str:
    def fit(separator: str) -> tuple[int, int]:
        rows = [split_line(line, separator)[0] for line in sample]
        alike = Counter(len(row) for row in rows if len(row) > 1)
        return max(map(header_score, rows)), max(alike.values(), default=0)

    text = "".join(sample)
    present = [separator for separator in SEPARATORS if separator in text] or [","]
    return max(present, key=fit) if len(present) > 1 else present[0]


def _even_cells(data: bytes, separator: str, lines: int, columns: int) -> pl.DataFrame | None:
    """The cells of a file with no quotes and lines all of one width, which need not be looked at one by one."""
    last = data[data.rfind(b"\n", 0, -1) + 1 :].decode(errors="ignore")  # on which Polars allows a spare separator
    if b'"' in data or any(line.count(separator) != columns - 1 for line in (*head_lines(data)[:-1], last)):
        return None
    try:
        cells = _split_regular(data, separator, columns)
    except pl.exceptions.PolarsError:  # a long line
        return None
    may_be_short = cells[:, -1].has_nulls()  # Polars fills out a short line with empty cells
    if cells.height != lines or (may_be_short and data.count(separator.encode()) != lines * (columns - 1)):
        return None
    # With a column of one chunk first, Polars does not copy the whole frame to align its chunks at every query.
    numbered = pl.int_range(1, lines + 1, dtype=pl.Int32, eager=True).to_frame("line").hstack(cells)
    return numbered.with_columns(width=pl.lit(columns, pl.Int32), unclosed=False)


def _any_cells(data: bytes, separator: str, usual: int, columns: int) -> pl.DataFrame:
    shapes = _line_shapes(data, separator, columns)
    # Making room for rows a little too long is cheap; one absurd row should not widen all the others.
    columns = (
        shapes.select(pl.col("width").filter(pl.col("width") <= columns + 3).max().clip(columns)).item() or columns
    )
    shapes = shapes.with_columns(pl.col("odd") | (pl.col("width") > columns))
    kept = ("line", "width", pl.lit(False).alias("unclosed"))
    if not shapes["odd"].any():
        return shapes.select(kept).hstack(_split_regular(data, separator, columns))
    lines = pl.read_lines(data)["line"]
    odd, taken = _split_odd(lines, shapes["odd"].arg_true().to_list(), separator, usual, columns)
    regular = pl.repeat(True, len(lines), eager=True).scatter(taken, False)
    rest = io.BytesIO()
    lines.filter(regular).to_frame().write_csv(rest, include_header=False, quote_style="never")
    del lines
    cells = shapes.filter(regular).select(kept).hstack(_split_regular(rest.getvalue(), separator, columns))
    return pl.concat([cells, odd], how="diagonal_relaxed").sort("line")


def _line_shapes(data: bytes, separator: str, columns: int) -> pl.DataFrame:
    text, mark = pl.col("text"), f"\\x{ord(separator):02x}"
    lines = pl.scan_lines(data, name="text", row_index_name="line", row_index_offset=1)
    unquoted, odd = text, pl.lit(False)
    if b'"' in data:
        # A quoted cell that starts with the separator may instead be a ditto mark.
        cell = f'(?:"(?:(?:[^"{mark}]|"")(?:[^"]|"")*)?"|[^"{mark}]*)'
        if columns <= _MAX_PATTERN_COLUMNS:  # one pattern settles most lines at once
            lines = lines.with_columns(
                pl.when(~text.str.contains(f"^{cell}(?:{mark}{cell}){{{columns - 1}}}$")).then(text)
            )
        unquoted, odd = text.str.replace_all('"[^"]*"', ""), ~text.str.contains(f"^{cell}(?:{mark}{cell})*$")
    width = unquoted.str.count_matches(separator, literal=True).cast(pl.Int32) + 1
    return lines.select(
        pl.col("line").cast(pl.Int32), width=width.fill_null(columns), odd=odd.fill_null(False)
    ).collect()


def _split_regular(data: bytes, separator: str, columns: int) -> pl.DataFrame:
    schema = {str(i): pl.String for i in range(columns)}
    # Polars takes the width from the first line, and drops blank lines above it.
    first = data[:_HEAD_BYTES].partition(b"\n")[0].decode(errors="ignore")
    if columns > 1 and len(split_line(first, separator)[0]) == columns:
        return pl.read_csv(data, has_header=False, separator=separator, schema=schema)
    return pl.read_csv(separator.join(schema).encode() + b"\n" + data, separator=separator, schema=schema)


def _split_odd(
    lines: pl.Series, odd: list[int], separator: str, usual: int, columns: int
) -> tuple[pl.DataFrame, list[int]]:
    """The rows that start at the odd lines, and every line that they take up."""
    starts, rows, widths, unclosed, taken = [], [], [], [], []
    for start, text in zip(odd, lines.gather(odd).to_list(), strict=True):
        if taken and start <= taken[-1]:
            continue
        cells, is_open = split_line(text, separator)
        span = 1
        if len(cells) != usual or is_open:
            with_dittos, still_open = split_line(text, separator, bare_dittos=True)
            following = (lines[i] for i in range(start + 1, min(len(lines), start + _MAX_CELL_LINES)))
            if is_open and (continued := _continued(text, following, separator, usual)):
                (cells, span), is_open = continued, False
            elif len(with_dittos) >= len(cells) and not still_open:
                cells, is_open = with_dittos, False
        starts.append(start + 1)
        widths.append(len(cells))
        unclosed.append(is_open)
        rows.append([*cells[:columns], separator.join(cells[columns:]).rstrip(separator)])
        taken.extend(range(start, start + span))
    frame = cells_from_rows(starts, rows, columns + any(row[-1] for row in rows if len(row) > columns))
    return frame.with_columns(width=pl.Series(widths, dtype=pl.Int32), unclosed=pl.Series(unclosed)), taken


def _continued(text: str, following: Iterable[str], separator: str, usual: int) -> tuple[list[str], int] | None:
    """The row whose quoted cell runs on over the next lines, unless those lines look like rows of their own."""
    row_like = max(1, min(usual - 1, max(3, usual * 2 // 3)))
    whole_already = text.count(separator) >= usual - 1
    for span, line in enumerate(following, 2):
        if line.count(separator) >= row_like and (whole_already or '"' not in line):
            return None
        text += "\n" + line
        if '"' in line:
            cells, is_open = split_line(text, separator)
            if not is_open:
                return (cells, span) if _breaks_are_quoted(text, cells) else None
    return None


def _breaks_are_quoted(text: str, cells: list[str]) -> bool:
    return all('"' + cell.replace('"', '""') + '"' in text for cell in cells if "\n" in cell)


def split_line(text: str, separator: str, *, bare_dittos: bool = False) -> tuple[list[str], bool]:
    """A row's cells, and whether a quote is left open. A quote that does not enclose a whole cell is just text."""
    if '"' not in text:
        return text.split(separator), False
    cells, is_open, position = [], False, 0
    quoted, unending = _quote_patterns(separator)
    while position <= len(text):
        end = text.find(separator, position)
        end = len(text) if end < 0 else end
        cell = text[position:end]
        if cell.lstrip(" ").startswith('"') and not (bare_dittos and cell.strip() == '"'):
            if found := quoted.match(text, position):
                cell, end = found[1].replace('""', '"'), found.end()
            elif unending.match(text, position) or cell.count('"') == 1:
                is_open = True
        cells.append(cell)
        position = end + 1
    return cells, is_open


@cache
def _quote_patterns(separator: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    opening, padding = r' *"((?:[^"]++|"")*+)', "" if separator == " " else " *"
    return re.compile(rf'{opening}"{padding}(?={re.escape(separator)}|\Z)'), re.compile(rf"{opening}\Z")
