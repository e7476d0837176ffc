"""Trends in every annual index, and the fall in recaptures as the lifts grow crowded."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..method import CannotEstimate, Estimate, Inputs, Method, Scope, Sources, notes, per_group, within
from ..regression import Line, fit_line
from .annual_series import INDEX_METHODS, index_sources
from .mann_kendall import mann_kendall, sen_slope

_GROUP = ("species", "river", "series", "stratum")
_OF_LINE = ("slope", "r2", "p")
_QUANTITIES = (*_OF_LINE, "mann_kendall_p", "sen_slope")
_RECENT_YEARS, _RECENT = 10, "_last_ten"
_CROWDING = "recapture_on_crowding"
_THREE_YEARS = " union all ".join(
    f"select 1 from {view} group by species, river having count(distinct year) >= 3"
    for view in dict.fromkeys(method.views[0] for method in INDEX_METHODS.values() if not method.after)
)


def trend(years: ArrayLike, values: ArrayLike, alpha: float = 0.05) -> dict[str, Estimate]:
    """Test an annual series for a trend, by least squares (Maryland DNR 2021) and by ranks (Mann 1945; Sen 1968).

    Both tests take the years as independent. The note says so where the residuals show that they are not.

    Args:
        years: The years, which need not be consecutive or in order.
        values: The value in each year. A year with NaN is left out.
        alpha: The p-value below which the note calls the series rising or falling.

    Returns:
        Estimates by name. By least squares: `slope` (the change per year), `r2` and `p` (the two-sided test of no
        slope). By ranks: `mann_kendall_p`, corrected for ties and continuity, and `sen_slope`.

    >>> results = trend([2019, 2020, 2021], [2, 6, 4])
    >>> results["slope"].value, results["r2"].value, results["p"].note
    (1.0, 0.25, 'no significant trend at alpha 0.05')
    >>> trend([2017, 2018, 2019, 2020, 2021], [1, 2, 3, 4, 50])["sen_slope"].value
    1.0
    """
    x, y = np.asarray(years, dtype=float), np.asarray(values, dtype=float)
    line = fit_line(x, y)
    kept = np.flatnonzero(np.isfinite(x) & np.isfinite(y))
    kept = kept[np.argsort(x[kept])]
    x, y = x[kept], y[kept]
    caution = _autocorrelation_note(x, y, line)
    results = [*_by_least_squares(line, alpha), *_by_ranks(x, y, alpha)]
    return {result.quantity: replace(result, note=notes(result.note, caution)) for result in results}


def _verdict(slope: float, p: float, alpha: float) -> str:
    direction = "rising" if slope > 0 else "falling"
    return f"{direction if p < alpha else 'no significant trend'} at alpha {alpha:g}"


def _by_least_squares(line: Line, alpha: float) -> list[Estimate]:
    note = _verdict(line.slope, line.p, alpha)
    return [
        Estimate("slope", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, note),
        Estimate("r2", line.r2, n=line.n, note=note),
        Estimate("p", line.p, n=line.n, note=note),
    ]


def _by_ranks(years: NDArray[np.float64], values: NDArray[np.float64], alpha: float) -> list[Estimate]:
    if not np.diff(years).all():
        return [Estimate(name, note="a year has more than one value") for name in ("mann_kendall_p", "sen_slope")]
    s, p = mann_kendall(values)
    note = _verdict(s, p, alpha)
    return [
        Estimate("mann_kendall_p", p, n=len(years), note=notes(note, f"S = {s}")),
        sen_slope(years, values).row("sen_slope", len(years), note),
    ]


def _autocorrelation_note(years: NDArray[np.float64], values: NDArray[np.float64], line: Line) -> str | None:
    residuals, adjacent = values - line.intercept - line.slope * years, np.diff(years) == 1
    if not adjacent.any() or line.r2 > 1 - 1e-9 or np.ptp(values) == 0:
        return None
    r = float(np.sum((residuals[:-1] * residuals[1:])[adjacent]) / np.sum(residuals**2))
    if r < 2 / math.sqrt(adjacent.sum()):
        return None
    return f"neighbouring years are alike (autocorrelation {r:.2f}), so p is too small and the limits too narrow"


def _annual(inputs: Inputs) -> pl.DataFrame:
    annual, years = inputs.view("annual_series"), inputs.settings.get("conowingo.trend_years")
    return annual.filter(pl.col("year").is_between(*years)) if years else annual


def _recaptures_on_crowding(inputs: Inputs) -> pl.DataFrame:
    """Each year's recapture percentage with, as `x`, the other species' rate at the recapture lift, or else at all."""
    annual = _annual(inputs)
    crowding, lift = inputs.settings.get("conowingo.crowding_species"), inputs.settings.get("conowingo.recapture_lift")
    rates = (
        annual.filter(pl.col("stratum").is_in([lift, "all"]), species=crowding, series="lift_cpue_geometric")
        .sort(pl.col("stratum") == "all")
        .unique(["river", "year"], keep="first")
        .select("river", "year", x="value", lift="stratum")
    )
    recaptures = annual.filter(series="petersen_recapture_percent").join(rates, on=["river", "year"])
    return recaptures.with_columns(series=pl.lit(_CROWDING), stratum=pl.lit(crowding)).sort("species", "river", "year")


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    yield from index_sources(within(_annual(inputs), scope, "species", "river", "series"))
    crowded = within(_recaptures_on_crowding(inputs), scope, "species", "river", "series")
    yield from index_sources(crowded)
    for (river, species, lift), rows in crowded.group_by("river", "stratum", "lift"):
        yield "lift_cpue", {"species": species, "river": river, "series": lift, "year": rows["year"].to_list()}


def _span(years: pl.Series) -> str:
    return f"{years[0]} to {years[-1]}"


def _over(rows: pl.DataFrame, alpha: float, suffix: str) -> list[Estimate]:
    """The trend in these years, with `suffix` after the name of each quantity."""
    whole, partial = rows.filter(~pl.col("partial")), ", ".join(map(str, rows.filter("partial")["year"]))
    unused = partial and f"not used, as the season missed much of the run: {partial}"
    years = whole["year"]
    try:
        results = trend(years, whole["value"], alpha)
    except CannotEstimate as reason:
        return [Estimate(name + suffix, note=notes(str(reason), unused)) for name in _QUANTITIES]
    missing = years[-1] - years[0] + 1 - len(years)
    gaps = f"{missing} of those years have no value" if missing else None
    return [
        replace(result, quantity=name + suffix, note=notes(_span(years), result.note, gaps, unused))
        for name, result in results.items()
    ]


def _run(inputs: Inputs) -> Iterator[Estimate]:
    alpha = inputs.settings.get("conowingo.alpha")

    def all_and_recent(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        yield from _over(rows, alpha, "")
        yield from _over(rows.filter(pl.col("year") > pl.col("year").max() - _RECENT_YEARS), alpha, _RECENT)

    def on_crowding(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        for result in _by_least_squares(fit_line(rows["x"], rows["value"]), alpha):
            yield replace(result, note=notes(_span(rows["year"]), result.note))

    yield from per_group(_annual(inputs).sort(*_GROUP, "year"), _GROUP, _QUANTITIES, all_and_recent)
    yield from per_group(_recaptures_on_crowding(inputs), _GROUP, _OF_LINE, on_crowding)


METHOD = Method(
    name="trend",
    summary="Linear and Mann-Kendall trends in every annual index, over all years and the last ten",
    needs="three years of any annual index",
    views=("annual_series",),
    record_types=(),
    run=_run,
    after=tuple(INDEX_METHODS),
    pools=("year", "series"),
    sources=_sources,
    needs_rows=(f"({_THREE_YEARS})",),
)
