"""Tell from a column of dates whether the day or the month comes first."""

import polars as pl

from ....errors import ShadbookError
from ..formats.grid import Grid, distinct_texts
from .dates import ORDER_NAMES, order_shown
from .partial_dates import with_year

_BOTH = {"mdy", "dmy"}


def order_from_evidence(dates: pl.Series, lines: pl.Series, grid: Grid, usual: str) -> tuple[str, str | None]:
    """The order, and a note where it is not plain. A column that has both orders is refused."""
    shown = _orders_shown(dates)

    def example(order: str) -> str:
        first = dates.is_in([text for text in shown if shown[text] == order]).arg_true()[0]
        return f'{grid.place(lines[first])} has "{dates[first].strip()}"'

    found = set(shown.values())
    if found >= _BOTH:
        raise ShadbookError(
            f"its dates are in both orders: {example('mdy')}, month first, and {example('dmy')}, day first. "
            "Use --date-order mdy or dmy; the dates that do not fit will go to quarantine."
        )
    if order := next(iter(found & _BOTH), None):
        return order, None if order == usual else f"Dates were read {ORDER_NAMES[order]}, since {example(order)}."
    if "either" in found:
        message = f"Dates were read {ORDER_NAMES[usual]}, as usual in this project; the file does not show its order"
        return usual, f"{message} ({example('either')}). To change that, use --date-order."
    return usual, None


def _orders_shown(dates: pl.Series) -> dict[str, str | None]:
    """Dates with no year count only where the whole ones leave the order open, and they agree among themselves."""
    distinct = distinct_texts(dates).drop_nulls()
    distinct = distinct.filter(~distinct.str.contains(r"^[0-9]{4}-")).to_list()
    whole = {text: order_shown(text) for text in distinct}
    if _BOTH & set(whole.values()):
        return whole
    partial = {text: order_shown(completed) for text in distinct if (completed := with_year(text, 2000))}
    return whole if set(partial.values()) >= _BOTH else whole | partial
