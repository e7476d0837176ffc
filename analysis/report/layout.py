"""Lay out panels in a figure. A panel is one journal column wide, which is also the width of a phone.

Axes, ticks, grids and legends are matplotlib's, styled by `_RC_PARAMS`. Margins are worked out here, in points, from
the widths of the labels: a layout engine would draw every figure twice, and would not shorten a name that is too long.
"""

import functools
import math
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from string import ascii_lowercase
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.ticker import MaxNLocator
from matplotlib.transforms import Affine2D, Bbox, Transform

from .formatting import format_number
from .panels import Panel
from .plots import GREY, INK

_PANEL_WIDTH, _PANEL_HEIGHT, _PANEL_GAP = 252, 208, 12
_TOP_MARGIN, _BOTTOM_MARGIN, _RIGHT_MARGIN = 30, 32, 13
_FONT_SIZE, _LINE_HEIGHT, _CATEGORY_HEIGHT = 9, 12, 14
_RC_PARAMS = {
    "font.size": _FONT_SIZE,
    "text.parse_math": False,  # a dollar sign in a name is a dollar sign
    "text.color": INK,
    "axes.facecolor": "none",
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.6,
    "axes.labelcolor": INK,
    "axes.axisbelow": True,
    "axes.titley": 1,  # or matplotlib measures every tick to place a title
    "axes.spines.left": False,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "grid.color": "#e1e5e9",
    "grid.linewidth": 0.6,
    "xtick.color": GREY,
    "xtick.major.size": 3,
    "xtick.major.width": 0.6,
    "xtick.major.pad": 4.5,
    "ytick.color": GREY,
    "ytick.left": False,
    "ytick.major.size": 0,
    "ytick.major.pad": 4,
    "lines.linewidth": 1,
    "lines.markersize": 3,
    "lines.markeredgewidth": 0.6,
    "legend.frameon": False,
    "legend.borderpad": 0,
    "legend.borderaxespad": 0,
    "legend.handlelength": 1.3,
    "legend.handletextpad": 0.4,
    "legend.columnspacing": 0.9,
    "legend.labelspacing": 0.3,
    "svg.fonttype": "none",  # text stays text, to be searched, read aloud and edited
    "svg.hashsalt": "shadbook",  # or ids would be random
    "pdf.fonttype": 42,  # journals refuse Type 3
}


@contextmanager
def report_style() -> Iterator[None]:
    """Apply the report's rcParams in place of the user's. Both draw and save a figure inside this."""
    with matplotlib.style.context(["default", _RC_PARAMS]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a browser has the letters that DejaVu lacks
        yield


def draw_figure(panels: Sequence[Panel], *, synthetic: bool) -> Figure:
    """Draw the panels in two columns, lettered if there are several."""
    ncols = min(2, len(panels))
    nrows = math.ceil(len(panels) / ncols)
    height = max(map(_panel_height, panels))
    x_step, y_step = _PANEL_WIDTH + _PANEL_GAP, height + _PANEL_GAP
    figure = Figure(figsize=((ncols * x_step - _PANEL_GAP) / 72, (nrows * y_step - _PANEL_GAP) / 72))
    for index, panel in enumerate(panels):
        row, column = divmod(index, ncols)
        # From points, measured from the panel's lower left corner.
        transform = Affine2D().translate(column * x_step, (nrows - 1 - row) * y_step).scale(1 / 72)
        letter = f"({ascii_lowercase[index]}) " if len(panels) > 1 else ""
        _draw_panel(figure, panel, transform + figure.dpi_scale_trans, height, letter, synthetic)
    return figure


def _panel_height(panel: Panel) -> float:
    if not (column := panel.chart.category_column):
        return _PANEL_HEIGHT
    return _TOP_MARGIN + _LINE_HEIGHT + _BOTTOM_MARGIN + _CATEGORY_HEIGHT * (panel.rows[column].n_unique() + 1)


def _draw_panel(
    figure: Figure, panel: Panel, transform: Transform, height: float, letter: str, synthetic: bool
) -> None:
    chart = panel.chart
    text = functools.partial(figure.text, transform=transform)
    axes = figure.add_axes((0, 0, 1, 1))
    axes.spines["bottom"].set_zorder(0)  # under the markers of zeros
    axes.grid(axis="x" if chart.category_column else "y")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator(3 if chart.category_column else 6, steps=[1, 2, 5, 10]))
        axis.set_major_formatter(_format_tick)
    try:
        chart.draw(axes, panel.rows)
    except (ValueError, ArithmeticError):  # one panel of freak values must not stop the annual refresh
        axes.remove()
        text(2, height / 2, _shorten(f"Could not be drawn: {panel.label}", _PANEL_WIDTH - 6))
        return

    title, *subtitles = panel.headings
    title = _shorten(letter + title, _PANEL_WIDTH - (82 if synthetic else 6), is_title=True)
    text(2, height - 12, title, weight="bold", size=_FONT_SIZE + 1)
    if subtitles:
        text(2, height - 24, _shorten(", ".join(subtitles), _PANEL_WIDTH - 6), color=GREY)
    if synthetic:
        text(_PANEL_WIDTH - 4, height - 12, "Synthetic data", ha="right", color="#a84300", style="italic")
    top = height - (_TOP_MARGIN if subtitles else _TOP_MARGIN - _LINE_HEIGHT)
    top -= _LINE_HEIGHT * _add_legend(axes, (2, top), transform) + 6

    first_row = panel.rows.row(0, named=True)
    xlabel = chart.xlabel.format_map(first_row)
    ylabel_lines = _wrap_unit(chart.ylabel.format_map(first_row), top - _BOTTOM_MARGIN + 30)
    yticks, ytick_labels = _visible_ticks(axes.yaxis)
    if chart.category_column:
        ytick_labels = [_shorten(label, 0.48 * _PANEL_WIDTH) for label in ytick_labels]
        axes.set_yticks(yticks, ytick_labels)
    left = 10 + (_LINE_HEIGHT - 1) * len(ylabel_lines) + max(map(_text_width, ytick_labels), default=0)
    right = _PANEL_WIDTH - _RIGHT_MARGIN
    box = Bbox.from_extents(left, _BOTTOM_MARGIN, right, top)
    axes.set_position(box.transformed(transform - figure.transFigure))
    _thin_xticks(axes, box.width)

    # A label may be longer than its axis, so it is placed to stay inside the panel.
    axes.set_xlabel(xlabel, va="baseline")
    axes.xaxis.set_label_coords(min((left + right) / 2, _PANEL_WIDTH - 3 - _text_width(xlabel) / 2), 5, transform)
    axes.set_ylabel("\n".join(ylabel_lines), va="top", linespacing=1.2)
    axes.yaxis.set_label_coords(2, (top + _BOTTOM_MARGIN) / 2 - 6, transform)


def _add_legend(axes: Axes, top_left: tuple[float, float], transform: Transform) -> int:
    """Add a legend in the fewest rows that fit the panel's width, and return the number of rows."""
    handles, labels = axes.get_legend_handles_labels()
    if not labels:
        return 0
    labels = [_shorten(label, _PANEL_WIDTH - 30) for label in labels]
    nrows = ncols = 1
    for nrows in range(1, len(labels) + 1):
        widths = [max(map(_text_width, labels[start : start + nrows])) for start in range(0, len(labels), nrows)]
        ncols = len(widths)
        if sum(widths) + 23.5 * ncols - 8 <= _PANEL_WIDTH - 4:  # 23.5 is a handle, its pad and the column spacing
            break
    axes.legend(handles, labels, ncols=ncols, loc="upper left", bbox_to_anchor=top_left, bbox_transform=transform)
    return nrows


def _visible_ticks(axis: Axis) -> tuple[list[float], list[str]]:
    """Return the positions and labels of the major ticks within the axis limits."""
    low, high = sorted(axis.get_view_interval())
    ticks = list(axis.get_majorticklocs())
    labels = axis.get_major_formatter().format_ticks(ticks)
    visible = [index for index, tick in enumerate(ticks) if low <= tick <= high]
    return [ticks[index] for index in visible], [labels[index] for index in visible]


def _thin_xticks(axes: Axes, width: float) -> None:
    """Label only every second or third tick if the labels would touch, which matplotlib does not check."""
    ticks, labels = _visible_ticks(axes.xaxis)
    scale = axes.xaxis.get_transform()
    positions = scale.transform(np.array(ticks)) * width / np.ptp(scale.transform(np.array(axes.get_xlim())))
    step = math.ceil((max(map(_text_width, labels), default=0) + 3) / np.diff(positions).min(initial=width))
    if step > 1:
        axes.set_xticks(ticks, ["" if index % step else label for index, label in enumerate(labels)])


def _format_tick(value: float, _position: Any) -> str:
    """Write 1500 as 1.5k. Matplotlib's EngFormatter would also write 0.5 as 500m."""
    scale, suffix = (1e6, "M") if abs(value) >= 1e6 else (1e3, "k") if abs(value) >= 1e3 else (1, "")
    return format_number(round(value / scale, 10), 4).replace("-", "−") + suffix


@functools.lru_cache(maxsize=4096)
def _text_width(text: str, is_title: bool = False) -> float:
    font = FontProperties(size=_FONT_SIZE + is_title, weight="bold" if is_title else "normal")
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)[0]


def _shorten(text: str, max_width: float, is_title: bool = False) -> str:
    """Cut the middle out of a text that is too wide, since similar names differ at one end or the other."""
    keep, short = min(len(text), 80) // 2, text
    while keep and _text_width(short, is_title) > max_width:
        short = f"{text[:keep]}…{text[-keep:]}"
        keep -= 1
    return short


def _wrap_unit(label: str, max_width: float) -> list[str]:
    """Return an axis label's lines: one, or two with the unit on the second if it is too wide."""
    if _text_width(label) <= max_width:
        return [label] if label else []
    name, bracket, unit = label.partition(" (")
    return [name, f"({unit}"] if bracket else [label]
