"""Format codes and numbers as text for a reader."""

import datetime
import math
import re
from collections.abc import Callable, Mapping, Sequence
from typing import Any

MONTHS = "January February March April May June July August September October November December".split()  # noqa: SIM905
_SPELLINGS = {
    "american_shad": "American shad",
    "alabama_shad": "Alabama shad",
    "auc": "AUC",
    "glm": "GLM",
    "glm_delta": "delta-lognormal GLM",
    "glm_gamma": "gamma GLM",
    "jai": "juvenile index",
    "jai_blocks": "juvenile index by river block",
    "jai_compare": "comparison of juvenile indices",
    "lift_cpue": "lift catch rate",
    "angler_cpue": "angler catch rate",
    "petersen": "Petersen",
    "brownie": "tag survival",
    "chapman_robson": "Chapman-Robson",
    "no_data": "nothing to check",
    "no_parent": "its set, haul, tow or tag is missing",
    "near_miss": "nearly a known name",
}
# A code in a sentence. A setting's key and a file's name have dots or brackets, and must stay as they are typed.
_CODE = re.compile(r"(?<![\w./\\\[-])([a-z]+(_[a-z]+)+|auc|glm|jai|petersen|brownie)(?![\w/\\-]|\.\w| =)")
_EITHER_NUMBER = re.compile(r"(?<![\d,])(\d[\d,]*)((?: [a-z_]+){1,3})\(s\)")


def humanize(code: object) -> str:
    """Turn `hickory_shad` into "hickory shad". Control characters, which SVG cannot hold, become spaces."""
    text = _SPELLINGS.get(str(code), str(code))
    return "".join(char if char.isprintable() and char != "_" else " " for char in text)


def plain_text(text: str) -> str:
    """Spell out the codes in a note, and make "2 year(s)" agree with its number."""
    text = _EITHER_NUMBER.sub(lambda match: match[1] + match[2] + "s" * (match[1] != "1"), text)
    return _CODE.sub(lambda match: humanize(match[0]), text)


def as_sentence(text: str) -> str:
    """Give a capital and a full stop, but leave a file's name as it is."""
    first = text[:1] if re.match(r"\S*[./]\w", text) else text[:1].upper()
    return first + text[1:].rstrip(".") + "."


def sentence_case(code: object) -> str:
    text = humanize(code)
    return text[:1].upper() + text[1:]


def place_name(code: str | None) -> str:
    return " ".join(map(sentence_case, humanize(code or "all rivers").split()))


def stock_name(row: Mapping[str, Any]) -> str:
    return f"{place_name(row['river'])} ({sentence_case(row['species'])})"


def format_number(value: float, digits: int = 3) -> str:
    """Round to `digits` significant digits, but never round away whole units."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_limits(row: Mapping[str, Any], formatter: Callable[[float], str] = format_number) -> str:
    """Return " (1.2 to 3.4)", or nothing for a row with no limits."""
    if row.get("lower") is None or row.get("upper") is None or row["lower"] == row["upper"]:
        return ""
    return f" ({formatter(row['lower'])} to {formatter(row['upper'])})"


def format_cell(value: object) -> str:
    if value is None:
        return ""
    return format_number(value, 4) if isinstance(value, float) else str(value)


def format_date(date: datetime.date) -> str:
    return f"{date.day} {MONTHS[date.month - 1]} {date.year}"  # strftime would follow the machine's language


def format_years(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}–{last}"


def format_p(p: float) -> str:
    return ("p < 0.001" if p < 0.001 else f"p = {format_number(p, 2)}").replace(" ", "\N{NO-BREAK SPACE}")


def format_percent(share: float) -> str:
    # 99.6% must not read as 100% beside the words "below its reference level".
    return format_number(100 * share, 4 if 0.995 <= share <= 1.005 else 2) + "%"


def pluralize(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def join_words(words: Sequence[str]) -> str:
    """Return "a, b and c"."""
    return " and ".join(filter(None, (", ".join(words[:-1]), *words[-1:])))


def join_names(names: Sequence[str], limit: int = 3) -> str:
    more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more
