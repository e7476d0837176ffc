"""Fixed-width text to cells: cut at stated widths, or at the gaps that run down from the header."""

import re
from itertools import accumulate, pairwise

import polars as pl

from .grid import HEAD_LINES, Grid, cells_from_rows
from .size_limits import require_shape
from .text import SEPARATORS, HeaderScore, head_lines, require_short_lines

_CANDIDATES = 60
_MAX_HEADER_CHARACTERS = 2_000
_WIDE_GAP = re.compile(" {2,}")
_FIGURES = re.compile(r"[-+]?[\d\s.,:/-]*\d")
_MISALIGNED = "The line does not keep to the columns of the others. Line it up, or state the columns with widths."
_HAS_TAB = "The line has a tab, so its columns cannot be counted. Replace the tab with spaces."


def read_fixed_width(data: bytes, widths: list[int], header_row: int | None, header_score: HeaderScore) -> Grid:
    """Text past the last width is one more column. With no header, the columns are named "column 1" and so on."""
    lines = _lines(data, len(widths))
    cells = lines.select("line", *_cut([0, *accumulate(widths)]))
    if cells[cells.columns[-1]].is_null().all():
        cells = cells.drop(cells.columns[-1])
    problems = _problems(lines.filter(pl.col("text").str.contains(r"\t.*\S")), _HAS_TAB)
    if header_row or _has_header(cells, header_score):
        return _checked(Grid(cells, problems=problems))
    names = [f"column {number}" for number in range(1, len(widths) + 1)]
    cells = pl.concat([cells_from_rows([0], [names], cells.width - 1), cells])
    note = 'It has no header, so its columns are "column 1" and so on. If it has one, use --option header_row=N.'
    return _checked(Grid(cells, header_line=0, notes=(note,), problems=problems))


def read_aligned(data: bytes, header_score: HeaderScore) -> Grid | None:
    """The cells of text whose columns are lined up with spaces under a header, or None for any other text."""
    header = _spaced_header(head_lines(data), header_score)
    if not header:
        return None
    header_line, header_text = header
    lines, text = _lines(data, len(header_text.split())), pl.col("text")
    rows = lines.filter(pl.col("line") > header_line, text.str.contains(r"\d"))["text"]
    gaps = _gaps(header_text, rows, header_score) if len(rows) else []
    if not gaps:
        return None
    crosses = pl.any_horizontal(*(_is_filled(text, gap) for gap in gaps), text.str.contains(r"\t.*\S"))
    misaligned = lines.filter(crosses)
    if misaligned["text"].is_in(rows.implode()).sum() * 2 > len(rows):
        return None
    # A line that crosses a gap may be a title or a note, which must stay whole to be known as one.
    pieces = text.str.strip_chars().str.replace_all(r"\s{2,}", "\t").str.splitn("\t", len(gaps) + 1)
    loose = misaligned.select("line", pieces.struct.rename_fields([str(i) for i in range(len(gaps) + 1)]))
    cells = pl.concat([lines.filter(~crosses).select("line", *_cut([0, *gaps])), loose.unnest("text")]).sort("line")
    longest = rows.to_frame().select(text.str.len_chars().max()).item()
    widths = ", ".join(str(end - start) for start, end in pairwise([0, *gaps, longest]))
    note = f"It was read as fixed-width text, with widths {widths}. To change that, use --option widths=N,N."
    return _checked(Grid(cells, notes=(note,), problems=_problems(misaligned, _MISALIGNED)))


def _lines(data: bytes, columns: int) -> pl.DataFrame:
    require_short_lines(data)
    require_shape(data.count(b"\n"), columns)
    lines = pl.read_lines(data, name="text", row_index_name="line", row_index_offset=1)
    # A printed report starts each page with a form feed, which takes up no room.
    return lines.select(pl.col("line").cast(pl.Int32), pl.col("text").str.strip_chars_start("\f"))


def _cut(starts: list[int]) -> list[pl.Expr]:
    """A cell from each start to the next, and from the last to the end of the line."""
    lengths = [*(end - start for start, end in pairwise(starts)), None]
    return [
        pl.col("text").str.slice(start, length).str.strip_chars().replace("", None).alias(str(i))
        for i, (start, length) in enumerate(zip(starts, lengths, strict=True))
    ]


def _checked(grid: Grid) -> Grid:
    grid.require_short_cells()
    return grid


def _problems(lines: pl.DataFrame, message: str) -> pl.DataFrame | None:
    problems = lines.select("line", rule=pl.lit("ragged_row"), message=pl.lit(message), severity=pl.lit("error"))
    return problems if len(lines) else None


def _has_header(cells: pl.DataFrame, header_score: HeaderScore) -> bool:
    """Whether a line has known headers, or the first has no figures."""
    rows = [[cell or "" for cell in row] for row in cells.drop("line").head(HEAD_LINES).rows() if any(row)]
    has_figures = [any(map(_FIGURES.fullmatch, row)) for row in rows[:_CANDIDATES]]
    known = (header_score(row) >= (6 if figures else 2) for row, figures in zip(rows, has_figures, strict=False))
    return any(known) or not any(has_figures[:1])


def _spaced_header(head: list[str], header_score: HeaderScore) -> tuple[int, str] | None:
    """The line that is a header only if spaces part its columns, with its number."""
    lines = [(number, line.lstrip("\f")) for number, line in enumerate(head, 1) if line.strip()][:_CANDIDATES]
    marks = [mark for mark in SEPARATORS if any(mark in line for _, line in lines)]
    if any(header_score(line.replace('"', "").split(mark)) for _, line in lines for mark in marks or ","):
        return None
    scores = {
        (number, line): max(header_score(line.split()), header_score(_WIDE_GAP.split(line)))
        for number, line in lines
        if len(line) <= _MAX_HEADER_CHARACTERS and not any(mark in line for mark in marks)
    }
    # Of two lines with the same known words, a title is the one without wide gaps.
    best = max(scores, key=lambda key: scores[key] * (1 + bool(_WIDE_GAP.search(key[1].strip()))), default=None)
    if best and scores[best] >= 2:
        return best
    first = next((key for key in scores if _WIDE_GAP.search(key[1].strip())), None)
    return None if marks or not first or any(word[0].isdigit() for word in first[1].split()) else first


def _is_filled(text: pl.Expr, position: int) -> pl.Expr:
    return ~text.str.slice(position, 1).is_in(["", " "])


def _gaps(header: str, rows: pl.Series, header_score: HeaderScore) -> list[int]:
    """Where to cut: between two words of the header, at a position that is blank in nearly all the rows."""
    words = list(re.finditer(r"\S+", header))
    tests = (_is_filled(pl.col("text"), position).mean().alias(str(position)) for position in range(len(header)))
    filled = rows.to_frame().select(tests).row(0)
    gaps: list[int] = []
    for left, right in pairwise(words):
        gap = _emptiest(filled, range(left.end(), right.start()))
        start = gaps[-1] if gaps else 0
        if right.start() - left.end() > 1:
            gaps.append(gap)
        elif filled[gap] < 0.5 and not header_score([header[start : right.end()]]):
            # One space may be inside a header such as Net No. It parts two columns only if each has cells.
            beyond = rows.str.slice(gap, right.end() - gap + 1).str.contains(r"\S").any()
            gaps += [gap] if any(filled[start:gap]) and beyond else []
    return gaps


def _emptiest(filled: tuple[float, ...], positions: range) -> int:
    """The middle of the longest run of positions that the fewest rows fill."""
    least = min(filled[position] for position in positions)
    runs = re.finditer("x+", "".join("x" if filled[position] == least else " " for position in positions))
    longest = max(runs, key=lambda run: len(run[0]))
    return positions[(longest.start() + longest.end() - 1) // 2]
