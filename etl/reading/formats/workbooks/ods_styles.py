"""The styles of an OpenDocument spreadsheet, as far as they bear on how a cell is read."""

import re
from dataclasses import replace
from typing import Any
from xml.etree.ElementTree import Element

from .styles import Style

TABLE, OFFICE, TEXT, _STYLE, _NUMBER = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("table", "office", "text", "style", "datastyle")
)
STYLE_LISTS = (f"{OFFICE}styles", f"{OFFICE}automatic-styles")
# The parts of a number or date style, as Excel would write them in a format.
_FORMAT_PARTS = {
    f"{_NUMBER}{part}": code for part, code in (("number", "0"), ("day", "d"), ("month", "m"), ("year", "yyyy"))
}
_MOST_ANCESTORS = 20


class OdsStyles:
    def __init__(self) -> None:
        self._elements: dict[str | None, Element] = {}
        self._cell_styles: dict[str | None, Style] = {}

    def add(self, styles: Element) -> None:
        self._elements |= {name: element for element in styles if (name := element.get(f"{_STYLE}name"))}

    def hides_sheet(self, name: str | None) -> bool:
        return any(child.get(f"{TABLE}display") == "false" for child in self._elements.get(name, ()))

    def of_cell(self, name: str | None) -> Style:
        if name not in self._cell_styles:
            self._cell_styles[name] = self.over(Style(), name)
        return self._cell_styles[name]

    def over(self, outer: Style, name: str | None) -> Style:
        """The named style, with what it and its parents leave unsaid taken from `outer`."""
        stated: dict[str, Any] = {}
        for _ in range(_MOST_ANCESTORS):
            if (element := self._elements.get(name)) is None:
                break
            stated, name = self._stated(element) | stated, element.get(f"{_STYLE}parent-style-name")
        return replace(outer, **stated)

    def _stated(self, style: Element) -> dict[str, Any]:
        stated: dict[str, Any] = {}
        if (data_style := self._elements.get(style.get(f"{_STYLE}data-style-name"))) is not None:
            stated["number_format"] = "".join(
                f'"{part.text}"' if part.tag == f"{_NUMBER}text" and part.text else _FORMAT_PARTS.get(part.tag, "")
                for part in data_style
            )
        for font in style.findall(f"{_STYLE}text-properties"):
            # LibreOffice gives a cell both of these, and a run of text only the second.
            if lines := {font.get(f"{_STYLE}text-line-through-{part}") for part in ("style", "type")} - {None}:
                stated["struck"] = "none" not in lines
            if position := font.get(f"{_STYLE}text-position"):
                script = "subscript" if position.startswith(("sub", "-")) else "superscript"
                stated["script"] = "" if re.match(r"0%", position) else script
        return stated
