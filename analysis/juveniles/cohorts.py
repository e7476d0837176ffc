"""Growth, mortality and residence of the fish that hatched within a few days of each other (Aiken 2000, chapter 2)."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ...schemas.settings import Settings
from ..method import (
    CannotEstimate,
    Estimate,
    Inputs,
    Method,
    Quantity,
    Scope,
    Sources,
    left_out,
    notes,
    per_group,
    within,
)
from ..references import AIKEN_2000
from ..regression import fit_line
from .samples import SURVEY, SURVEY_YEAR

_GROWTH = (
    ("growth_mm", "fork_length_mm", False),
    ("growth_g", "weight_g", False),
    ("g_length", "fork_length_mm", True),
    ("g_weight", "weight_g", True),
)


def cohort_growth(day: ArrayLike, size: ArrayLike, *, instantaneous: bool = False) -> Estimate:
    """Estimate a cohort's growth as the slope of size on day of capture (Aiken 2000, chapter 2).

    Args:
        day: The day of the year on which each fish was caught.
        size: The length or weight of each fish.
        instantaneous: Fit the natural logarithm of size, which gives the instantaneous rate G.

    Returns:
        Growth per day, with limits from Student's t.

    >>> cohort_growth([150, 160, 170], [30, 35, 40]).value
    0.5
    """
    size = np.asarray(size, dtype=float)
    line = fit_line(day, np.log(size) if instantaneous else size)
    return Estimate("growth", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n)


def cohort_mortality(day: ArrayLike, catch_rate: ArrayLike) -> Estimate:
    """Estimate a cohort's daily loss rate M as the fall per day in ln(catch rate) (Aiken 2000, chapter 2).

    The line is fitted to the cruises that caught the cohort, from its peak catch on, and needs three of them.

    Args:
        day: The day of the year of each cruise.
        catch_rate: The cohort's catch per tow on each cruise.

    Returns:
        M, with limits from Student's t. It includes fish that left the river as well as those that died.

    >>> round(cohort_mortality([140, 150, 160, 170], [1, 8, 4, 2]).value, 4)  # ln 2 in 10 days
    0.0693
    """
    day, rate = np.asarray(day, dtype=float), np.asarray(catch_rate, dtype=float)
    caught = rate > 0
    if not caught.any():
        raise CannotEstimate("no cruise has a catch rate for this cohort")
    falling = caught & (day >= day[rate == rate[caught].max()].min())
    if falling.sum() < 3:
        raise CannotEstimate(f"needs 3 cruises from the peak catch on, and has {falling.sum()}")
    line = fit_line(day[falling], np.log(rate[falling]))
    if line.slope >= 0:
        raise CannotEstimate("the catch rate does not fall after its peak")
    return Estimate("m", -line.slope, line.slope_se, -line.slope_upper, -line.slope_lower, line.n)


def _require_cruises(cruises: int, needed: int) -> None:
    if cruises < needed:
        raise CannotEstimate(f"needs {needed} cruises, and has {cruises}")


def _growth(fish: pl.DataFrame, settings: Settings) -> Iterator[Estimate]:
    for quantity, size, instantaneous in _GROWTH:
        measured = fish.drop_nulls(size)
        unmeasured = left_out(len(fish) - len(measured), f"fish with no {size}")
        try:
            _require_cruises(measured["cruise"].n_unique(), settings.get("juveniles.growth_cruises"))
            rate = cohort_growth(measured["day"], measured[size], instantaneous=instantaneous)
            yield replace(rate, quantity=quantity, note=unmeasured)
        except CannotEstimate as reason:
            yield Estimate(quantity, n=len(measured), note=notes(str(reason), unmeasured))


def _cohort(fish: pl.DataFrame, settings: Settings) -> Iterator[Estimate]:
    cruises = fish.group_by("cruise", maintain_order=True).agg(pl.col("cruise_day").first(), pl.col("rate").sum())
    yield Estimate("count", len(fish), n=len(cruises))
    yield Estimate("residence_days", float(np.ptp(cruises["cruise_day"].to_numpy())), n=len(cruises))
    growth = {rate.quantity: rate for rate in _growth(fish, settings)}
    yield from growth.values()

    if len(fish) < (needed := settings.get("juveniles.mortality_fish")):
        raise CannotEstimate(f"needs {needed} fish, and has {len(fish)}")
    _require_cruises(len(cruises), settings.get("juveniles.mortality_cruises"))
    m = cohort_mortality(cruises["cruise_day"], cruises["rate"])
    yield m
    g = growth["g_weight"].value
    if m.value is None or g is None or g <= 0:
        raise CannotEstimate("needs growth in weight that is above zero")
    yield Estimate("m_over_g", m.value / g, n=m.n)


def _with_catch_rates(fish: pl.DataFrame, samples: pl.DataFrame) -> pl.DataFrame:
    """Share each cruise's mean catch among its aged fish, so that ageing fewer fish does not look like mortality."""
    cruise = [*SURVEY_YEAR, "cruise"]
    day = pl.col("date").dt.ordinal_day()
    cruises = samples.filter(series="pushnet").group_by(cruise).agg(cruise_day=day.mean(), catch=pl.col("catch"))
    cruises = cruises.with_columns(pl.col("catch").list.mean())
    share = pl.col("represents") / pl.col("represents").sum().over(cruise)
    return fish.join(cruises, on=cruise, how="left", maintain_order="left").with_columns(
        day=day,
        cruise_day=pl.col("cruise_day").fill_null(day),
        rate=(pl.col("catch") * share).fill_nan(None),
        stratum=pl.format("days_{}_{}", "cohort_start", "cohort_end"),
    )


def _distributions(fish: pl.DataFrame) -> dict[str, pl.Series]:
    stays = fish.drop_nulls("stratum").group_by("stratum").agg(days=pl.max("cruise_day") - pl.min("cruise_day"))
    return {
        "length": fish["fork_length_mm"].drop_nulls(),
        "weight": fish["weight_g"].drop_nulls(),
        "residence": stays["days"],
    }


def _between_years(fish: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    years = {year: _distributions(rows) for (year,), rows in fish.group_by("year")}
    for earlier, later in pairwise(sorted(years)):
        from scipy.stats import ks_2samp

        for name, later_values in years[later].items():
            earlier_values = years[earlier][name]
            row = Estimate(
                "ks_d", n=len(later_values) + len(earlier_values), year=later, stratum=f"{name}_against_{earlier}"
            )
            if later_values.is_empty() or earlier_values.is_empty():
                d, p, row = None, None, replace(row, note=f"one of the two years has no {name}")
            else:
                d, p = np.asarray(ks_2samp(later_values.to_numpy(), earlier_values.to_numpy()), dtype=float).tolist()
            yield from (replace(row, value=d), replace(row, quantity="ks_p", value=p))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def year(fish: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        aged = fish.drop_nulls("age_days").sort("cohort_start", maintain_order=True)
        yield Estimate("aged", len(aged), n=len(fish))
        yield from per_group(aged, ["stratum"], ["m", "m_over_g"], lambda rows, _: _cohort(rows, inputs.settings))

    fish = _with_catch_rates(inputs.view("hatch_dates"), inputs.view("juvenile_catch"))
    yield from per_group(fish, SURVEY_YEAR, ["aged"], year)
    yield from per_group(fish, SURVEY, ["ks_d", "ks_p"], _between_years)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    """A year's distributions are tested against those of the last year with fish."""
    if "year" in scope and scope.get("quantity", "ks_d") in ("ks_d", "ks_p"):
        years = within(inputs.view("hatch_dates"), scope, "species", "river")["year"]
        scope = {**scope, "year": years.filter(years <= scope["year"]).unique().top_k(2).to_list()}
    return [("hatch_dates", scope), ("juvenile_catch", scope)]


_COHORT = "The cohort, by the days of the year on which it hatched, such as days_101_105"
_COMPARED = "Length, weight or residence, and the earlier year, such as length_against_1998"

METHOD = Method(
    name="cohorts",
    summary="Size, residence, growth and mortality of each hatch-date cohort",
    needs="juvenile and pushnet",
    views=("hatch_dates", "juvenile_catch"),
    run=_run,
    record_types=("pushnet", "juvenile"),
    sources=_sources,
    description="Juveniles are aged by the daily rings of their otoliths and grouped into cohorts by hatch date. A "
    "cohort's growth is the slope of size on day of capture, and its loss rate is the fall in the "
    "logarithm of its catch rate after the peak. Loss includes fish that left the river as well as "
    "those that died.",
    references=(AIKEN_2000,),
    series="The gear: pushnet",
    quantities=(
        Quantity("aged", "Juveniles with an age in the year", "fish"),
        Quantity("count", "Aged juveniles in the cohort", "fish", stratum=_COHORT),
        Quantity(
            "residence_days", "Time from the first cruise that caught the cohort to the last", "days", stratum=_COHORT
        ),
        Quantity("growth_mm", "Growth of the cohort in fork length", "mm per day", stratum=_COHORT),
        Quantity("growth_g", "Growth of the cohort in weight", "g per day", stratum=_COHORT),
        Quantity("g_length", "Instantaneous growth rate G of the cohort in length", "per day", stratum=_COHORT),
        Quantity("g_weight", "Instantaneous growth rate G of the cohort in weight", "per day", stratum=_COHORT),
        Quantity("m", "Instantaneous mortality M of the cohort, which includes emigration", "per day", stratum=_COHORT),
        Quantity(
            "m_over_g", "Mortality over growth in weight, M/G; below 1 the cohort gains biomass", "", stratum=_COHORT
        ),
        Quantity(
            "ks_d",
            "Kolmogorov-Smirnov distance between two years' distributions, from 0 (alike) to 1",
            "",
            stratum=_COMPARED,
        ),
        Quantity(
            "ks_p",
            "P-value of the Kolmogorov-Smirnov test that the two years' distributions are the same",
            "",
            stratum=_COMPARED,
        ),
    ),
)
