"""How much of the run each season of a river saw, for `run_curve` and for the other indices' notes."""

from dataclasses import dataclass

import polars as pl

from ....schemas.settings import Settings
from ...cautions import caution
from ...method import NUMERICAL_FAILURES, CannotEstimate
from ..catch_rates import days_fished
from .index import CUT_OFF, SeasonRun, run_curve


@dataclass(frozen=True)
class Season:
    """A series in a year, with its `rows` of `daily_cpue`. `relative_length` is its span over the river's longest."""

    series: str
    year: int
    rows: pl.DataFrame
    run: SeasonRun
    relative_length: float

    def is_short(self, settings: Settings) -> bool:
        return self.run.share_seen is not None and self.run.share_seen < settings.get("adults.min_share_seen")

    def missed_note(self, settings: Settings) -> str | None:
        """What an index that takes no account of the missed part of the run must say."""
        if self.is_short(settings):
            instead = ", so use run_curve" if self.run.index else ""
            return f"short season: fishing saw about {self.run.share_seen:.0%} of the run{instead}"
        if self.run.cut_off:
            return caution(CUT_OFF)
        if self.run.share_seen is None and self.relative_length < 0.5:
            return caution(
                "fishing lasted under half as long as in another season, and may have missed much of the run"
            )
        return None


def river_seasons(days: pl.DataFrame) -> list[Season]:
    """Each season in one species' and river's rows of `daily_cpue`, by year. One that cannot be fitted says why."""
    seasons = days.sort("year", "series", "date").partition_by("series", "year", as_dict=True)
    runs: dict[tuple, SeasonRun] = {}
    fished: dict[tuple, pl.DataFrame] = {}
    for key, rows in seasons.items():
        try:
            fished[key] = days_fished(rows)
        except CannotEstimate as reason:
            runs[key] = SeasonRun(note=str(reason))
    if fished:
        used = pl.concat(fished.values())
        try:
            runs |= run_curve(used["date"], used["cpue"], used["series"].to_list())
        except CannotEstimate as reason:
            runs |= dict.fromkeys(fished, SeasonRun(note=str(reason)))
        except NUMERICAL_FAILURES as error:
            runs |= dict.fromkeys(fished, SeasonRun(note=f"the calculation failed: {error}"))
    spans = {key: (rows["date"][-1] - rows["date"][0]).days + 1 for key, rows in fished.items()}
    longest = max(spans.values(), default=1)
    return [Season(key[0], key[1], rows, runs[key], spans.get(key, 0) / longest) for key, rows in seasons.items()]
