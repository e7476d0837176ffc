"""The parts of an xlsx workbook other than its cells: sheets, styles, shared texts and comments."""

import posixpath
import re
import zipfile
from collections.abc import Iterator
from functools import cached_property
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import polars as pl

from ..size_limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES, require_within
from .styles import Run, Style

_BUILT_IN = {"9": "0%", "10": "0.00%", "16": "d-mmm", "17": "mmm-yy", "46": "[h]:mm:ss"}
_CHUNK = 2**23
# Excel saves a threaded comment again as an old-style one, after a paragraph that tells old versions so.
_THREADED_PREAMBLE = re.compile(r"(?s)^\[.*?linkid=870924\s*(?:\w+ ?:\s*)?")
_WORKBOOK = "xl/workbook.xml"


class Package:
    """`sheets` has each sheet's part and whether it is hidden. Parts are named in lower case."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        workbook = self._root(_WORKBOOK)
        self.from_1904 = any(element.get("date1904") in ("1", "true") for element in workbook.findall("{*}workbookPr"))
        targets = {link.get("Id"): part for link, part in self._links(_WORKBOOK)}
        self.sheets: dict[str, tuple[str, bool]] = {}
        for sheet in workbook.findall("{*}sheets/*"):
            part = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
            if "chartsheets/" not in part:
                self.sheets[sheet.get("name", "")] = part, sheet.get("state", "visible") != "visible"

    @cached_property
    def styles(self) -> dict[str, Style]:
        """By number, the cell styles that bear on how a cell is read."""
        root = self._root("xl/styles.xml")
        codes = _BUILT_IN | {code.get("numFmtId"): code.get("formatCode", "") for code in root.findall("{*}numFmts/*")}
        fonts = {str(i): _font(font) for i, font in enumerate(root.findall("{*}fonts/*"))}
        styles = {}
        for i, element in enumerate(root.findall("{*}cellXfs/*")):
            font = fonts.get(element.get("fontId", "0"), Style())
            style = Style(font.struck, font.script, codes.get(element.get("numFmtId", "0"), ""))
            if style.marks or style.script or style.changes_number:
                styles[str(i)] = style
        return styles

    @cached_property
    def shared_texts(self) -> tuple[pl.Series, dict[str, str]]:
        """The size of each, and by number the XML of those that mix fonts."""
        sizes: list[int] = []
        rich: dict[str, str] = {}
        for chunk in self.chunks("xl/sharedstrings.xml", b"si>") if "xl/sharedstrings.xml" in self._parts else ():
            if not sizes and (claimed := re.search(rb'uniqueCount="(\d{1,18})', chunk[:2000])):
                require_within(int(claimed[1]), MAX_SHEET_CELLS, "different texts")
            texts = re.split(rb"</(?:\w+:)?si>|<(?:\w+:)?si ?/>", chunk)[:-1]
            if b"rPr" in chunk:
                rich |= {
                    str(i): xml.decode(errors="replace") for i, xml in enumerate(texts, len(sizes)) if b"rPr" in xml
                }
            sizes += map(len, texts)
        return pl.Series([*sizes, 0], dtype=pl.Int64), rich

    def comments(self, sheet_part: str) -> Iterator[tuple[str, str]]:
        """Each comment's cell, such as C14, and its text."""
        for link, part in self._links(sheet_part):
            if link.get("Type", "").endswith("/comments"):
                for comment in self._root(part).findall("{*}commentList/*"):
                    text = "".join(piece.text or "" for piece in comment.findall(".//{*}t"))
                    yield comment.get("ref", ""), _THREADED_PREAMBLE.sub("", _unescaped(text))

    def chunks(self, part: str, tag_end: bytes) -> Iterator[bytes]:
        """A part in pieces that end where an element does, so that memory stays small."""
        rest = b""
        with self._archive.open(self._parts[part]) as stream:
            while block := stream.read(_CHUNK):
                rest += block
                opened = re.search(rb"<(\w+:)?(?:row|si)\b", rest[: _CHUNK // 64])
                closing = b"</" + ((opened and opened[1]) or b"") + tag_end
                cut = rest.rfind(closing) + len(closing) if closing in rest else rest.rfind(b">") + 1 or len(rest)
                yield rest[:cut]
                rest = rest[cut:]
        yield rest

    def _root(self, part: str) -> Element:
        if part not in self._parts:
            return Element("absent")
        require_within(self._archive.getinfo(self._parts[part]).file_size, MAX_UNPACKED_BYTES // 10, f"bytes in {part}")
        return ElementTree.fromstring(self._archive.read(self._parts[part]))

    def _links(self, part: str) -> Iterator[tuple[Element, str]]:
        """Each of a part's relationships, with the part that it leads to."""
        folder, name = posixpath.split(part)
        for link in self._root(f"{folder}/_rels/{name}.rels"):
            target = link.get("Target", "").lower().replace("\\", "/")
            yield (
                link,
                target if target in self._parts else posixpath.normpath(posixpath.join(folder, target)).strip("/"),
            )


def text_runs(xml: str, cell_style: Style) -> list[Run]:
    """The runs in the XML of a shared text or a cell. A run with no font of its own has the cell's."""
    runs = re.findall(r"(?s)<r>.*?</r>", re.sub(r"<(/?)\w+:", r"<\1", xml))
    return [
        (_unescaped(run.findtext("t", "")), cell_style if (font := run.find("rPr")) is None else _font(font))
        for run in map(ElementTree.fromstring, runs)
    ]


def _font(font: Element) -> Style:
    values = {child.tag.rpartition("}")[2]: child.get("val", "true") for child in font}
    return Style(values.get("strike") in ("1", "true"), values.get("vertAlign", "").removeprefix("baseline"))


def _unescaped(text: str) -> str:
    return re.sub(r"_x(00[0-9A-Fa-f]{2})_", lambda found: chr(int(found[1], 16)), text)
