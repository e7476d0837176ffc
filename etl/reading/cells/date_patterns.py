"""The option date_format: a pattern such as %m%d%y, or the name of a way to count days."""

import re
from functools import lru_cache

from ....errors import ShadbookError
from ....schemas.aliases import is_day_of_year

SAS, EXCEL, DAY_OF_YEAR = "sas", "excel", "day_of_year"
_FIGURES = {"%Y": ("year", 4), "%y": ("year", 2), "%m": ("month", 2), "%d": ("day", 2), "%j": ("day_of_year", 3)}
_NAMES = dict.fromkeys(("%b", "%B"), r"(?P<month>[a-z]{3,9})\.?")
_SPELLED = {"yyyy": "%Y", "yy": "%y", "mmm": "%b", "mm": "%m", "ddd": "%j", "dd": "%d"}
_IN_HEADER = re.compile(r"(?i)(?<![a-z])(?:date)?((?:mmdd|ddmm)(?:yyyy|yy)?|(?:yyyy|yy)(?:mmdd|ddd))(?![a-z])")
_WEEKDAY = re.compile(r"^%[aA]\W*")
_TIME = re.compile(r"(?:,? |T)?%[HI].*")


def stated_pattern(date_format: str) -> str:
    """The option's value as a name or a pattern, or a refusal. MMDDYY is taken for %m%d%y."""
    if (name := date_format.strip().lower()) in (SAS, EXCEL, DAY_OF_YEAR):
        return name
    pattern = _WEEKDAY.sub("", date_format.strip()) if "%" in date_format else _from_letters(name)
    directives = re.findall("%.?", _TIME.sub("", pattern))
    parts = sorted("month" if code in _NAMES else _FIGURES.get(code, ("unknown",))[0] for code in directives)
    if parts not in (["day", "month", "year"], ["day", "month"], ["day_of_year", "year"], ["day_of_year"]):
        raise ShadbookError(
            f'date_format cannot be "{date_format}". Write {SAS}, {EXCEL}, {DAY_OF_YEAR}, or a pattern like %m%d%y '
            "that has the day (%d), the month (%m or %b) and any year (%y or %Y), once each."
        )
    return pattern


def pattern_in_header(header: str) -> str | None:
    """What a header such as "Date (MMDDYY)" or "Day of year" says of its cells."""
    if is_day_of_year(header):
        return DAY_OF_YEAR
    return _from_letters(found[1].lower()) if (found := _IN_HEADER.search(header)) else None


def _from_letters(letters: str) -> str:
    return re.sub("|".join(_SPELLED), lambda found: _SPELLED[found[0]], letters)


def order_of(pattern: str | None) -> str | None:
    """The order of day and month that a pattern shows, for its column's dates that are written another way."""
    found = re.match(r"%([dm])\W*%[dm]", pattern or "")
    return found and ("dmy" if found[1] == "d" else "mdy")


def is_only_figures(pattern: str) -> bool:
    return pattern in (SAS, EXCEL, DAY_OF_YEAR) or bool(re.fullmatch("(%[Yymdj])+", pattern))


def lacks_year(text: str, pattern: str) -> bool:
    parts = parts_by_pattern(text.strip().rstrip("?*").lower(), pattern)
    return parts is not None and "year" not in parts


def parts_by_pattern(text: str, pattern: str) -> dict[str, str] | None:
    """The year, month, day or day_of_year in lower-case text. A year that the pattern lacks may follow a space."""
    if pattern in (SAS, EXCEL):
        return None
    figures = re.fullmatch(r"(\d+)(?:\.0+)?( \d+)?", text, re.ASCII)
    if pattern == DAY_OF_YEAR:
        pattern = {5: "%y%j", 7: "%Y%j"}.get(len(figures[1]) if figures else 0, "%j")
    if figures and is_only_figures(pattern):
        # A number loses its leading zeros: one from a day or month, or up to three from the year 2000 on.
        width = sum(_FIGURES[code][1] for code in re.findall("%.", pattern))
        lost = 3 if pattern.startswith(("%y", "%j")) else 1
        text = (figures[1].zfill(width) if len(figures[1]) >= width - lost else figures[1]) + (figures[2] or "")
    found = _expression(pattern).fullmatch(text)
    return found and {part: value for part, value in found.groupdict().items() if value}


@lru_cache(32)
def _expression(pattern: str) -> re.Pattern[str]:
    """Not strptime, which reads 11285 as 2 November, 53 as 2053, and month names in the computer's language."""
    tokens = re.findall("%.|.", _TIME.sub("", pattern))
    expression = ""
    for i, token in enumerate(tokens):
        if token in _FIGURES:
            part, width = _FIGURES[token]
            is_run_together = sum(near in _FIGURES for near in tokens[max(i - 1, 0) : i + 2]) > 1
            expression += rf"(?P<{part}>\d{{{width if is_run_together or part == 'year' else 1},{width}}})"
        else:
            expression += _NAMES.get(token) or re.escape(token.lower())
    if "<year>" not in expression:
        expression += r"(?: (?P<year>\d{4}))?"
    return re.compile(expression + (r"(?:[ t]?\d{2,6})?" if _TIME.search(pattern) else ""), re.ASCII)
