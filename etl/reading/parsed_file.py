"""What reading a file gives."""

from dataclasses import dataclass, field

import polars as pl


@dataclass(frozen=True)
class Origin:
    """Where a field's text came from: a header (None for --set), and the code of the unit that it was written in.

    `columns` are those of the grid that gave it.
    """

    header: str | None
    unit: str | None = None
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class ParsedFile:
    """Every line below or above the header is either in `rows` or in `skipped`.

    rows: `row_schema`, in stored units and codes. Blank and unreadable cells are null; no default is filled in.
    text: the same rows, with a column of text as written for each field that the file or the options give.
    problems: `PROBLEMS`, for cells that are unreadable or doubtful. `field` is null where the whole row is at fault.
        A message is a whole sentence without file or line: `female_lb "1O5" is not a number. Did you mean 105?`
    skipped: `SKIPPED`, the lines that are certainly not data.
    date_order: how the file's dates were read, for `read_values`: their order, and after a space any `date_format`.
    notes: sentences for the summary, such as the columns that we do not know.
    unread: the workbook's other sheets, where this one was asked for by name.
    lines: every cell of each `line` of data as written, in the grid's columns.
    extra_columns: the header of each of those columns that gives no field and is not ignored.
    page_dates: where dates were completed from the line above, what `follow_corrected_dates` needs to do so again.
    stating_cells: with `add_up`, by field, a name for the cell that gives each row its value. Rows may share one.
    """

    rows: pl.DataFrame
    text: pl.DataFrame
    problems: pl.DataFrame
    skipped: pl.DataFrame
    origins: dict[str, Origin]
    sheet: str | None = None
    date_order: str = "mdy"
    notes: tuple[str, ...] = ()
    unread: tuple[str, ...] = ()
    lines: pl.DataFrame = field(default_factory=pl.DataFrame)
    extra_columns: dict[str, str] = field(default_factory=dict)
    page_dates: pl.DataFrame | None = None
    stating_cells: dict[str, pl.Series] = field(default_factory=dict)
