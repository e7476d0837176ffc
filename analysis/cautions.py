"""Remarks that an estimate may mislead, which the methods built on it repeat."""

from collections import defaultdict
from collections.abc import Iterable

from .method import notes

CAUTION = "caution: "  # the view annual_series looks for it too


def caution(text: str) -> str:
    """Mark a remark as a caution. It must have no semicolon, which ends a remark."""
    return f"{CAUTION}{text}"


def cautions_in(note: str | None) -> list[str]:
    return [remark for remark in (note or "").split("; ") if remark.startswith(CAUTION)]


def cautions_by_year(years_and_notes: Iterable[tuple[int, str | None]]) -> str | None:
    """Each caution in these years' notes once, with the years that have it."""
    years: dict[str, list[str]] = defaultdict(list)
    for year, note in years_and_notes:
        for remark in cautions_in(note):
            years[remark].append(str(year))
    return notes(*(f"{remark} ({', '.join(listed)})" for remark, listed in years.items()))
