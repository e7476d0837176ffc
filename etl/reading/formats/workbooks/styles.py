"""What a cell's font does to its text: struck-out and raised parts are not the value."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from ..grid import Mark
from ..number_formats import changes_meaning, date_part_not_shown

_RAISED_DIGITS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_ORDINAL_OR_DEGREE = re.compile(r"(?i)\d\|(st|nd|rd|th)\||\|[o0°º]\| ?[cf]\b")
_POWER_OF_A_UNIT = re.compile(r"(?i)(?<![a-z])([ck]?m|ft|s|sec|hr?)\|[-−]?[123]\|")


@dataclass(frozen=True)
class Style:
    """Of a cell, or of a run of its text. `script` is "superscript", "subscript" or empty."""

    struck: bool = False
    script: str = ""
    number_format: str = ""

    @cached_property
    def changes_number(self) -> bool:
        return changes_meaning(self.number_format)

    @cached_property
    def marks(self) -> list[Mark]:
        """Those of a cell that is wholly in this style."""
        not_shown = date_part_not_shown(self.number_format)
        return [mark for mark in ("struck_out" if self.struck else None, not_shown) if mark]


Run = tuple[str, Style]


def seen_text(runs: Sequence[Run]) -> tuple[str, list[tuple[Mark, str | None]]]:
    """A cell's text without its struck-out parts and footnote marks; and a mark, with its text, for each of those."""
    marks: list[tuple[Mark, str | None]] = []
    if struck := " ".join(text.strip() for text, style in runs if style.struck and text.strip()):
        # Cut out with a space in its place, so that what stood on either side does not join into one number.
        kept = [(" ", Style()) if style.struck else (text, style) for text, style in runs]
        if any(text.strip() for text, style in kept if not style.script):
            runs = kept
            marks.append(("struck_out", struck))
        else:
            marks.append(("struck_out", None))
    parts = [("".join(text for text, _ in alike), script) for script, alike in groupby(runs, lambda run: run[1].script)]
    seen = ""
    for i, (text, script) in enumerate(parts):
        in_line = _in_line(text, script, seen, "".join(later for later, _ in parts[i + 1 : i + 3]))
        if in_line is None:
            marks.append(("footnote", text.strip()))
        seen += " " if in_line is None else in_line
    return seen.strip() if marks else seen, marks


def _in_line(text: str, script: str, before: str, after: str) -> str | None:
    """How a run is written in plain text, or None if it is a footnote mark."""
    if not script or not text.strip() or not (before + after).strip():
        return text
    if script == "subscript":
        return None if before[-1:].isdigit() else text
    if re.match(r"[/⁄]\d", after):  # the top of a fraction
        return f" {text}"
    if not before.strip() and not after.lstrip()[:1].isdigit():  # the footnote itself, below the table
        return text.translate(_RAISED_DIGITS)
    in_place = f"{before[-4:]}|{text.strip()}|{after[:3]}"
    if _ORDINAL_OR_DEGREE.search(in_place):
        return text if len(text.strip()) > 1 else "°"
    return text if _POWER_OF_A_UNIT.search(in_place) else None
