"""Tell a file's format from its bytes, and get its cells."""

import json
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import polars as pl

from ....errors import ShadbookError
from ....schemas.source_options import SourceOptions
from .encoding import to_utf8
from .grid import Grid, cells_from_rows
from .size_limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES, require_shape, require_within
from .text import read_delimited

_WORKBOOKS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_NOT_TABLES = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "a compressed file",
    rb"SQLite format|.{4}Standard (Jet|ACE)|.{8}DUCK\W": "a database",
    rb"\{\\rtf": "a document",
    rb"(?i)\s*<(!doctype|html|\?xml|table|head|meta|body)": "a web page or XML",
}
_JSON = re.compile(rb'\s*(\[\s*[\[{\]]|\{\s*["}])')
_CONTENT = re.compile(rb"\S")


def sheet_names(data: bytes, options: SourceOptions) -> list[str]:
    """A file's visible sheets or tables, in order. A format that holds just one table has none."""
    if not data.startswith(_WORKBOOKS):
        return []
    from .workbooks import read_workbook

    return [grid.sheet or "" for grid in read_workbook(data, None) if not grid.hidden]


def read_grids(data: bytes, options: SourceOptions, header_score: Callable[[Sequence[str]], int]) -> list[Grid]:
    require_within(len(data), MAX_FILE_BYTES, "bytes")
    if data.startswith(_WORKBOOKS):
        from .workbooks import read_workbook

        return read_workbook(data, options.sheet)
    if options.sheet:
        raise ShadbookError(f'it is not a workbook, so it has no sheet "{options.sheet}". Leave the sheet out.')
    if data.startswith(b"PAR1") and b"\0" in data[:200]:
        from .parquet import read_parquet

        return [_named_columns(*read_parquet(data))]
    _refuse_other_formats(data)
    text, notes = to_utf8(data, options.encoding)
    _refuse_other_formats(text)
    if not _CONTENT.search(text):
        raise ShadbookError("it is empty. Export it again.")
    grid = _json(text) if _JSON.match(text) else read_delimited(text, options.separator, header_score)
    return [replace(grid, notes=notes)]


def _refuse_other_formats(data: bytes) -> None:
    for start, what in _NOT_TABLES.items():
        if re.match(start, data[:200]):
            raise ShadbookError(f"it is {what}, not a table. Save its table as CSV or xlsx.")


def _named_columns(names: list[str], records: pl.DataFrame) -> Grid:
    """Records are numbered from 1, so their names are put on a line 0."""
    grid = Grid(pl.concat([cells_from_rows([0], [names], len(names)), records]), header_line=0)
    grid.require_short_cells()
    return grid


def _json(data: bytes) -> Grid:
    """A list of records, an object that holds one such list, or a record on each line. Numbers stay as written."""
    require_within(len(data), MAX_UNPACKED_BYTES // 5, "bytes of JSON", "Save it as CSV or Parquet.")
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_record)
    text, position, found = data.decode(), 0, []
    try:
        while start := re.compile(r"\S").search(text, position):
            value, position = decoder.raw_decode(text, start.start())
            found.append(value)
    except json.JSONDecodeError as error:
        raise ShadbookError(f"line {error.lineno} is not valid JSON ({error.msg}). Export it again.") from None
    except RecursionError:
        found = []
    records = _records_in(found[0]) if len(found) == 1 else found
    if not records or not all(isinstance(record, dict) for record in records) or not any(records):
        raise ShadbookError('it is JSON but not a list of records like [{"date": "1985-04-23", ...}, ...].')
    names = list(dict.fromkeys(name for record in records for name in record))
    require_shape(len(records), len(names), MAX_UNPACKED_BYTES // 10)
    rows = [[_json_text(record.get(name)) for name in names] for record in records]
    return _named_columns(
        [_json_text(name) for name in names], cells_from_rows(range(1, len(rows) + 1), rows, len(names))
    )


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        names = [name for name, _ in pairs]
        raise ShadbookError(f'a record gives "{max(record, key=names.count)}" twice. Keep one.')
    return record


def _records_in(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    lists = [value for value in document.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    return lists[0] if len(lists) == 1 else [] if lists else [document]


def _json_text(value: Any) -> str:
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if text.isascii() else text.encode(errors="replace").decode()  # JSON can spell half a character
