"""What must be known of an xlsx workbook from its XML: its true size, and the cells that calamine would misreport."""

import re
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from xml.etree import ElementTree

import polars as pl

from ..cells.markers import UNCALCULATED
from .number_formats import MOST_DIGITS, as_shown, changes_meaning
from .size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_shape, require_within

_CELL = r"<(?:\w+:)?c\s[^>]*[^/>]>\s*<(?s:.*?)</(?:\w+:)?c>"
_BUILT_IN = {"9": "0%", "10": "0.00%", "46": "[h]:mm:ss"}
_CHUNK = 2**23


@dataclass(frozen=True)
class Package:
    """`formats` has the cell styles whose number format changes what a value says."""

    archive: zipfile.ZipFile
    sheet_parts: dict[str, str]
    from_1904: bool
    formats: dict[str, str]
    string_sizes: pl.Series


def open_package(archive: zipfile.ZipFile) -> Package:
    parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}

    def elements(part: str, path: str) -> list[ElementTree.Element]:
        if part not in parts:
            return []
        require_within(archive.getinfo(parts[part]).file_size, MAX_UNPACKED_BYTES // 10, f"bytes in {part}")
        return ElementTree.fromstring(archive.read(parts[part])).findall(path)

    targets = {element.get("Id"): element.get("Target", "") for element in elements("xl/_rels/workbook.xml.rels", "*")}
    sheet_parts = {}
    for sheet in elements("xl/workbook.xml", "{*}sheets/*"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id")).lower()
        sheet_parts[sheet.get("name", "")] = parts.get("xl/" + target.lstrip("/").removeprefix("xl/"), "")
    from_1904 = any(
        element.get("date1904") in ("1", "true") for element in elements("xl/workbook.xml", "{*}workbookPr")
    )
    codes = {
        element.get("numFmtId"): element.get("formatCode", "") for element in elements("xl/styles.xml", "{*}numFmts/*")
    }
    styles = [
        (_BUILT_IN | codes).get(element.get("numFmtId"), "") for element in elements("xl/styles.xml", "{*}cellXfs/*")
    ]
    formats = {str(i): code for i, code in enumerate(styles) if changes_meaning(code)}
    return Package(archive, sheet_parts, from_1904, formats, _string_sizes(archive, parts.get("xl/sharedstrings.xml")))


def _string_sizes(archive: zipfile.ZipFile, part: str | None) -> pl.Series:
    sizes: list[int] = []
    for chunk in _chunks(archive, part, b"si>") if part else ():
        if not sizes and (claimed := re.search(rb'uniqueCount="(\d{1,18})', chunk[:2000])):
            require_within(int(claimed[1]), MAX_SHEET_CELLS, "different texts")
        sizes += map(len, re.split(rb"</(?:\w+:)?si>", chunk)[:-1])
    return pl.Series([*sizes, 0], dtype=pl.Int64)


def _chunks(archive: zipfile.ZipFile, part: str, tag_end: bytes) -> Iterator[bytes]:
    """A part in pieces that end where an element does, so that memory stays small."""
    rest = b""
    with archive.open(part) as stream:
        while block := stream.read(_CHUNK):
            rest += block
            opened = re.search(rb"<(\w+:)?(?:row|si)\b", rest[: _CHUNK // 64])
            closing = b"</" + ((opened and opened[1]) or b"") + tag_end
            cut = rest.rfind(closing) + len(closing) if closing in rest else len(rest)
            yield rest[:cut]
            rest = rest[cut:]
    yield rest


def survey_sheet(package: Package, sheet: str) -> dict[tuple[int, int], str]:
    """Refuse a sheet too large to hold. Give the text that belongs at (row, column), both from 0, where it differs."""
    shown: dict[tuple[int, int], str] = {}
    rows = columns = text_bytes = 0
    for chunk in _chunks(package.archive, package.sheet_parts[sheet], b"row>"):
        if b"c>" not in chunk:  # formatted rows with nothing in them
            continue
        cells = _cells(chunk)
        shared = cells.filter(type="s")["value"].cast(pl.Int64, strict=False).drop_nulls()
        text_bytes += int(package.string_sizes.gather(shared.clip(0, len(package.string_sizes) - 1)).sum())
        rows = max(rows, cells.select(pl.col("row").max()).item() or 0)
        columns = max(columns, *map(_column_number, cells["column"].drop_nulls().unique()), 0)
        require_within(text_bytes, MAX_UNPACKED_BYTES, "bytes of text")
        require_shape(rows, columns, MAX_SHEET_CELLS)
        number = pl.when(pl.col("type").fill_null("n") == "n").then(pl.col("value").cast(pl.Float64, strict=False))
        styled = pl.col("style").is_in(list(package.formats)) & number.is_finite()
        differing = cells.drop_nulls(["row", "column"]).filter(
            pl.col("uncalculated") | styled | (number >= MOST_DIGITS)
        )
        for row, column, style, value in differing.select("row", "column", "style", number).iter_rows():
            text = UNCALCULATED if value is None else as_shown(value, package.formats.get(style, ""))
            shown[row - 1, _column_number(column) - 1] = text
    return shown


def _cells(chunk: bytes) -> pl.DataFrame:
    xml = pl.col("xml").str
    found = pl.DataFrame({"xml": [chunk.decode(errors="replace")]}).select(xml.extract_all(_CELL).explode())
    cells = found.drop_nulls().select(
        column=xml.extract(r"""\sr=["']([A-Za-z]+)"""),
        row=xml.extract(r"""\sr=["'][A-Za-z]+(\d{1,15})""").cast(pl.Int64),
        type=xml.extract(r"""^[^>]*\st=["'](\w+)"""),
        style=xml.extract(r"""^[^>]*\ss=["'](\d+)"""),
        value=xml.extract(r"[<:]v>([^<]+)<"),
        formula=xml.contains(r"<(?:\w+:)?f[\s>/]"),
    )
    # A formula whose result is empty text has the type "str"; one that was never calculated has none.
    no_result = pl.col("formula") & pl.col("value").is_null() & (pl.col("type").fill_null("n") == "n")
    return cells.with_columns(uncalculated=no_result)


def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()[:6])))
