"""Recognise what people write instead of a value: ditto, missing, illegible, uncertain, did not fish."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any

import polars as pl

from ....schemas.declaration import Severity

# A bare "do" counts only in lower case, since DO may be someone's initials.
_DITTO = r"""(?i:["“”„″〃]|''|’’|‘’|′′|-"-|do\.|-do-|ditto\.?)|do"""
DITTO = re.compile(_DITTO)
MISSING = re.compile(r"(?i)|n/?a|n\.a\.?|[-–—]+|\.|null|\\N")
NOT_RECORDED = re.compile(r"(?i)n/?d|n\.d\.?|no data|missing|not recorded")
ILLEGIBLE = re.compile(r"(?i)[\[(]?\s*(\?+|illeg(ible)?\.?|unreadable)\s*[\])]?\??")
_UNCERTAIN = re.compile(r"(.*?[^\s?])\s*(?:\?+|\(\?\)|\[\?\])|(.*\[[^\[\]?]+\??\].*)")
NOT_FISHED = re.compile(
    r"(?i)[\[(]?(did(n['’]?t| not) (fish|operate|run)|no fishing|not fish(ing|ed)|nets? (up|not set)|dnf"
    r"|not (operated|operating|set)|no (operation|lifts?))\.?[\])]?"
)
SPREADSHEET_ERROR = re.compile(r"(?i)#(div/0!|n/a|name\?|null!|num!|ref!|value!|spill!|calc!|###+)|err:\d+|nan")
UNCALCULATED = "#UNCALCULATED!"  # stands for a formula that was saved without its result
_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\xad\0")) | dict.fromkeys((0xA0, 0x202F), " ")


@dataclass(frozen=True, slots=True)
class Cell:
    """What one cell's text was read as. `message` finishes a sentence that starts with the column and text."""

    value: Any = None
    rule: str | None = None
    message: str | None = None
    suggestion: str | None = None
    severity: Severity = "error"
    fished: bool = True
    illegible: bool = False


def unreadable(rule: str, message: str, suggestion: str | None = None) -> Cell:
    return Cell(None, rule, f"{message} Did you mean {suggestion}?" if suggestion else message, suggestion)


def doubtful(value: Any, rule: str, message: str) -> Cell:
    return Cell(value, rule, message, severity="warning")


def tidy(text: str) -> str:
    """Without what cannot be seen: outer spaces, zero-width characters, and the two ways to store an accent."""
    return (text if text.isascii() else unicodedata.normalize("NFC", text.translate(_INVISIBLE))).strip()


def is_ditto(text: pl.Expr) -> pl.Expr:
    return text.str.contains(rf"^\s*(?:{_DITTO})\s*$").fill_null(False)


def uncertain_value(text: str) -> str | None:
    """What a cell such as 12?, [12] or 1[2] is thought to say."""
    if len(text) > 200 or not ("?" in text or "[" in text) or not (found := _UNCERTAIN.fullmatch(text)):
        return None
    return (found[1] or found[2]).replace("?]", "").replace("[", "").replace("]", "").strip()
