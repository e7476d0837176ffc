"""dBase and FoxPro tables (dbf) to cells.

dbfread gives the fields, the code page, binary values and memos. Most fields are stored as text, and those are cut from
the records here, as written: dbfread would stop at one impossible date, and read an overflow (****) as a blank.
"""

import re
import tempfile
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl
from dbfread import DBF, FieldParser
from dbfread.codepages import codepages
from dbfread.memo import open_memofile

from .....errors import ShadbookError
from ..grid import Grid
from ..number_formats import without_midnights
from ..records import grid_of_records, refusing_damage
from ..size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within

_DAMAGED = "it is a damaged dBase table. Copy it again, with its memo file if it has one."
_REMEDY = "Export it as CSV."
_VISUAL_FOXPRO = (0x30, 0x31, 0x32)
_FOXPRO = (*_VISUAL_FOXPRO, 0xF5, 0xFB)
_BYTES = "latin-1"  # keeps each byte as one character, until the table's encoding is known
_END_OF_FILE = 0x1A
_NULLABLE = 0x02
_MEMO_BLOCK_BYTES = 512


def read_dbase(data: bytes, memo_file: bytes | None, encoding: str | None) -> Grid:
    require_within(len(data), MAX_UNPACKED_BYTES, "bytes", _REMEDY)
    with refusing_damage(_DAMAGED), ExitStack() as stack:
        table, parser = _open(data, memo_file, stack)
        records = _records(data, table)
        stored = _stored_fields(records, table)
        texts = [_texts(values, field, parser) for field, values in stored]
        texts, notes = _decoded([pl.Series([field.name for field, _ in stored]), *texts], table, encoding)
        if memo_file is None or data[0] not in _FOXPRO:  # dbfread itself refuses a FoxPro memo file that is cut short
            notes += _missing_memos(stored, memo_file)
    grid = replace(grid_of_records(texts[0].to_list(), texts[1:]), notes=notes)
    is_deleted = pl.Series(np.append(False, records[:, 0] == ord("*")))
    deleted = grid.cells.filter(is_deleted).select(
        source_line="line", reason=pl.lit("record marked as deleted"), text=grid.as_text()
    )
    return replace(grid, cells=grid.cells.filter(~is_deleted), skipped=deleted) if len(deleted) else grid


def _open(data: bytes, memo_file: bytes | None, stack: ExitStack) -> tuple[DBF, FieldParser]:
    """dbfread opens only files, so the header and the memos are copied to a folder that lasts as long as `stack`."""
    path = Path(stack.enter_context(tempfile.TemporaryDirectory())) / "table.dbf"
    path.write_bytes(data[: int.from_bytes(data[8:10], "little")])
    table = DBF(str(path), encoding=_BYTES, ignorecase=False, ignore_missing_memofile=True)
    if memo_file is None:
        return table, FieldParser(table)
    memo_path = path.with_suffix(".fpt" if data[0] in _FOXPRO else ".dbt")
    memo_path.write_bytes(memo_file)
    return table, FieldParser(table, stack.enter_context(open_memofile(str(memo_path), data[0])))


def _records(data: bytes, table: DBF) -> np.ndarray:
    """A row of bytes for each record. The first byte marks a record that is deleted."""
    header: Any = table.header
    count, size = header.numrecords, header.recordlen
    if header.encryption_flag == 1:
        raise ShadbookError(f"it is an encrypted dBase table. {_REMEDY}")
    if size != 1 + sum(field.length for field in table.fields):
        raise ShadbookError(_DAMAGED)
    present, end = max(0, len(data) - header.headerlen) // size, header.headerlen + count * size
    if present < count or (present > count and data[end] not in (_END_OF_FILE, 0)):
        raise ShadbookError(
            f"it is a damaged dBase table: it should have {count:,} records, and has {present:,}. Copy it again."
        )
    require_shape(count, len(table.fields), MAX_SHEET_CELLS, _REMEDY)
    records = np.frombuffer(data, np.uint8, count * size, header.headerlen).reshape(count, size)
    if not np.isin(records[:, 0], list(b" *\0")).all():
        raise ShadbookError(_DAMAGED)
    return records


def _stored_fields(records: np.ndarray, table: DBF) -> list[tuple[Any, pl.Series]]:
    """Each field with its bytes. Visual FoxPro has a last, hidden field whose bits mark nulls and short texts."""
    ends = np.cumsum([1, *(field.length for field in table.fields)])
    has_flags = table.fields[-1].type == "0"
    flags = iter(np.unpackbits(records[:, ends[-2] :], axis=1, bitorder="little").T.astype(bool) if has_flags else ())
    stored = []
    for field, start in zip(table.fields[: -1 if has_flags else None], ends, strict=False):
        block = records[:, start : start + field.length].copy()
        if has_flags and field.type == "V":  # a short text has its length in its last byte
            block[next(flags)[:, None] & (np.arange(field.length) >= block[:, -1:])] = 0
        values = pl.Series(block.view(f"V{field.length}").ravel().tolist(), dtype=pl.Binary)
        if has_flags and field.reserved1 & _NULLABLE:
            values = values.scatter(np.flatnonzero(next(flags)), None)
        stored.append((field, values))
    return stored


def _texts(values: pl.Series, field: Any, parser: FieldParser) -> pl.Series:
    """Each distinct value is read once."""
    distinct, read, texts, size = values.drop_nulls().unique(), _reader(field, parser), [], 0
    for value in distinct:
        texts.append(read(value))
        size += len(texts[-1])
        require_within(size, MAX_UNPACKED_BYTES, "bytes of text", _REMEDY)
    column = values.replace_strict(distinct, pl.Series(texts, dtype=pl.String), default=None, return_dtype=pl.String)
    return without_midnights(column.cast(pl.String).replace("", None))


def _reader(field: Any, parser: FieldParser) -> Callable[[bytes], str]:
    def as_written(value: bytes) -> str:
        return value.strip(b" \0").decode(_BYTES)

    def as_date(value: bytes) -> str:
        text = as_written(value)
        return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", text) if text.strip("0") else ""

    def as_logical(value: bytes) -> str:
        return as_written(value).replace("?", "")

    def as_parsed(value: bytes) -> str:
        parsed = parser.parse(field, value)
        if parsed is None or isinstance(parsed, bytes):
            return ""
        return str(parsed).removesuffix(".0") if isinstance(parsed, float) else str(parsed).rstrip("\0")

    return (dict.fromkeys("CVNF", as_written) | {"D": as_date, "L": as_logical}).get(field.type, as_parsed)


def _decoded(texts: list[pl.Series], table: DBF, encoding: str | None) -> tuple[list[pl.Series], tuple[str, ...]]:
    """The texts in their true encoding, and a note where that had to be judged."""
    accented = pl.concat([column.filter(column.str.contains(r"[^\x00-\x7f]")).unique().alias("") for column in texts])
    if accented.is_empty():
        return texts, ()
    stored, notes = {text: text.encode(_BYTES) for text in accented}, ()
    header: Any = table.header
    if not encoding and header.language_driver in codepages and header.language_driver:
        encoding = codepages[header.language_driver][0]
    if not encoding:
        encoding = _likeliest_encoding(b" ".join(stored.values()))
        notes = (f"The text was read as {encoding}. If its accents look wrong, use --option encoding=NAME.",)
    decoded = {text: value.decode(encoding, "replace") for text, value in stored.items()}
    return [column.replace(decoded) for column in texts], notes


def _likeliest_encoding(text: bytes) -> str:
    """Windows has its small accented letters from E0 up, and DOS has its own below that."""
    if "\ufffd" not in text.decode(errors="replace"):
        return "utf-8"
    codes = np.frombuffer(text, np.uint8)
    return "cp1252" if (codes >= 0xE0).sum() * 2 > (codes >= 0x80).sum() else "cp437"


def _missing_memos(stored: list[tuple[Any, pl.Series]], memo_file: bytes | None) -> tuple[str, ...]:
    """A memo field has only the number of a block in another file. Zero or blank means that there is no text."""

    def is_missing(value: bytes) -> bool:
        block = int.from_bytes(value, "little") if len(value) == 4 else int(value.strip(b" \0") or 0)
        return block > 0 and block * _MEMO_BLOCK_BYTES >= len(memo_file or b"")

    counts = {field.name: sum(map(is_missing, values.drop_nulls())) for field, values in stored if field.type == "M"}
    cause = (
        "the memo file lacks. It may be damaged, or another table's."
        if memo_file is not None
        else "is kept in a memo file (.dbt or .fpt) and was not read. To read it, zip the two files together."
    )
    return tuple(
        f"{name} has text in {count:,} of the records, which {cause}" for name, count in counts.items() if count
    )
