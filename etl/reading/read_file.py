"""The whole way from a file's bytes to its rows."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import date

import polars as pl

from ...errors import ShadbookError
from ...schemas.aliases import DATE_PARTS
from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from .build_rows import assembled
from .cells.compare_units import cross_checked
from .cells.date_column import date_column
from .cells.dates import Calendar
from .cells.numbers import Decimals, decimals_of
from .cells.read_cell import ColumnForm, shortened
from .cells.read_column import Values, read_column
from .layout.data_rows import find_body
from .layout.find_table import Table, tables_in
from .layout.header import Expected
from .layout.missing_columns import require_fit
from .layout.reshape import Texts, reshape
from .parsed_file import Origin, ParsedFile

_WORTH_THREADS = 50_000


def read_records(
    data: bytes, name: str, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> ParsedFile:
    """Read a file, or refuse it. The result depends on the arguments alone; `name` is only for the refusal."""
    try:
        options.check(record_type)
        tables, other_sheets = tables_in(data, Expected(record_type, options))
        del data
        if len(tables) > 1:
            raise ShadbookError(
                f"several sheets hold such records: {', '.join(each.grid.sheet or '' for each in tables)}. "
                "Name one with --sheet, or write a [[source]] rule for each."
            )
        require_fit(tables[0].binding, tables[0].header, record_type)
        reading = _read_table(tables[0], record_type, options, settings, today)
    except ShadbookError as error:
        raise ShadbookError(f"{name}: {error}") from None
    if other_sheets:
        note = f'Read the sheet "{reading.sheet}", and not: {", ".join(other_sheets)}.'
        return replace(reading, notes=(note, *reading.notes))
    return reading


def _read_table(
    table: Table, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> ParsedFile:
    grid, binding = table.grid, table.binding
    if not binding.columns():
        raise ShadbookError(f"none of its columns is one of {record_type.name}'s. Name them with --map COLUMN=HEADER.")
    body = find_body(table)
    if body.cells.is_empty():
        raise ShadbookError("it has a header but no rows of data.")
    long = reshape(grid, table.header, body, binding, record_type, options)
    if long.lines.is_empty():
        raise ShadbookError("keep and drop leave none of its rows. Check their values against the file.")
    texts = {each.name: long.texts[each.name] for each in record_type.fields if each.name in long.texts}
    origins = {name: _origin(table, name) for name in texts}
    notes = [*grid.notes, *binding.notes]
    order = options.date_order or settings.get("project.date_order")
    calendar = Calendar(order, today, grid.from_1904)
    if "date" in texts:
        header = origins["date"].header or ""
        dates = date_column(long, grid, header, options.date_order, order, year_is_enough="year" in record_type)
        texts["date"], calendar = [dates.texts], replace(calendar, order=dates.order)
        order = order if dates.order == "parts" else dates.order
        notes += dates.notes
        if dates.times is not None and record_type.gauge and "time" not in texts:
            texts["time"], origins["time"] = [Texts(dates.times, dates.times, None)], origins["date"]
    numbers = (
        each.meant
        for name, feeds in texts.items()
        for each in feeds
        if record_type[name].numeric and origins[name].header
    )
    decimals = decimals_of(numbers if grid.may_hold_commas else (), grid.separator, options.decimal)
    if decimals.comma and not options.decimal:
        notes.append("Numbers were read with a decimal comma: 12,5 is twelve and a half.")

    def read(name: str) -> tuple[Values, Texts]:
        own = decimals if origins[name].header else Decimals()
        forms = [ColumnForm(record_type[name], record_type, each.unit, calendar, own, settings) for each in texts[name]]
        values, first = read_column(texts[name][0].meant, forms[0]), texts[name][0]
        for other, form in zip(texts[name][1:], forms[1:], strict=True):
            values, first = cross_checked((values, first, forms[0]), (read_column(other.meant, form), other, form))
        if origins[name].header is None and len(values.problems):
            _require_readable(values.problems)
        return values, first

    if len(long.lines) > _WORTH_THREADS:
        with ThreadPoolExecutor(min(4, pl.thread_pool_size())) as pool:
            columns = dict(zip(texts, pool.map(read, texts), strict=True))
    else:
        columns = {name: read(name) for name in texts}
    rows, text, problems = assembled(columns, long, body, record_type, options)
    if binding.unused:
        labels = (shortened(heading.label) or f"column {int(heading.key) + 1}" for heading in binding.unused)
        notes.append(f"Columns not used: {', '.join(labels)}.")
    skipped = body.skipped if long.filtered is None else pl.concat([body.skipped, long.filtered]).sort("source_line")
    return ParsedFile(rows, text, problems, skipped, origins, grid.sheet, order, tuple(notes), grid.unread)


def _origin(table: Table, name: str) -> Origin:
    names = [name] if table.binding.parts[0][name] else DATE_PARTS
    feeds = [part[each][0] for part in table.binding.parts for each in names]
    labels = dict.fromkeys(h.label or f"column {int(h.key) + 1}" for feed in feeds for h in feed.headings)
    return Origin(", ".join(labels) or None, feeds[0].unit)


def _require_readable(problems: pl.DataFrame) -> None:
    """One mistyped option should not send a whole file to quarantine."""
    errors = problems.filter(severity="error")
    if len(errors):
        remedy = " If it is right, give it a table in shadbook.toml." if errors["rule"][0] == "near_miss" else ""
        raise ShadbookError(f"the value set for every row cannot be used: {errors['message'][0]}{remedy}")
