"""Plotting functions that the charts share. Colours are Okabe and Ito's, and lines differ in marker too."""

import datetime
import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from .formatting import MONTHS, format_number, sentence_case

BLUE, ORANGE, GREEN, PURPLE, SKY = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#56b4e9"
INK, GREY = "#1c2530", "#5b6672"
_STYLES = ((BLUE, "o"), (ORANGE, "s"), (GREEN, "^"), (PURPLE, "D"))
# These keep their style from figure to figure. Any other name takes a style that is free.
_FIXED_STYLES = {"monitoring": 0, "logbook": 1, "microfilm": 2, "male": 0, "female": 1, "all": 2, "auc": 0, "glm": 1}


def styled_groups(rows: pl.DataFrame, by: str | None) -> Iterator[tuple[pl.DataFrame, dict[str, Any]]]:
    """Yield each group that has a value, with its `plot` arguments. A column `legend` overrides the label."""
    groups = rows.partition_by(by) if by else [rows]
    names: list[Any] = [group[by][0] if by else None for group in groups]
    taken = {_FIXED_STYLES[name]: name for name in names if name in _FIXED_STYLES}
    free = (index for index in range(len(_STYLES)) if index not in taken)
    for name, group in zip(names, groups, strict=True):
        colour, marker = _STYLES[_FIXED_STYLES[name] if name in taken.values() else next(free)]
        if group["value"].count():
            label = group["legend"][0] if "legend" in group.columns else name
            yield group, {"color": colour, "marker": marker, "label": label and sentence_case(label), "clip_on": False}


def floats(rows: pl.DataFrame, column: str) -> np.ndarray:
    return rows[column].cast(pl.Float64).to_numpy()


def line_with_gaps(axes: Axes, x: np.ndarray, y: np.ndarray, step: float = 1, **style: Any) -> None:
    """Plot a line that stops wherever `x` jumps by more than `step`, or turns back, so that a gap shows as a gap."""
    gaps = np.flatnonzero((np.diff(x) > step * 1.001) | (np.diff(x) <= 0)) + 1
    axes.plot(np.insert(x, gaps, np.nan), np.insert(y, gaps, np.nan), **style)


def segments(
    axes: Axes, positions: np.ndarray, start: Any, end: Any, *, horizontal: bool = False, **style: Any
) -> None:
    """Like `vlines` or `hlines`, but as one path, which makes far smaller SVG than a path for each segment."""
    breaks = np.full(len(positions), np.nan)
    along = np.column_stack(np.broadcast_arrays(start, end, breaks)).ravel()
    fixed = np.repeat(positions, 3)
    axes.plot(*((along, fixed) if horizontal else (fixed, along)), solid_capstyle="butt", **style)


def lines(axes: Axes, rows: pl.DataFrame, x: str, by: str | None = None, step: float = 1) -> None:
    """Plot `value` against `x` from zero up, with 95% limits where the rows have `lower` and `upper`."""
    groups = list(styled_groups(rows, by))
    has_limits = "lower" in rows.columns
    side_by_side = has_limits and rows[x].is_duplicated().any()
    for index, (group, style) in enumerate(groups):
        positions = floats(group, x) + (0.2 * step * (index - (len(groups) - 1) / 2) if side_by_side else 0)
        if has_limits:
            segments(axes, positions, floats(group, "lower"), floats(group, "upper"), color=style["color"], alpha=0.4)
        line_with_gaps(
            axes, positions, floats(group, "value"), step, markersize=3 if rows.height > 12 else 4.5, **style
        )
    highest = max(0, np.nanmax(floats(rows, "value")))
    # One wild limit must not flatten every point.
    upper = min(np.nanmax(np.append(floats(rows, "upper"), 0)), 2 * highest) if has_limits else 0
    axes.set_ylim(min(0, 1.06 * np.nanmin(floats(rows, "value"))), 1.06 * max(highest, upper) or 1)


def yearly_lines(axes: Axes, rows: pl.DataFrame, by: str | None = None) -> None:
    lines(axes, rows, "year", by)
    year_axis(axes, rows)


def yearly_bars(axes: Axes, rows: pl.DataFrame) -> None:
    """Plot a bar for each year. A zero gets a cross, to tell it from a year with no record."""
    rows = rows.drop_nulls("value")
    bars(axes, floats(rows, "year"), floats(rows, "value"), 0.8, color=BLUE)
    if (zeros := rows.filter(value=0)).height:
        axes.plot(zeros["year"], zeros["value"], "x", color=ORANGE, markersize=3, clip_on=False, label="Zero")
    axes.set_ylim(0, 1.06 * floats(rows, "value").max() or 1)
    year_axis(axes, rows)


def bars(axes: Axes, x: np.ndarray, heights: np.ndarray, width: float, **style: Any) -> None:
    """Like `bar`, but as one polygon, which makes far smaller SVG than a rectangle for each bar."""
    corners = (x[:, None] + np.array([-1, -1, 1, 1]) * width / 2).ravel()
    axes.fill(corners, (heights[:, None] * np.array([0, 1, 1, 0])).ravel(), linewidth=0, **style)


def reference_line(axes: Axes, value: float | None, label: str | None = None) -> None:
    """Draw a dashed horizontal line, and stretch the y axis to hold it."""
    if value is not None:
        axes.axhline(value, color=INK, linewidth=0.9, dashes=(4, 2), label=label)
        low, high = axes.get_ylim()
        axes.set_ylim(min(low, value), max(high, 1.1 * value))


def bubbles(axes: Axes, rows: pl.DataFrame, y: str, unit: str) -> None:
    """Plot `value` as the area of a circle, by year and `y`; a zero is a cross."""
    rows = rows.drop_nulls("value")
    positive, zeros = rows.filter(pl.col("value") > 0), rows.filter(value=0)
    year_axis(axes, rows)
    if positive.height:
        values = floats(positive, "value")
        area = np.clip(340 / np.ptp(axes.get_xlim()), 8, 11) ** 2
        # A few dozen sizes, each one path that is used many times, keep the file small.
        sizes = np.maximum(np.round(2 * np.sqrt(area * values / values.max())) / 2, 1)
        style: dict[str, Any] = {"color": BLUE, "alpha": 0.6, "markeredgewidth": 0}
        for size in np.unique(sizes):
            same_size = positive.filter(sizes == size)
            label = f"{format_number(values.max(), 2)}{unit}" if size == sizes.max() else None
            axes.plot(same_size["year"], same_size[y], "o", markersize=size, label=label, **style)
    if zeros.height:
        axes.plot(zeros["year"], zeros[y], "x", color=GREY, markersize=2.5, markeredgewidth=0.5, label="Zero")


def category_axis(axes: Axes, names: list[str]) -> None:
    """Label y = 0, 1, 2... with the names, from the top down."""
    axes.set_yticks(range(len(names)), names)
    axes.set_ylim(len(names) - 0.4, -0.6)


def horizontal_bars(axes: Axes, names: list[str], values: np.ndarray) -> None:
    segments(axes, np.arange(len(names)), 0, values, horizontal=True, color=BLUE, linewidth=8)
    for position, value in enumerate(values):
        axes.annotate(
            format_number(value), (value, position), (3, 0), textcoords="offset points", va="center", color=GREY
        )
    axes.set_xlim(0, 1.35 * values.max() or 1)
    category_axis(axes, names)


def integer_axis(axes: Axes, low: float, high: float, nbins: int = 5) -> None:
    margin = max(0.03 * (high - low), 0.8 if high - low > 2 else 2.5)
    axes.set_xlim(low - margin, high + margin)
    axes.xaxis.set_major_locator(MaxNLocator(nbins, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter("{x:.0f}")


def year_axis(axes: Axes, rows: pl.DataFrame, nbins: int = 6) -> None:
    integer_axis(axes, floats(rows, "year").min(), floats(rows, "year").max(), nbins)


def day_of_year_axis(axes: Axes, first: float, last: float) -> None:
    """Label an x axis of days of the year with up to five dates, those of a year that is not a leap year."""
    first, last = first - 6, last + 6
    dates = {day: datetime.date(2000, 12, 31) + datetime.timedelta(day) for day in range(int(first) + 1, int(last) + 1)}
    for days_of_month in ((1, 8, 15, 22), (1, 15), (1,)):
        ticks = [day for day, date in dates.items() if date.day in days_of_month]
        if len(ticks) <= 5:
            break
    ticks = ticks[:: math.ceil(len(ticks) / 5)]
    axes.set_xticks(ticks, [f"{dates[day].day} {MONTHS[dates[day].month - 1][:3]}" for day in ticks])
    axes.set_xlim(first, last)
