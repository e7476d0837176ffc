"""What a survey of two consecutive days a week would have made of a full logbook."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, notes, per_group
from ..references import OLNEY_HOENIG_2001
from .catch_rates import SEASON, days_fished, in_date_order, season_note, trapezoid_weights

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_PAIRS = tuple(f"{day}_{_WEEKDAYS[(number + 1) % 7]}" for number, day in enumerate(_WEEKDAYS))


def sampling_design(dates: ArrayLike, rates: ArrayLike) -> dict[str, tuple[float | None, int]]:
    """Compare the run index from two consecutive days a week with that from a whole logbook.

    Each index is an area under the curve, as in `auc` (Olney and Hoenig 2001, "Determining current status").

    Args:
        dates: the days fished, each once and in any order: date objects, ISO text or numbers of days.
        rates: the catch per unit of effort on each of those days.

    Returns:
        For each pair of weekdays, "monday_tuesday" to "sunday_monday", its area over the whole logbook's and its
        number of days fished. The ratio is None for a pair with fewer than two days.

    At a steady rate from Monday to Friday, Monday and Tuesday span one of the four days:

    >>> sampling_design([f"2024-04-0{day}" for day in range(1, 6)], [3] * 5)["monday_tuesday"]
    (0.25, 2)
    """
    days, values = in_date_order(dates, rates)
    if len(days) < 2:
        raise CannotEstimate("an area needs two or more days fished")
    whole = float(trapezoid_weights(days) @ values)
    if whole == 0:
        raise CannotEstimate("nothing was caught")
    weekday = (days + 3) % 7  # 1 January 1970 was a Thursday
    ratios: dict[str, tuple[float | None, int]] = {}
    for first, pair in enumerate(_PAIRS):
        sampled = np.flatnonzero((weekday - first) % 7 < 2)
        area = float(trapezoid_weights(days[sampled]) @ values[sampled])
        ratios[pair] = (area / whole if len(sampled) > 1 else None, len(sampled))
    return ratios


def _season(days: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    note = season_note(days)
    try:
        fished = days_fished(days)
        ratios = sampling_design(fished["date"], fished["cpue"])
    except CannotEstimate as reason:
        raise CannotEstimate(notes(str(reason), note)) from None
    for pair, (ratio, n) in ratios.items():
        few = "fewer than two days fished on these weekdays" if ratio is None else None
        yield Estimate("ratio", ratio, n=n, note=notes(few, note), stratum=pair)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    logged = inputs.view("daily_cpue").filter(pl.col("series") != "monitoring")
    if logged.is_empty():
        yield Estimate("ratio", note="there is no logbook or microfilm to draw the days from")
    yield from per_group(logged, SEASON, ("ratio",), _season)


METHOD = Method(
    name="sampling_design",
    summary="The run index from two consecutive weekdays, over that from the full logbook",
    needs="logbook or microfilm",
    views=("daily_cpue",),
    record_types=("microfilm", "logbook"),
    run=_run,
    needs_rows=("daily_cpue where series <> 'monitoring'",),
    description="The run index is worked out again from only two consecutive weekdays of each week of a logbook. "
    "Its ratio to the index from every day shows what a survey of two days a week would have found.",
    references=(OLNEY_HOENIG_2001,),
    series="The source of the catches: microfilm or logbook",
    stratum="The two weekdays, such as monday_tuesday",
    quantities=(
        Quantity(
            "ratio", "The run index from two weekdays a week over that from every day fished; 1 is perfect agreement"
        ),
    ),
)
