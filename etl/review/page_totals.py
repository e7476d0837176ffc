"""Say what decisions have done to the sums of pages that have a total."""

from collections.abc import Mapping
from typing import NamedTuple

from ...warehouse.connection import Connection

_SHOWN = 10


class PageSum(NamedTuple):
    """A total and the sum of its lines. The page `waits` while it has lines in quarantine."""

    page: str
    label: str
    total: float
    line_sum: float
    waits: bool


PageSums = Mapping[tuple[str, int, str], PageSum]  # by the total's load, row and field


def page_sums(connection: Connection) -> PageSums:
    found = connection.execute("""
        SELECT load_id, row, field, concat('reel ', reel, ' frame ', frame), label, total, line_sum, waits IS NOT NULL
        FROM store.page_sums
        LEFT JOIN (SELECT DISTINCT reel, frame, true AS waits FROM store.microfilm_held) USING (reel, frame)
        ORDER BY reel, frame, field, load_id, row""").fetchall()
    return {columns[:3]: PageSum(*columns[3:]) for columns in found}


def changed_totals(before: PageSums, after: PageSums) -> list[str]:
    """A sentence for each total that decisions have broken, or have left wrong on a page that they changed."""
    said: dict[tuple[str, str], str] = {}
    changed = [(before[key], now) for key, now in after.items() if before.get(key, now) != now]
    for was, now in sorted(changed, key=lambda pair: pair[0].total != pair[0].line_sum):
        agreed = was.total == was.line_sum
        if now.total != now.line_sum and (agreed or not now.waits):
            opening = "This breaks the page total" if agreed else "The page total still differs"
            figures = f"{now.label} totals {now.total:.10g}, but the lines add up to {now.line_sum:.10g}"
            said.setdefault((now.page, now.label), f"{opening} on {now.page}: {figures}.")
    more = [f"And {len(said) - _SHOWN:,} more page totals: see the page_totals view."] if len(said) > _SHOWN else []
    return [*list(said.values())[:_SHOWN], *more]
