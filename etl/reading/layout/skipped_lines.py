"""Find the lines around a table that are not data: titles, comments, repeated headers and footnotes."""

import re

import polars as pl

from ....schemas.aliases import header_meaning, normalise
from ..formats.grid import is_among, is_blank
from .find_table import SourceTable
from .header import VALUE_LIKE
from .table_titles import second_heading

_NOTE_START = re.compile(r"(?i)[*†‡¹²³]|#(\s|$)|```|(foot)?notes?\b|sources?\b|\(?\d\)\s+[a-z]|\(\d+ rows|.*:$")
_MAX_NOTE_LINES = 500
_FIGURE = r"^\s*(?:[A-Za-z]{0,4}[ _.]?)?([0-9]{1,4})(?:\.0)?[+*†‡]*\s*$"  # a header such as 1980, X1980 or Age 4
TITLE, COMMENT, FOOTNOTE = NOTE_REASONS = ("title above the header", "comment", "note below the table")


def _rows(table: SourceTable, lines: pl.DataFrame) -> list[tuple[int, list[str]]]:
    return [(row[0], [cell or "" for cell in row[1:]]) for row in lines.select("line", *table.grid.columns).rows()]


def _is_value(cell: str) -> bool:
    return len(cell) < 40 and bool(VALUE_LIKE.fullmatch(cell.strip()))


def _is_like_data(cells: list[str], table: SourceTable) -> bool:
    filled = [cell.strip() for cell in cells if cell.strip()]
    if not filled or filled[0].endswith(":") or filled[0].startswith("# "):
        return False
    enough = max(2 if _is_value(filled[0]) else 3, len(table.mapping.columns()) * 0.6)
    return len(filled) >= enough and sum(map(_is_value, filled)) > (len(table.header.labels) > 4)


def heads_figures(table: SourceTable) -> pl.Expr:
    """In a table with years or ages for headers, the lines that are such a header, though they would pass for data.

    One repeats a column's name, or has years that run on by one: three, or two with a gap above or nothing beside them.
    """
    read = [heading for heading in table.header.headings if heading.key in table.mapping.columns()]
    across = [heading for heading in read if re.match(_FIGURE, heading.label) and not heading.meaning]
    if not across:
        return pl.lit(False)
    others = [heading for heading in read if heading not in across]
    repeats_a_name = (
        pl.col(heading.key).str.strip_chars().str.to_lowercase() == heading.label.lower()
        for heading in others
        if heading.label
    )
    figures = pl.concat_list(pl.col(heading.key).str.extract(_FIGURE).cast(pl.Int32) for heading in across)
    years = figures.list.drop_nulls()
    steps = years.list.diff(null_behavior="drop")
    runs_on = (steps.list.min() == steps.list.max()) & (steps.list.min().abs() == 1)
    are_years = (years.list.min() >= 1600) & (years.list.max() <= 2200)
    after_gap = pl.sum_horizontal(~is_blank(pl.col(table.grid.columns))).shift() <= 1
    unnamed = pl.all_horizontal(bool(others), *(is_blank(pl.col(heading.key)) for heading in others))
    stands_apart = after_gap | (pl.col("line").diff() > 1) | unnamed | (years.list.len() > 2)
    return pl.any_horizontal(runs_on & are_years & stands_apart, *repeats_a_name).fill_null(False)


def titles_and_headers(table: SourceTable, lines: pl.DataFrame) -> tuple[dict[int, str], int | None]:
    """The reason to skip each of these lines that has one; and the line at which another table starts, if any."""
    header, line, text = table.header, pl.col("line"), pl.col("text")
    above = _rows(table, lines.filter(line < min(header.lines)))
    reasons = {number: TITLE for number, cells in above if not _is_like_data(cells, table)}
    reasons |= dict.fromkeys(header.lines[1:], "part of the header")
    below = lines.filter(line > max(header.lines))
    heading = lines.filter(line.is_in([*reasons, header.lines[0]]))["text"]
    reasons |= dict.fromkeys(below.filter(text.is_in(heading.implode()))["line"], "repeated header")
    for number, cells in _rows(table, below.filter(text.str.contains(r"^#(\s|$)"))):
        if not any(map(_is_value, cells)):
            reasons[number] = COMMENT
    repeats, second_table = _other_headers(table, below)
    reasons |= dict.fromkeys(repeats, "repeated header")
    of_figures = table.grid.cells.select(line.filter(heads_figures(table) & (line > max(header.lines)))).to_series()
    starts = [number for number in (second_table, second_heading(table, below, reasons)) if number]
    starts += [number for number in of_figures if number not in reasons]
    return reasons, min(starts, default=None)


def _other_headers(table: SourceTable, lines: pl.DataFrame) -> tuple[list[int], int | None]:
    """The lines that are the header in other words, and the first that heads a table with other columns."""
    known_headers, keys = table.known_headers, table.mapping.columns()[:4]
    words = pl.concat(lines[key] for key in keys).unique().drop_nulls()
    known = [word for word in words.filter(words.str.contains(r"^\D|_")) if known_headers.weight(word.strip()) > 1]

    def meanings(cells: list[str]) -> list[object]:
        columns = [header_meaning(known_headers.record_type, cell[:200]) for cell in cells]
        return [
            (meaning.name, meaning.unit) if meaning else normalise(cell)
            for meaning, cell in zip(columns, cells, strict=True)
        ]

    ((_, own),) = _rows(table, table.grid.cells.filter(line=table.header.lines[0]))
    repeats = []
    for number, cells in _rows(table, lines.filter(pl.any_horizontal(pl.col(keys).is_in(known)))):
        if meanings(cells) == meanings(own):
            repeats.append(number)
        elif known_headers.score(cells) >= 4 and not any(map(_is_value, cells)):
            return repeats, number
    return repeats, None


def footnotes(table: SourceTable, settled: pl.Series) -> list[int]:
    """From the first line of prose after the last row that could be data. `settled` lines are passed over."""
    cells = table.grid.cells
    unsettled = cells.select(pl.arg_where((pl.col("line") > max(table.header.lines)) & ~is_among(settled)))
    run: list[tuple[int, bool]] = []
    for index in unsettled.to_series().tail(_MAX_NOTE_LINES).reverse():
        ((number, row),) = _rows(table, cells.slice(index, 1))
        if (is_prose := _is_prose(row, table)) is None:
            break
        run.insert(0, (number, is_prose))
    first = next((i for i, (_, is_prose) in enumerate(run) if is_prose), len(run))
    # In a table of one column any line could be data, so each must be prose on its own showing.
    return [number for number, is_prose in run[first:] if is_prose or len(table.header.labels) > 1]


def _is_prose(cells: list[str], table: SourceTable) -> bool | None:
    """False for a scrap that is a note only if it follows one, and None for what could be a row."""
    filled = [(str(i), cell) for i, cell in enumerate(cells) if cell.strip()]
    (key, text), rest = filled[0], [cell for _, cell in filled[1:]]
    words, starts_like_note = len(re.findall(r"[^\W\d]{2,}", text)), bool(_NOTE_START.match(text.strip()))
    if starts_like_note and (len(rest) < 2 or not any(map(_is_value, rest))):
        return True
    if rest:  # a sentence that its commas have split
        return True if words > 3 and all(cell[0] == " " and not _is_value(cell) for cell in rest) else None
    if len(pieces := re.split(r"[\t;|,]", text)) > 2 and any(map(_is_value, pieces)):
        return None  # a row with another separator
    if text.strip()[0].isdigit() or _is_value(text):
        return False
    if key in table.remarks_columns or (
        key in table.date_or_number_column and key in table.mapping.columns("date", "year")
    ):
        return words > 0
    is_leftmost = int(key) <= min(map(int, table.mapping.columns()))
    return is_leftmost and words >= (3 if len(table.header.labels) > 2 else 4)
