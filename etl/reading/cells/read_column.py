"""A column of text to typed values in stored units and codes.

Polars takes the ordinary cells. Each distinct other text is read once by `read_cell`, which can read any cell.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

import polars as pl

from ....schemas.columns import DTYPES, PROBLEMS
from ....schemas.declaration import Field, RecordType
from ....schemas.settings import Settings
from ....schemas.units import conversion
from ..formats.grid import distinct_texts
from .dates import DateFormat, plain_dates
from .markers import Cell
from .numbers import DecimalMarks, plain_numbers
from .read_cell import ColumnFormat, read_cell, shortened

FEW = 40  # texts that cost less to read one by one than a Polars query does
_NO_PROBLEMS = pl.DataFrame(schema=PROBLEMS)
_CELL_PROBLEMS = pl.Schema(
    [(name, pl.String()) for name in ("text", "rule", "message", "suggestion", "severity")]
    + [("fished", pl.Boolean()), ("illegible", pl.Boolean())]
)
_ORDINARY_TEXT = r"^[0-9A-Za-z][ -~]*[!-~]$|^[0-9A-Za-z]$"
_MAYBE_A_MARKER = (
    r"(?i)[?\[]|\.0$|^[0-9][0-9.,]*e|^[0-9]+-[a-z]{3}$|^(?:n.{1,3}|do\.?|ditto\.?|illeg.*|unreadable|err:.*)$"
)


@dataclass(frozen=True)
class ColumnValues:
    """A column once read. `not_fished` and `illegible` are the numbers of the rows that say so."""

    value: pl.Series
    problems: pl.DataFrame
    not_fished: pl.Series | None = None
    illegible: pl.Series | None = None


def read_values(
    texts: pl.Series,
    field: Field,
    record_type: RecordType,
    unit: str | None,
    date_order: str,
    settings: Settings,
    today: date,
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """Read texts as a file's cells would be read: their value, fished and illegible; and their `PROBLEMS`."""
    column_format = ColumnFormat(
        field, record_type, unit or field.unit, DateFormat.from_text(date_order, today), DecimalMarks(), settings
    )
    read = read_column(texts.cast(pl.String), column_format)
    fished, illegible = ~row_mask(len(texts), read.not_fished), row_mask(len(texts), read.illegible)
    return pl.DataFrame({"value": read.value, "fished": fished, "illegible": illegible}), read.problems


def row_mask(height: int, *rows: pl.Series | None) -> pl.Series:
    """True at the given row numbers."""
    mask = pl.Series([False]).new_from_index(0, height)
    for numbers in rows:
        mask = mask if numbers is None else mask.scatter(numbers, True)
    return mask


def problems_at(
    rows: pl.Series, field: str, texts: pl.Series, rule: str, fault: str | pl.Series, severity: str
) -> pl.DataFrame:
    """`PROBLEMS` for these rows of a column. `fault` ends the sentence that starts with the field and its text."""
    if rows.is_empty():
        return _NO_PROBLEMS
    return pl.DataFrame({"row": rows.cast(pl.Int32), "text": texts.gather(rows)}).select(
        "row",
        field=pl.lit(field),
        text="text",
        rule=pl.lit(rule),
        message=pl.format(f'{field} "{{}}" {{}}', pl.col("text").fill_null("").str.strip_chars(), pl.lit(fault)),
        suggestion=pl.lit(None, pl.String),
        severity=pl.lit(severity),
    )


def read_column(texts: pl.Series, column_format: ColumnFormat) -> ColumnValues:
    if len(texts) <= FEW:
        listed = texts.to_list()
        cells = {text: Cell() if text is None else read_cell(text, column_format) for text in set(listed)}
        value, odd = _series([cells[text] for text in listed], column_format), None
    else:
        value, odd, cells = _read_many(texts, column_format)
    flagged = {text: cell for text, cell in cells.items() if cell.rule or not cell.fished}
    value = _as_stored(value, column_format)
    return _with_problems(value, texts, odd, flagged, column_format) if flagged else ColumnValues(value, _NO_PROBLEMS)


def _read_many(texts: pl.Series, column_format: ColumnFormat) -> tuple[pl.Series, pl.Series | None, dict[str, Cell]]:
    """The values; where known, the rows that were not ordinary; and the texts that were read one by one."""
    has_usual_dates = column_format.field.data_type == "date" and not column_format.date_format.pattern
    if column_format.field.numeric or (has_usual_dates and not plain_dates(texts.head(FEW)).is_null().all()):
        value = (
            plain_numbers(texts, column_format.field, column_format.decimals)
            if column_format.field.numeric
            else plain_dates(texts)
        )
        if value.null_count() == texts.null_count():
            return value, None, {}
        odd = (value.is_null() & texts.is_not_null()).arg_true()
        others = texts.gather(odd)
        cells = {text: read_cell(text, column_format) for text in others.unique().to_list()}
        return (
            value.scatter(odd, _looked_up(others, list(cells), _series(list(cells.values()), column_format))),
            odd,
            cells,
        )
    distinct = distinct_texts(texts).drop_nulls()
    plain = _plain(distinct, column_format)
    odd = plain.is_null().arg_true()
    cells = {text: read_cell(text, column_format) for text in distinct.gather(odd).to_list()}
    if plain.dtype == pl.String and all(cell.value == text for text, cell in cells.items()):
        return texts, None, cells
    plain = plain.scatter(odd, _series(list(cells.values()), column_format)) if cells else plain
    return _looked_up(texts, distinct, plain), None, cells


def _plain(distinct: pl.Series, column_format: ColumnFormat) -> pl.Series:
    if len(distinct) > FEW and column_format.field.data_type in ("id", "text"):
        text = pl.col("text")
        ordinary = text.str.contains(_ORDINARY_TEXT) & ~text.str.contains(_MAYBE_A_MARKER)
        return distinct.to_frame("text").select(pl.when(ordinary).then(text)).to_series()
    return pl.Series([None], dtype=DTYPES[column_format.field.data_type]).new_from_index(0, len(distinct))


def _looked_up(texts: pl.Series, keys: pl.Series | list[str], values: pl.Series) -> pl.Series:
    return values.gather(texts.cast(pl.Enum(keys)).to_physical())


def _series(cells: Sequence[Cell], column_format: ColumnFormat) -> pl.Series:
    dtype = pl.Float64 if column_format.field.numeric else DTYPES[column_format.field.data_type]
    return pl.Series([cell.value for cell in cells], dtype=dtype)


def _as_stored(value: pl.Series, column_format: ColumnFormat) -> pl.Series:
    if not column_format.field.numeric:
        return value
    if column_format.unit and column_format.field.unit and column_format.unit != column_format.field.unit:
        factor, offset = conversion(column_format.unit, column_format.field.unit)
        exact = (pl.first() * factor + offset).round(9)  # so that 45.1 cm is 451 mm exactly
        value = value.to_frame().select(exact).to_series()
    return value.cast(pl.Int64) if column_format.field.data_type == "integer" else value + 0.0  # -0.0 becomes 0.0


def _with_problems(
    value: pl.Series, texts: pl.Series, odd: pl.Series | None, cells: dict[str, Cell], column_format: ColumnFormat
) -> ColumnValues:
    remarks = pl.DataFrame(
        [
            (
                text,
                cell.rule,
                f'{column_format.label} "{shortened(text)}" {cell.message}',
                cell.suggestion,
                cell.severity,
                cell.fished,
                cell.illegible,
            )
            for text, cell in cells.items()
        ],
        _CELL_PROBLEMS,
        orient="row",
    )
    rows = texts.is_in(list(cells)).arg_true() if odd is None else odd.filter(texts.gather(odd).is_in(list(cells)))
    found = remarks[texts.gather(rows).cast(pl.Enum(list(cells))).to_physical()]
    found = found.with_columns(row=rows.cast(pl.Int32), field=pl.lit(column_format.field.name))
    return ColumnValues(
        value,
        found.filter(pl.col("rule").is_not_null()).select(PROBLEMS.names()),
        rows.filter(~found["fished"]) if any(not cell.fished for cell in cells.values()) else None,
        rows.filter(found["illegible"]) if any(cell.illegible for cell in cells.values()) else None,
    )
