"""Read a file: find its table, pick out its rows, read each column and put the rows together."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import polars as pl

from ...errors import ShadbookError
from ...schemas.aliases import DATE_PARTS
from ...schemas.declaration import RecordType
from ...schemas.likelier_type import likelier_type_notes
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from .build_rows import ReadColumns, build_rows
from .cells.compare_units import compare_units
from .cells.date_checks import date_problems
from .cells.date_column import DateColumn, date_column
from .cells.dates import DateFormat
from .cells.number_habits import NumberHabits, detect_habits
from .cells.numbers import DecimalMarks, detect_decimal_marks
from .cells.read_cell import ColumnFormat, shortened
from .cells.read_column import ColumnValues, read_column
from .layout.data_rows import DataRows, find_data_rows
from .layout.extra_columns import extra_columns
from .layout.find_table import SourceTable, find_tables
from .layout.header import KnownHeaders
from .layout.marked_cells import MarkedCells
from .layout.missing_columns import require_columns
from .layout.reshape import ColumnText, LongTable, reshape
from .parsed_file import Origin, ParsedFile
from .scale_notes import scaled_amounts
from .shared_cells import stating_cells

_WORTH_THREADS = 50_000
_MOST_NAMES = 8


def read_records(
    data: bytes, name: str, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> ParsedFile:
    """Read a file, or refuse it. The result depends on the arguments alone; `name` is only for the refusal."""
    try:
        options.check(record_type)
        tables, other_sheets = find_tables(data, KnownHeaders(record_type, options, settings))
        del data
        if len(tables) > 1:
            raise ShadbookError(
                f"several sheets hold such records: {', '.join(table.grid.sheet or '' for table in tables)}. "
                "Name one with --sheet, or write a [[source]] rule for each."
            )
        require_columns(tables[0].mapping, tables[0].header, record_type)
        parsed = _read_table(tables[0], record_type, options, settings, today)
    except ShadbookError as error:
        raise ShadbookError(f"{name}: {error}") from None
    if other_sheets:
        note = f'Read the sheet "{parsed.sheet}", and not: {", ".join(other_sheets)}.'
        return replace(parsed, notes=(note, *parsed.notes))
    return parsed


def _read_table(
    table: SourceTable, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> ParsedFile:
    grid, mapping = table.grid, table.mapping
    data_rows, long_table = _rows_of_text(table, record_type, options)
    texts = {name: long_table.texts[name] for name in record_type.names if name in long_table.texts}
    origins = {name: _origin(table, name) for name in texts}
    usual_order = options.date_order or settings.get("project.date_order")
    date_format, marked = DateFormat(usual_order, today, grid.from_1904), MarkedCells(table, long_table)
    dates = None
    if "date" in origins:
        dates = date_column(table, long_table, marked.shows_no_year(), origins["date"].header or "", date_format)
        texts, origins = _with_dates(texts, origins, dates, record_type)
        date_format = dates.format
    decimals = _decimal_marks(table, texts, origins)
    columns = _read_fields(texts, origins, record_type, date_format, decimals, settings, len(long_table.lines))
    if dates:
        columns["date"] = _with_date_problems(columns["date"][0], dates, table, long_table), dates.texts
    scaled = scaled_amounts(table, data_rows.skipped, columns)
    rows, text, problems = build_rows(columns, marked, data_rows, scaled)
    others = [lines for lines in (long_table.filtered, grid.skipped) if lines is not None]
    skipped = pl.concat([data_rows.skipped, *others]).sort("source_line") if others else data_rows.skipped
    order = usual_order if date_format.order == "parts" else date_format.as_text()
    notes = (*grid.notes, *mapping.notes, *(dates.notes if dates else ()), *_column_notes(table, decimals))
    notes += (*marked.notes(), *_new_name_notes(rows, problems))
    lines, extra = data_rows.cells.select("line", *grid.columns), extra_columns(table)
    pages = dates.pages if dates else None
    stated = stating_cells(table, data_rows.cells, long_table.lines) if options.add_up else {}
    return ParsedFile(
        rows, text, problems, skipped, origins, grid.sheet, order, notes, grid.unread, lines, extra, pages, stated
    )


def _rows_of_text(table: SourceTable, record_type: RecordType, options: SourceOptions) -> tuple[DataRows, LongTable]:
    """The table's rows of data, before and after the source's rules are applied. A table with none is refused."""
    if not table.mapping.columns():
        raise ShadbookError(f"none of its columns is one of {record_type.name}'s. Name them with --map COLUMN=HEADER.")
    data_rows = find_data_rows(table)
    if data_rows.cells.is_empty():
        raise ShadbookError("it has a header but no rows of data.")
    long_table = reshape(table.grid, table.header, data_rows, table.mapping, record_type, options)
    if long_table.lines.is_empty():
        raise ShadbookError("keep and drop leave none of its rows. Check their values against the file.")
    return data_rows, long_table


def _with_date_problems(
    values: ColumnValues, dates: DateColumn, table: SourceTable, long_table: LongTable
) -> ColumnValues:
    across = date_problems(values.value, dates.texts.written, table, long_table, dates.format.today)
    return replace(values, problems=pl.concat([values.problems, *dates.problems, *across]))


def _with_dates(
    texts: dict[str, list[ColumnText]], origins: dict[str, Origin], dates: DateColumn, record_type: RecordType
) -> tuple[dict[str, list[ColumnText]], dict[str, Origin]]:
    """Put in the prepared dates. A gauge with no column of times takes them from its dates."""
    texts = texts | {"date": [dates.texts]}
    if dates.times is None or not record_type.gauge or "time" in texts:
        return texts, origins
    return texts | {"time": [ColumnText(dates.times, dates.times, None)]}, origins | {"time": origins["date"]}


def _decimal_marks(table: SourceTable, texts: dict[str, list[ColumnText]], origins: dict[str, Origin]) -> DecimalMarks:
    names = [name for name in texts if table.record_type[name].numeric and origins[name].header]
    numbers = (text.resolved for name in names for text in texts[name])
    return detect_decimal_marks(
        numbers if table.grid.may_hold_commas else (), table.grid.separator, table.options.decimal
    )


def _read_fields(
    texts: dict[str, list[ColumnText]],
    origins: dict[str, Origin],
    record_type: RecordType,
    date_format: DateFormat,
    decimals: DecimalMarks,
    settings: Settings,
    height: int,
) -> ReadColumns:
    def habits(name: str, text: ColumnText) -> NumberHabits:
        if not record_type[name].numeric or origins[name].header is None:
            return NumberHabits()
        return detect_habits(text.resolved, text.unit, decimal_comma=decimals.comma)

    def read(name: str) -> tuple[ColumnValues, ColumnText]:
        is_fixed = origins[name].header is None
        marks = DecimalMarks() if is_fixed else decimals
        formats = [
            ColumnFormat(record_type[name], record_type, text.unit, date_format, marks, settings, habits(name, text))
            for text in texts[name]
        ]
        values, text = _read_field(texts[name], formats)
        if is_fixed and len(values.problems):
            # A last column such as Age 7+ is the file's own doing, so its rows are held and the rest load.
            _require_readable(values.problems.filter(~pl.col("text").str.contains(r"^\d+\+$")))
        return values, text

    if height <= _WORTH_THREADS:
        return {name: read(name) for name in texts}
    with ThreadPoolExecutor(min(4, pl.thread_pool_size())) as pool:
        return dict(zip(texts, pool.map(read, texts), strict=True))


def _read_field(texts: list[ColumnText], formats: list[ColumnFormat]) -> tuple[ColumnValues, ColumnText]:
    """Read a field's first column, and compare with it any others that give the field in other units."""
    values, text = read_column(texts[0].resolved, formats[0]), texts[0]
    for other, column_format in zip(texts[1:], formats[1:], strict=True):
        values, text = compare_units(
            (values, text, formats[0]), (read_column(other.resolved, column_format), other, column_format)
        )
    return values, text


def _column_notes(table: SourceTable, decimals: DecimalMarks) -> list[str]:
    notes = []
    if decimals.comma and not table.options.decimal:
        notes.append("Numbers were read with a decimal comma: 12,5 is twelve and a half.")
    if unused := table.mapping.unused:
        labels = (shortened(heading.label) or f"column {int(heading.key) + 1}" for heading in unused)
        notes.append(f"Columns not used: {', '.join(labels)}.")
        notes += likelier_type_notes(table.record_type, [heading.label for heading in unused])
    return notes


def _new_name_notes(rows: pl.DataFrame, problems: pl.DataFrame) -> list[str]:
    """A new name has one warning, which is not shown if its row is held, so the summary names them too."""
    notes = []
    for found in problems.filter(rule="new_name").partition_by("field") if len(problems) else ():
        field = found["field"][0]
        names = rows[field].gather(found["row"]).sort().to_list()
        more = f" and {len(names) - _MOST_NAMES} more" if len(names) > _MOST_NAMES else ""
        notes.append(f"New to this project as {field}: {', '.join(map(shortened, names[:_MOST_NAMES]))}{more}.")
    return notes


def _origin(table: SourceTable, name: str) -> Origin:
    names = [name] if table.mapping.entries[0][name] else DATE_PARTS
    sources = [entry[field_name][0] for entry in table.mapping.entries for field_name in names]
    labels = dict.fromkeys(
        heading.label or f"column {int(heading.key) + 1}" for source in sources for heading in source.headings
    )
    columns = dict.fromkeys(heading.key for source in sources for heading in source.headings)
    return Origin(", ".join(labels) or None, sources[0].unit, tuple(columns))


def _require_readable(problems: pl.DataFrame) -> None:
    """One mistyped option should not send a whole file to quarantine."""
    errors = problems.filter(severity="error")
    if len(errors):
        remedy = " If it is right, give it a table in shadbook.toml." if errors["rule"][0] == "near_miss" else ""
        raise ShadbookError(f"the value set for every row cannot be used: {errors['message'][0]}{remedy}")
