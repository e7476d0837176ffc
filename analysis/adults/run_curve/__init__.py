"""The run index from a fitted curve: the area that was seen, scaled up for the part of the run that was not."""

from collections.abc import Iterator
from typing import Any

import polars as pl

from ...method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ...references import LATOUR_2012, WOOD_2017
from ...uncertainty import Uncertain
from ..catch_rates import AREA_UNIT, CV, NEEDS, RECORD_TYPES, SEASON, SERIES, index_rows
from .coverage import Season, river_seasons
from .index import SeasonRun, run_curve

__all__ = ["METHOD", "SeasonRun", "run_curve"]


def _season_rows(season: Season) -> Iterator[Estimate]:
    run, n = season.run, season.rows["cpue"].count()
    labels: dict[str, Any] = {"series": season.series, "year": season.year}
    if run.index is None:
        yield from index_rows(CannotEstimate(run.note), season.rows, **labels)
    else:
        yield from index_rows(run.index, season.rows, **labels)
    if run.share_seen is None:
        yield Estimate("share_seen", n=n, note=run.note, **labels)
    else:
        yield Uncertain(run.share_seen).row("share_seen", n, run.note if run.cut_off else None, **labels)
    if run.mean_day is None:
        yield Estimate("mean_day", n=n, note=run.note or "nothing was caught", **labels)
    else:
        yield run.mean_day.row("mean_day", n, **labels)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    curves: list[pl.DataFrame] = []

    def river(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        for season in river_seasons(rows):
            yield from _season_rows(season)
            if days := season.run.days_left_out:
                outside = season.rows.filter(pl.col("date").dt.ordinal_day().is_in(days), pl.col("cpue").is_not_null())
                # The index's own note counts those with a catch, and the zeros could not move it.
                inputs.leave_out("daily_cpue", outside.select(*SEASON, "date"), "outside the run's dates", noted=False)
            if fitted := season.run.curve:
                curve = pl.DataFrame({"day": list(fitted), "fitted": list(fitted.values())})
                curves.append(season.rows.head(1).select(SEASON).join(curve, how="cross"))

    yield from per_group(
        inputs.view("daily_cpue"), ("species", "river"), ("index", "cv", "share_seen", "mean_day"), river
    )
    inputs.store_table("run_curve_fit", pl.concat(curves) if curves else pl.DataFrame())


METHOD = Method(
    name="run_curve",
    summary="Run index: area under the curve, allowing for the part of the run that fishing missed",
    needs=NEEDS,
    views=("daily_cpue",),
    record_types=RECORD_TYPES,
    run=_run,
    indices=("index", "mean_day"),
    pools=("year", "series"),
    description="One smooth curve of catch rate against date is fitted to all of a river's seasons, each with its "
    "own level, timing and width. The area under a season's observed catch rates is then scaled up by "
    "the part of its curve that fishing missed. A season that saw under a quarter of the run gets no "
    "index.",
    references=(LATOUR_2012, WOOD_2017),
    series=SERIES,
    quantities=(
        Quantity(
            "index",
            "Relative abundance of the adult run: the area under the whole run, missed dates included",
            AREA_UNIT,
        ),
        CV,
        Quantity("share_seen", "Share of the run that passed while the season's fishing was going on", "proportion"),
        Quantity("mean_day", "Timing of the run: the mean date of its fitted curve", "day of the year"),
    ),
)
