"""What calamine does not tell of an xlsx sheet: its true size, its marks, and the cells that show other text.

The XML is searched as bytes or by Polars. Only cells that mix fonts are parsed.
"""

import re
from dataclasses import dataclass

import polars as pl

from ...cells.markers import UNCALCULATED
from ..grid import MARKS
from ..number_formats import MOST_DIGITS, as_shown
from ..size_limits import MAX_COLUMNS, MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within
from .sheets import Markup
from .styles import Style, seen_text
from .xlsx_package import Package, text_runs

_CELL = r"<(?:\w+:)?c\s[^>]*[^/>]>\s*<(?s:.*?)</(?:\w+:)?c>"
_HIDDEN = r"""hidden=["'](?:1|true)"""
_HIDDEN_ROW_OR_COLUMNS = re.compile(rf"<(?:\w+:)?(row|col)(\s[^>]*{_HIDDEN}[^>]*)".encode())
_MERGED = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3})(\d{1,7}):([A-Z]{1,3})(\d{1,7})""")
_SHOWN = pl.Schema({"line": pl.Int32(), "column": pl.Int32(), "text": pl.String()})


@dataclass(frozen=True)
class Survey:
    """`shown` has the `text` that belongs at each `line` and `column` where calamine's differs."""

    shown: pl.DataFrame
    markup: Markup


def survey_sheet(package: Package, part: str) -> Survey:
    """Survey a sheet, and refuse one too large to hold."""
    shown, markup = [pl.DataFrame(schema=_SHOWN)], Markup()
    text_sizes, _ = package.shared_texts
    lines = columns = text_bytes = 0
    for chunk in package.chunks(part, b"row>"):
        _find_hidden_and_merged(chunk, markup)
        if b"c>" not in chunk:  # formatted rows with nothing in them
            continue
        cells = _cells(chunk)
        shared = cells.filter(type="s")["value"].cast(pl.Int64, strict=False).drop_nulls()
        text_bytes += int(text_sizes.gather(shared.clip(0, len(text_sizes) - 1)).sum())
        lines = max(lines, cells.select(pl.col("line").max()).item() or 0)
        columns = max(columns, (cells.select(pl.col("column").max()).item() or 0) + 1)
        require_within(text_bytes, MAX_UNPACKED_BYTES, "bytes of text")
        require_shape(lines, columns, MAX_SHEET_CELLS)
        cells = cells.drop_nulls(["line", "column"]).cast({"line": pl.Int32, "column": pl.Int32})
        cells = _with_runs(cells, package, may_be_inline=b"rPr" in chunk)
        shown += [_numbers_shown(cells, package), _rich_texts(cells, package, markup)]
        markup.frames += _style_marks(cells, package)
    for cell, text in package.comments(part):
        if found := re.match(r"([A-Z]{1,3})(\d{1,7})", cell):
            markup.marks.append((int(found[2]), _column_index(found[1]), "comment", text))
    return Survey(pl.concat(shown).unique(["line", "column"], keep="last"), markup)


def _find_hidden_and_merged(chunk: bytes, markup: Markup) -> None:
    for tag, attributes in _HIDDEN_ROW_OR_COLUMNS.findall(chunk) if re.search(_HIDDEN.encode(), chunk) else ():
        numbers = {name: int(n) for name, n in re.findall(rb"""\s(r|min|max)=["'](\d{1,7})""", attributes)}
        if tag == b"row" and b"r" in numbers:
            markup.marks.append((numbers[b"r"], None, "hidden_row", None))
        elif b"min" in numbers:
            hidden = range(numbers[b"min"] - 1, min(numbers.get(b"max", numbers[b"min"]), MAX_COLUMNS))
            markup.marks.extend((None, column, "hidden_column", None) for column in hidden)
        require_within(len(markup.marks), MAX_SHEET_CELLS // 10, "hidden rows and columns")
    markup.merged += [
        (int(top), _column_index(left.decode()), int(bottom), _column_index(right.decode()))
        for left, top, right, bottom in _MERGED.findall(chunk)
    ]


def _cells(chunk: bytes) -> pl.DataFrame:
    xml = pl.col("xml").str
    found = pl.DataFrame({"xml": [chunk.decode(errors="replace")]}).select(xml.extract_all(_CELL).explode())
    cells = found.drop_nulls().with_columns(
        column=xml.extract(r"""\sr=["']([A-Za-z]+)"""),
        line=xml.extract(r"""\sr=["'][A-Za-z]+(\d{1,15})""").cast(pl.Int64),
        type=xml.extract(r"""^[^>]*\st=["'](\w+)""").fill_null("n"),
        style=xml.extract(r"""^[^>]*\ss=["'](\d+)""").fill_null("0"),
        value=xml.extract(r"[<:]v>([^<]+)<"),
        formula=xml.contains(r"<(?:\w+:)?f[\s>/]"),
    )
    indexes = {letters: _column_index(letters) for letters in cells["column"].drop_nulls().unique()}
    return cells.with_columns(pl.col("column").replace_strict(indexes, default=None, return_dtype=pl.Int64))


def _with_runs(cells: pl.DataFrame, package: Package, *, may_be_inline: bool) -> pl.DataFrame:
    """Add `runs`, the XML of the text of each cell that mixes fonts."""
    _, rich = package.shared_texts
    runs = [pl.lit(None, pl.String)]
    if rich:
        runs.append(pl.when(type="s").then(pl.col("value").replace_strict(rich, default=None)))
    if may_be_inline:
        runs.append(pl.when(pl.col("xml").str.contains("rPr", literal=True)).then("xml"))
    return cells.with_columns(runs=pl.coalesce(runs))


def _numbers_shown(cells: pl.DataFrame, package: Package) -> pl.DataFrame:
    formats = {number: style.number_format for number, style in package.styles.items() if style.changes_number}
    number = pl.col("value").cast(pl.Float64, strict=False)
    # A formula whose result is empty text has the type "str"; one that was never calculated has none.
    uncalculated = pl.col("formula") & pl.col("value").is_null()
    styled = pl.col("style").is_in(list(formats)) & number.is_finite()
    differing = cells.filter((pl.col("type") == "n") & (uncalculated | styled | (number >= MOST_DIGITS)))
    distinct = differing.select("style", "value").unique()
    texts = [
        UNCALCULATED if value is None else as_shown(float(value), formats.get(style, ""), package.from_1904)
        for style, value in distinct.iter_rows()
    ]
    distinct = distinct.with_columns(text=pl.Series(texts, dtype=pl.String))
    return differing.join(distinct, on=("style", "value"), nulls_equal=True).select(_SHOWN.names())


def _rich_texts(cells: pl.DataFrame, package: Package, markup: Markup) -> pl.DataFrame:
    may_differ = pl.col("runs").str.contains("strike|vertAlign") | pl.col("style").is_in(list(package.styles))
    rich = cells.drop_nulls("runs").filter(may_differ).group_by("runs", "style").agg("line", "column")
    shown = []
    for xml, style, lines, columns in rich.iter_rows():
        if runs := text_runs(xml, package.styles.get(style, Style())):
            text, marks = seen_text(runs)
            shown += [(line, column, text) for line, column in zip(lines, columns, strict=True)]
            markup.marks += [
                (line, column, *mark) for line, column in zip(lines, columns, strict=True) for mark in marks
            ]
    return pl.DataFrame(shown, _SHOWN, orient="row")


def _style_marks(cells: pl.DataFrame, package: Package) -> list[pl.DataFrame]:
    marks = [(number, mark, None) for number, style in package.styles.items() for mark in style.marks]
    if not marks:
        return []
    by_style = pl.DataFrame(marks, dict.fromkeys(("style", "mark", "text"), pl.String), orient="row")
    return [cells.filter(pl.col("runs").is_null()).join(by_style, on="style").select(MARKS.names())]


def _column_index(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:6]))) - 1
