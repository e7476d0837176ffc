"""Format codes and numbers as text for a reader."""

import math
from collections.abc import Sequence

_SPELLINGS = {"auc": "AUC", "glm": "GLM", "american_shad": "American shad", "alabama_shad": "Alabama shad"}


def humanize(code: object) -> str:
    """Turn `hickory_shad` into "hickory shad". Control characters, which SVG cannot hold, become spaces."""
    text = _SPELLINGS.get(str(code), str(code))
    return "".join(char if char.isprintable() and char != "_" else " " for char in text)


def sentence_case(code: object) -> str:
    text = humanize(code)
    return text[:1].upper() + text[1:]


def place_name(code: str | None) -> str:
    return " ".join(map(sentence_case, humanize(code or "all rivers").split()))


def format_number(value: float, digits: int = 3) -> str:
    """Round to `digits` significant digits, but never round away whole units."""
    if not value or not math.isfinite(value):
        return f"{value:g}"
    if not 1e-6 <= abs(value) < 1e15:
        return f"{value:.{digits}g}"
    decimals = max(0, digits - 1 - math.floor(math.log10(abs(value))))
    text = f"{value:,.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def format_percent(share: float) -> str:
    # 99.6% must not read as 100% beside the words "below its reference level".
    return format_number(100 * share, 4 if 0.995 <= share <= 1.005 else 2) + "%"


def pluralize(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def join_names(names: Sequence[str], limit: int = 3) -> str:
    more = f" and {len(names) - limit:,} more" if len(names) > limit else ""
    return ", ".join(names[:limit]) + more
