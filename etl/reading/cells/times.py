"""Times of day as people and spreadsheets write them. Each is stored as text, HH:MM:SS, which sorts and casts."""

import re

from .markers import Cell, doubtful, unreadable

_HALF = r"(?:\s*(?P<half>[ap])\.?(?:m\.?)?)"
_CLOCK = re.compile(rf"(?P<h>\d\d?)[:h](?P<m>\d\d)(?::(?P<s>\d\d(?:\.\d+)?))?{_HALF}?(?:\s*h(?:rs?)?)?", re.ASCII)
_DIGITS = re.compile(rf"(?P<h>\d\d?)(?P<m>\d\d)(?:\.0)?{_HALF}?(?:\s*h(?:rs?)?)?", re.ASCII)
_TWELVE_HOUR = re.compile(rf"(?P<h>\d\d?)(?:\.(?P<m>\d\d))?{_HALF}", re.ASCII)
_DATE_BEFORE = re.compile(r"^\d{1,4}[-/.]\d\d?[-/.]\d{1,4}(?:t|,?\s+)", re.ASCII)
_SPAN = re.compile(r"\s*(?:[-–]|\bto\b)\s*")
# With two decimals, 0.30 could as well be half past midnight.
_DAY_FRACTION = re.compile(r"(?:0?|[1-7]\d{4})[.,](\d{3,}|5|25|75)", re.ASCII)
_HALF_DAY = 12 * 3600


def read_time(text: str) -> Cell:
    """Read 7:10, 7:10 pm, 0710, a date with its time, Excel's fraction of a day, or the start of 7:10-7:20."""
    words = _DATE_BEFORE.sub("", text.lower().replace("noon", "12:00 pm"))
    if fraction := _DAY_FRACTION.fullmatch(words):
        return Cell(_as_text(min(round(float(f"0.{fraction[1]}") * 2 * _HALF_DAY), 2 * _HALF_DAY - 1)))
    if re.fullmatch(r"[01]?\d|2[0-3]", words, re.ASCII):
        return doubtful(_as_text(int(words) * 3600), "bare_hour", f"has no minutes, and was read as {words}:00.")
    if (seconds := _start(words)) is not None:
        return Cell(_as_text(seconds))
    mended = re.sub(r"[.,;]", ":", text).translate(str.maketrans("OoIl", "0011"))
    guess = mended if _seconds(mended.lower()) is not None else None
    return unreadable("not_a_time", "is not a time of day. Write it like 14:30 or 2:30 pm.", guess)


def _start(words: str) -> int | None:
    """Seconds from midnight to a time, or to the start of a span."""
    first, *rest = _SPAN.split(words)
    start = _seconds(first)
    if not rest or start is None:
        return start
    if len(rest) > 1 or (end := _seconds(rest[0])) is None:
        return None
    # In 1:00-1:10 pm, the pm is said once for both.
    return start + _HALF_DAY if "p" in rest[0] and "a" not in first and start + _HALF_DAY <= end else start


def _seconds(words: str) -> int | None:
    if not (found := _CLOCK.fullmatch(words) or _DIGITS.fullmatch(words) or _TWELVE_HOUR.fullmatch(words)):
        return None
    hour, minute, second = (float(found.groupdict().get(part) or 0) for part in "hms")
    if half := found["half"]:
        if (hour > 12 and half == "a") or (hour == 0 and half == "p"):
            return None
        hour = hour if hour > 12 else hour % 12 + 12 * (half == "p")
    seconds = round(3600 * hour + 60 * minute + second)
    return seconds if seconds < 2 * _HALF_DAY and minute < 60 and second < 60 else None


def _as_text(seconds: int) -> str:
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"
