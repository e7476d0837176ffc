"""Straight-line trends in the annual series, and the fall in recaptures as the lifts grow crowded."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import polars as pl
from numpy.typing import ArrayLike

from ..method import Estimate, Inputs, Method, Scope, Sources, notes, per_group, within
from ..regression import fit_line

_METHODS = ("lift_cpue", "angler_cpue", "petersen", "age_structure", "repeat_spawners", "chapman_robson")
_CROWDING = "recapture_on_crowding"
_THREE_YEARS = " union all ".join(
    f"select 1 from {view} group by species, river having count(distinct year) >= 3"
    for view in ("daily_lift", "daily_angling", "mark_recapture", "run_composition")
)


def trend(years: ArrayLike, values: ArrayLike, alpha: float = 0.05) -> dict[str, Estimate]:
    """Test an annual series for a straight-line trend, by least squares (Maryland DNR 2021).

    Args:
        years: The years, which need not be consecutive.
        values: The value in each year. A year with NaN is left out.
        alpha: The p-value below which the note calls the series rising or falling.

    Returns:
        Estimates by name: `slope` (the change per year), `r2` and `p` (the two-sided test of no slope).

    >>> results = trend([2019, 2020, 2021], [2, 6, 4])
    >>> results["slope"].value, results["r2"].value, results["p"].note
    (1.0, 0.25, 'no significant trend at alpha 0.05')
    """
    line = fit_line(years, values)
    direction = "rising" if line.slope > 0 else "falling"
    note = f"{direction if line.p < alpha else 'no significant trend'} at alpha {alpha:g}"
    return {
        "slope": Estimate("slope", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, note),
        "r2": Estimate("r2", line.r2, n=line.n, note=note),
        "p": Estimate("p", line.p, n=line.n, note=note),
    }


def _recaptures_on_crowding(annual: pl.DataFrame, crowding: str, lift: str) -> pl.DataFrame:
    """Each year's recapture percentage with, as `x`, the other species' rate at that lift, or else at all lifts."""
    rates = (
        annual.filter(pl.col("stratum").is_in([lift, "all"]), species=crowding, series="lift_cpue_geometric")
        .sort(pl.col("stratum") == "all")
        .unique(["river", "year"], keep="first")
        .select("river", "year", x="value", lift="stratum")
    )
    recaptures = annual.filter(series="petersen_recapture_percent").join(rates, on=["river", "year"])
    return recaptures.with_columns(series=pl.lit(_CROWDING), stratum=pl.lit(crowding))


def _points(inputs: Inputs) -> pl.DataFrame:
    setting, annual = inputs.settings.get, inputs.view("annual_series")
    if years := setting("conowingo.trend_years"):
        annual = annual.filter(pl.col("year").is_between(*years))
    crowded = _recaptures_on_crowding(
        annual, setting("conowingo.crowding_species"), setting("conowingo.recapture_lift")
    )
    return pl.concat([annual.with_columns(x=pl.col("year").cast(pl.Float64)), crowded], how="diagonal")


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    points = within(_points(inputs), scope, "species", "river", "series")
    for (species, river, series, stratum, lift), rows in points.group_by(
        "species", "river", "series", "stratum", "lift"
    ):
        part = {"species": species, "river": river, "year": rows["year"].to_list()}
        if series == _CROWDING:
            yield "petersen", part
            yield "lift_cpue", part | {"species": stratum, "series": lift}
        else:
            yield next(name for name in _METHODS if series.startswith(name)), part | {"series": stratum}


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        rows = rows.sort("year")
        for result in trend(rows["x"], rows["value"], inputs.settings.get("conowingo.alpha")).values():
            yield replace(result, note=notes(f"{rows['year'][0]} to {rows['year'][-1]}", result.note))

    return per_group(_points(inputs), ("species", "river", "series", "stratum"), ["slope", "r2", "p"], estimate)


METHOD = Method(
    name="trend",
    summary="Linear trends in the lift, angling, tagging and age series",
    needs="three years of estimates from one of those methods",
    views=("annual_series",),
    record_types=(),
    run=_run,
    after=_METHODS,
    pools=("year", "series"),
    sources=_sources,
    needs_rows=(f"({_THREE_YEARS})",),
)
