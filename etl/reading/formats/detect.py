"""Tell a file's format from its bytes, and get its cells. A file's name plays no part: a rebuild has only the bytes."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from functools import partial

from ....errors import ShadbookError, did_you_mean
from ....schemas.source_options import SourceOptions
from .containers import GZIP, ZipArchive, gunzip, open_zip
from .encoding import to_utf8
from .fixed_width import read_aligned, read_fixed_width
from .grid import Grid
from .json_records import read_json
from .size_limits import MAX_FILE_BYTES, require_within
from .text import HeaderScore, read_delimited

_WORKBOOKS = (b"PK\x03\x04", b"PK\x05\x06", b"\xd0\xcf\x11\xe0")
_ACCESS = re.compile(rb"(?s).{4}Standard (Jet|ACE) DB\0")
# A version, a date, and the name and type of the first field.
_DBASE = re.compile(
    rb"(?s)[\x03\x30-\x32\x43\x63\x83\x8b\xcb\xf5\xfb].[\0-\x0c][\0-\x1f].{3}\0.{24}[^\0- ].{10}[A-Z@+]"
)
_SAS = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")
_HTML = re.compile(
    rb"(?is)\s*(?:<\?xml[^>]*>\s*|<!--.{0,2000}?-->\s*){0,5}"
    rb"<(?:!doctype\s+html|html|table|head|meta|body|style|div|link|title|h[1-6])[\s>]"
)
_NOT_TABLES = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": "an image",
    rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a|BZh\d1AY|\xfd7zXZ|\x28\xb5\x2f\xfd": "a compressed file",
    rb"(?s).{257}ustar(\0|  \0)": "a tar archive",
    rb"SQLite format|.{8}DUCK\W": "a database",
    rb"\{\\rtf": "a document",
    rb"(?i)\s*<(!doctype|\?xml)": "XML",
}
_JSON = re.compile(rb'\s*(\[\s*[\[{\]]|\{\s*["}])')
_CONTENT = re.compile(rb"\S")

Readers = dict[str, Callable[[], Grid]]  # by a table's name, a function that reads it


@dataclass(frozen=True)
class Sheets:
    """The grid of each sheet or table that could be read, and what is wrong with each of the others."""

    grids: list[Grid]
    faults: dict[str, ShadbookError] = field(default_factory=dict)


def sheet_names(data: bytes, options: SourceOptions) -> list[str]:
    """A file's visible sheets, its tables or its zipped files, in order. A file of just one table has none."""
    content = _open(data, options, lambda _: 0)
    if isinstance(content, bytes):
        from .workbooks import workbook_sheets

        return [name for name, hidden in workbook_sheets(content).items() if not hidden]
    return list(content) if isinstance(content, dict) else []


def read_sheets(data: bytes, options: SourceOptions, header_score: HeaderScore) -> Sheets:
    """The sheet that the options name, or else all. The file is refused only if none of them can be read."""
    content = _open(data, options, header_score)
    if isinstance(content, bytes):
        return _workbook_sheets(content, options.sheet)
    if not isinstance(content, dict):
        if options.sheet:
            raise ShadbookError(f'it is not a workbook, so it has no sheet "{options.sheet}". Leave the sheet out.')
        return Sheets([content()])
    if not options.sheet:
        return _read_each(content)
    name = _named(content, options.sheet)
    others = tuple(other for other in content if other != name)
    return Sheets([replace(grid, unread=others) for grid in _read_each({name: content[name]}).grids])


def read_grids(data: bytes, options: SourceOptions, header_score: HeaderScore) -> list[Grid]:
    """As `read_sheets`, but a fault in any sheet refuses the file."""
    sheets = read_sheets(data, options, header_score)
    if sheets.faults:
        raise next(iter(sheets.faults.values()))
    return sheets.grids


def _open(data: bytes, options: SourceOptions, header_score: HeaderScore) -> bytes | Readers | Callable[[], Grid]:
    """What a file holds, once unpacked: a workbook's bytes, readers of its named tables, or its one table's reader."""
    require_within(len(data), MAX_FILE_BYTES, "bytes")
    if data.startswith(GZIP):
        data = gunzip(data)
    if not (archive := open_zip(data)):
        if options.member:
            raise ShadbookError(f'it is not a zip archive, so it has no member "{options.member}". Leave it out.')
        return _open_unpacked(data, options, header_score)
    names = [archive.named(options.member)] if options.member else archive.names
    if len(names) > 1:
        return {name: partial(_read_member, archive, name, options, header_score) for name in names}
    content = _open_member(archive, names[0], options, header_score)
    # With its name, each member of an archive is a source of its own.
    return {names[0]: content} if callable(content) and len(archive.names) > 1 else content


def _open_member(
    archive: ZipArchive, name: str, options: SourceOptions, header_score: HeaderScore
) -> bytes | Readers | Callable[[], Grid]:
    data = archive.read(name)
    if data.startswith(GZIP) or open_zip(data):
        raise ShadbookError(f"{name} is an archive inside an archive. Unpack it first.")
    return _open_unpacked(data, options, header_score, archive.memo_file(name))


def _read_member(archive: ZipArchive, name: str, options: SourceOptions, header_score: HeaderScore) -> Grid:
    content = _open_member(archive, name, options, header_score)
    if not callable(content):
        raise ShadbookError(f'it has sheets or tables of its own. To read one, use --option "member={name}".')
    return content()


def _open_unpacked(
    data: bytes, options: SourceOptions, header_score: HeaderScore, memo_file: bytes | None = None
) -> bytes | Readers | Callable[[], Grid]:
    if data.startswith(_WORKBOOKS):
        return data
    if _ACCESS.match(data):
        from .databases.access import open_access

        return open_access(data)
    if _DBASE.match(data):
        from .databases.dbase import read_dbase

        return partial(read_dbase, data, memo_file, options.encoding)
    if data.startswith(_SAS):
        from .databases.sas import read_sas

        return partial(read_sas, data, options.encoding)
    if data.startswith(b"PAR1") and b"\0" in data[:200]:
        from .parquet import read_parquet

        return partial(read_parquet, data)
    # Without its zero bytes and byte order mark, the start of a page reads the same in every encoding.
    if _HTML.match(data[:20_000].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe")):
        from .web_page import read_web_page

        grids = read_web_page(data, options.encoding)
        readers: Readers = {f"Table {number}": partial(replace, grid) for number, grid in enumerate(grids, 1)}
        return readers if len(readers) > 1 else readers["Table 1"]
    return partial(_read_text, data, options, header_score)


def _read_text(data: bytes, options: SourceOptions, header_score: HeaderScore) -> Grid:
    _refuse_other_formats(data)
    text, notes = to_utf8(data, options.encoding)
    _refuse_other_formats(text)
    if not _CONTENT.search(text):
        raise ShadbookError("it is empty. Export it again.")
    if options.widths:
        grid = read_fixed_width(text, options.widths, options.header_row, header_score)
    elif _JSON.match(text):
        grid = read_json(text)
    else:
        aligned = None if options.separator else read_aligned(text, header_score)
        grid = aligned or read_delimited(text, options.separator, header_score)
    return replace(grid, notes=(*notes, *grid.notes))


def _refuse_other_formats(data: bytes) -> None:
    for start, what in _NOT_TABLES.items():
        if re.match(start, data[:300]):
            raise ShadbookError(f"it is {what}, not a table. Save its table as CSV or xlsx.")


def _workbook_sheets(data: bytes, sheet: str | None) -> Sheets:
    from .workbooks import read_workbook, workbook_sheets

    try:
        return Sheets(read_workbook(data, sheet))
    except ShadbookError:
        if sheet or len(names := workbook_sheets(data)) < 2:
            raise
    return _read_each({name: lambda name=name: replace(read_workbook(data, name)[0], unread=()) for name in names})


def _read_each(readers: Readers) -> Sheets:
    grids, faults = [], {}
    for name, read in readers.items():
        try:
            grids.append(replace(read(), sheet=name))
        except ShadbookError as error:
            faults[name] = error if f'in sheet "{name}"' in str(error) else ShadbookError(f'in "{name}", {error}')
    if not grids:
        raise next(iter(faults.values()), ShadbookError("it has no tables. Export it again."))
    return Sheets(grids, faults)


def _named(names: Iterable[str], sheet: str) -> str:
    names = list(names)
    if found := [name for name in names if name.strip().casefold() == sheet.strip().casefold()]:
        return sheet if sheet in found else found[0]
    raise ShadbookError(f'it has no table "{sheet}".{did_you_mean(sheet, names)} Its tables are: {", ".join(names)}.')
