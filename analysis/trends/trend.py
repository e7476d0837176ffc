"""Trends in every annual index, and the fall in recaptures as the lifts grow crowded."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from ..cautions import cautions_by_year
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..references import MANN_1945, MARYLAND_DNR_2021, SEN_1968
from ..regression import fit_line
from ..slopes import by_least_squares, trend
from .annual_series import INDEX_METHODS, index_sources

_GROUP = ("species", "river", "series", "stratum")
_OF_LINE = ("slope", "r2", "p")
_ALL_YEARS = (
    Quantity("slope", "Linear trend: the change in the index each year, by least squares", "the index's unit per year"),
    Quantity("r2", "R²: the share of the index's variance that the linear trend explains", "proportion"),
    Quantity("p", "P-value of the two-sided test of no linear trend"),
    Quantity("mann_kendall_p", "P-value of the Mann-Kendall test of no trend, which uses only ranks"),
    Quantity("sen_slope", "Sen's trend: the median of the slopes between pairs of years", "the index's unit per year"),
)
_QUANTITIES = tuple(quantity.name for quantity in _ALL_YEARS)
_RECENT_YEARS, _RECENT = 10, "_last_ten"
_CROWDING = "recapture_on_crowding"
_THREE_YEARS = " union all ".join(
    f"select 1 from {view} group by species, river having count(distinct year) >= 3"
    for view in dict.fromkeys(method.views[0] for method in INDEX_METHODS.values() if not method.after)
)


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
    yield from index_sources(within(_annual(inputs), scope, *_GROUP))
    if _CROWDING not in np.ravel(scope.get("series", _CROWDING)):
        return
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
    cautions = cautions_by_year(whole.select("year", "cautions").iter_rows())
    return [
        replace(result, quantity=name + suffix, note=notes(_span(years), result.note, gaps, unused, cautions))
        for name, result in results.items()
    ]


def _run(inputs: Inputs) -> Iterator[Estimate]:
    alpha = inputs.settings.get("conowingo.alpha")

    def all_and_recent(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        yield from _over(rows, alpha, "")
        yield from _over(rows.filter(pl.col("year") > pl.col("year").max() - _RECENT_YEARS), alpha, _RECENT)

    def on_crowding(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        for result in by_least_squares(fit_line(rows["x"], rows["value"]), alpha):
            yield replace(result, note=notes(_span(rows["year"]), result.note))

    yield from per_group(_annual(inputs).sort(*_GROUP, "year"), _GROUP, _QUANTITIES, all_and_recent)
    yield from per_group(_recaptures_on_crowding(inputs), _GROUP, _OF_LINE, on_crowding)


def _over_last_ten(quantity: Quantity) -> Quantity:
    return replace(quantity, name=quantity.name + _RECENT, meaning=f"{quantity.meaning}, in the index's last ten years")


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
    every_year=True,
    needs_rows=(f"({_THREE_YEARS})",),
    description="Each annual index is tested for a trend by linear regression, and by the Mann-Kendall test with "
    "Sen's slope, over all years and over the last ten. Seasons that missed much of the run are left "
    "out. Both tests take the years as independent.",
    references=(MARYLAND_DNR_2021, MANN_1945, SEN_1968),
    series="The index, as METHOD_QUANTITY; or recapture_on_crowding, where slope, r2 and p are those of the "
    "recapture percentage on another species' fish per lift hour",
    stratum="The survey, lift, site or sex of the index, as in annual_series; or the crowding species",
    quantities=(*_ALL_YEARS, *(_over_last_ten(quantity) for quantity in _ALL_YEARS)),
)
