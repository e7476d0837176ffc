"""Volunteers' ten-minute counts at a fish ladder, which the whole of a small run passes by day."""

from collections.abc import Iterator

import numpy as np
import polars as pl
from numpy.random import Generator

from .draws import bell, counts, grid, numbered
from .population import LAST_YEAR, Populations, year_index
from .sheet import US_DATE, Sheet

_MINUTES = 10
_STARTS = np.arange(7 * 60, 19 * 60, _MINUTES)
_BUSIEST_MINUTE, _DAY_SD_MINUTES = 15 * 60, 240
_MISSED = 0.02  # the share of counts for which nobody came


def timed_counts(rng: Generator, populations: Populations, scale: int) -> Iterator[Sheet]:
    """Two counts are drawn at random in each of the day's three periods of four hours."""
    shad = populations["choptank"]
    peak = shad.stock.peak_day
    plan = grid(year=range(LAST_YEAR - 7, LAST_YEAR + 1), day=range(peak - 36, peak + 37), minute=_STARTS)
    by_day = bell(plan["minute"].to_numpy(), _BUSIEST_MINUTE, _DAY_SD_MINUTES)
    by_day /= bell(_STARTS, _BUSIEST_MINUTE, _DAY_SD_MINUTES).sum()
    passing = shad.run_size.sum(axis=1)[year_index(plan)] * shad.passing(plan) * by_day
    period = (pl.col("minute") - _STARTS[0]) // 240
    drawn = plan.with_columns(count=counts(rng, passing, 0.6), draw=rng.random(plan.height)).filter(
        pl.col("draw").rank("ordinal").over("date", period) <= 2 * scale, rng.random(plan.height) > _MISSED
    )
    rows = drawn.with_columns(observer=rng.integers(1, 25, drawn.height)).select(
        "date",
        time=pl.time(pl.col("minute") // 60, pl.col("minute") % 60).dt.to_string("%-I:%M %p"),
        minutes=_MINUTES,
        count="count",
        river=pl.lit("Choptank"),
        observer=numbered("Volunteer", "observer"),
    )
    headers = {name: name.title() for name in rows.columns} | {"time": "Start Time"}
    yield Sheet("timed_count", "ladder_counts.csv", rows, headers, date_format=US_DATE)
