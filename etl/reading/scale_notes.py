"""Hold the amounts that a title, header or footnote says are in thousands."""

import re
from collections.abc import Iterator

import polars as pl

from ...schemas.aliases import normalise, units_like
from ...schemas.declaration import Field
from ...schemas.units import UNITS
from .build_rows import ReadColumns
from .cells.read_cell import shortened
from .cells.read_column import problems_at
from .layout.find_table import SourceTable
from .layout.skipped_lines import NOTE_REASONS
from .layout.table_titles import sheet_titles

_MULTIPLE = r"(?:hundred|thousand|million)"
_SCALE = re.compile(
    rf"(?i)(?:(?:\bin |[(\[,:] ?|^\W*){_MULTIPLE}s\b|(?:\bin |[(\[] ?)(?P<singular>{_MULTIPLE}|1,?000)(?= [a-z])"
    r"|(?:\bx|×|\btimes|\bmultiply by) ?1,?000(?:,?000)?(?![\d,])|(?<![\d,.])(?:1,?)?000['’]?s\b|(?<!\d)['’]000\b"
    r"|\(000(?: omitted)?\b)(?P<of> of)?(?: (?:metric )?(?P<what>[a-z]+))?"
)
_FISH = ("fish", "shad", "individuals", "numbers")
_MARK = re.compile(r"\s*([*†‡¹²³]+)")
_MOST_NOTES = 1000


def scaled_amounts(table: SourceTable, skipped: pl.DataFrame, columns: ReadColumns) -> list[pl.DataFrame]:
    """The `PROBLEMS` of every amount that such a note may be about."""
    scales = [scale for note in _notes(table, skipped) for scale in _SCALE.finditer(note)]
    problems = []
    for name, (values, text) in columns.items():
        field, keys = table.record_type[name], table.mapping.columns(name)
        if not field.numeric or not keys or (text.unit and UNITS[text.unit].multiple):
            continue
        headers = (heading.label for heading in table.header.headings if heading.key in keys)
        own = [scale for header in headers for scale in _SCALE.finditer(header)]
        if note := next((scale.string for scale in (*own, *scales) if _is_about(table, field, scale)), None):
            rows = ((values.value != 0) & _is_marked(table, field, note, text.written)).arg_true()
            problems.append(problems_at(rows, name, text.written, "scaled_amount", _fault(field, note), "error"))
    return problems


def _notes(table: SourceTable, skipped: pl.DataFrame) -> Iterator[str]:
    yield from sheet_titles(table)
    lines = skipped.filter(pl.col("reason").is_in(NOTE_REASONS))["text"].head(_MOST_NOTES)
    yield from (" ".join(text[:1000].split()) for text in lines)


def _is_about(table: SourceTable, field: Field, scale: re.Match[str]) -> bool:
    """Thousands of pounds are about weights, and "Value in thousands" is about the column Value."""
    what, is_amount = normalise(scale["what"] or ""), field.catch or field.additive
    if any(what in units_like(unit) for unit in UNITS) and what != "in":
        return bool(field.unit) and what in units_like(field.unit or "") and (is_amount or not field.length_of)
    if what in _FISH:
        return is_amount and not field.unit
    if what and (scale["of"] or scale["singular"]):  # thousands of dollars, in 1,000 hauls
        return False
    clause = normalise(re.split(r"[.;]", scale.string[: scale.start()])[-1])
    named = [
        heading
        for heading in table.header.headings
        if len(label := normalise(heading.label)) > 2 and clause.removesuffix("s").endswith(label.removesuffix("s"))
    ]
    return is_amount and not (named and all(heading in table.mapping.unused for heading in named))


def _is_marked(table: SourceTable, field: Field, note: str, texts: pl.Series) -> pl.Series | bool:
    """A footnote is about the headers or cells that have its mark, if any do."""
    if not (found := _MARK.match(note)):
        return True
    marked = {heading.key for heading in table.header.headings if found[1] in heading.label}
    if marked & set(table.mapping.columns(field.name)):
        return True
    in_cells = texts.str.contains(found[1], literal=True)
    return in_cells if marked or in_cells.any() else True


def _fault(field: Field, note: str) -> str:
    units = (
        [code for code in dict.fromkeys(units_like(field.unit).values()) if UNITS[code].multiple] if field.unit else []
    )
    remedies = "".join(f"For {UNITS[code].label}, map the column as {field.stem}_{code}. " for code in units)
    return (
        f'may not be the whole amount, as the file says "{shortened(note)}". {remedies}'
        f"{'Otherwise write' if units else 'Write'} the amounts in full, or accept them if they are."
    )
