"""Total mortality from the repeat spawners in next year's run."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..cautions import cautions_by_year, cautions_in
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..mortality_notes import over_z40
from ..references import RICKER_1975
from ..uncertainty import Z

_SPANS = {"z": 1, "z_five_year": 5}
_FEW_REPEATS = 5


def spawner_mortality(index: ArrayLike, cv: ArrayLike, repeats: ArrayLike, fish: ArrayLike) -> Estimate:
    """Estimate total mortality Z from a run index and the repeat spawners of the year after.

    Every repeat spawner was in last year's run, so Z = -ln(I′r′ / I), with variance cv² + cv′² + (1 - r′) / (n r′).
    This is the survival ratio of Ricker (1975), with spawning marks in place of ages. Over several years the inner
    indices cancel, so their errors do too. Catchability must be steady, and fish must not skip a spawning.

    Args:
        index: I, an index in numbers of fish, for two or more consecutive years. Only the first and last are used.
        cv: The coefficient of variation of each index. NaN gives a Z without limits.
        repeats: The number of fish with a spawning mark, in each year after the first.
        fish: n, the number of fish whose marks were read, in each year after the first.

    Returns:
        The mean Z per year, from the first year's run to the last.

    >>> z = spawner_mortality(index=[1000, 800], cv=[0.1, 0.1], repeats=[100], fish=[200])  # 400 of 1,000 came back
    >>> round(z.value, 4), round(z.se, 4)
    (0.9163, 0.1581)
    """
    index, cv, repeats, fish = (np.atleast_1d(np.asarray(x, dtype=float)) for x in (index, cv, repeats, fish))
    years = len(index) - 1
    if years < 1 or not len(cv) - 1 == len(repeats) == len(fish) == years:
        raise CannotEstimate("needs an index and a cv for each year, and repeats and fish for each year but the first")
    if not (index[0] > 0 and index[-1] > 0):
        raise CannotEstimate("the index is zero or missing in the first or last year")
    if not np.all((repeats > 0) & (repeats <= fish)):
        raise CannotEstimate("each later year needs one or more repeat spawners, and no more than the fish read")
    shares, n = repeats / fish, int(fish.sum())
    z = -float(math.log(index[-1] / index[0]) + np.log(shares).sum()) / years
    if z < 0:
        raise CannotEstimate("more fish came back than were in the run: catchability changed, or the index is noisy")
    se = math.sqrt(cv[0] ** 2 + cv[-1] ** 2 + np.sum((1 - shares) / repeats)) / years
    if math.isnan(se):
        return Estimate("z", z, n=n, note="the index has no standard error, so Z has no limits")
    few = f"under {_FEW_REPEATS} repeat spawners make the limits rough" if repeats.min() < _FEW_REPEATS else None
    return Estimate("z", z, se, max(0.0, z - Z * se), z + Z * se, n, few)


def _between(runs: dict[int, dict[str, Any]], first: int, last: int) -> Estimate:
    span = [runs.get(year, {}) for year in range(first, last + 1)]
    if lacking := [str(year) for year in (first, last) if runs.get(year, {}).get("value") is None]:
        raise CannotEstimate(f"there is no whole season's index for {', '.join(lacking)}")
    if lacking := [str(year) for year, run in enumerate(span[1:], first + 1) if not run.get("fish")]:
        raise CannotEstimate(f"there is no share of repeat spawners for {', '.join(lacking)}")
    index, cv, repeats, fish = ([run.get(name) for run in span] for name in ("value", "cv", "repeat_spawners", "fish"))
    z = spawner_mortality(*(np.array(x, dtype=float) for x in (index, cv, repeats[1:], fish[1:])))
    cautions = cautions_by_year(
        [(year, runs[year]["cautions"]) for year in (first, last)]
        + [(run["year"], run["marks_note"]) for run in span[1:]]
    )
    period = f"from the run of {first} to that of {last}"
    return replace(z, note=notes(period, z.note, "assumes steady catchability", cautions))


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        runs = {run["year"]: run for run in rows.iter_rows(named=True)}
        indexed = [year for year, run in runs.items() if run["value"] is not None or run["partial"]]
        if len(indexed) < 2:
            raise CannotEstimate(f"needs a whole season's index in two years, and has {len(indexed)}")
        for quantity, years in _SPANS.items():
            for first in range(min(indexed), max(indexed) - years + 1):
                year = first + years - 1  # the last year in which the fish may have died
                try:
                    z = replace(_between(runs, first, first + years), quantity=quantity, year=year)
                except CannotEstimate as reason:
                    z = Estimate(quantity, note=str(reason), year=year)
                yield z
                for ratio in over_z40(z, inputs.settings, group, verdict=True):
                    yield replace(ratio, quantity=f"{quantity}_over_z40", note=notes(ratio.note, *cautions_in(z.note)))

    return per_group(inputs.view("spawner_runs"), ("species", "river", "series"), ["z"], estimate)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    runs = within(inputs.view("spawner_runs"), scope, "species", "river", "series")
    if year := scope.get("year"):
        span = _SPANS.get(scope.get("quantity", "").removesuffix("_over_z40"), max(_SPANS.values()))
        runs = runs.filter(pl.col("year").is_between(np.min(year) - span + 1, np.max(year) + 1))
    for (method, species, river, series), rows in runs.group_by("method", "species", "river", "method_series"):
        part = {"species": species, "river": river, "year": rows["year"].to_list()}
        yield method, part | {"series": series}
        yield "repeat_spawners", part


METHOD = Method(
    name="spawner_mortality",
    summary="Total mortality from a run index and the next year's repeat spawners",
    needs="repeat spawners, and two years of timed_count, lift or tagging",
    views=("spawner_runs",),
    record_types=(),
    run=_run,
    after=("run_size", "petersen", "lift_cpue", "repeat_spawners"),
    pools=("year",),
    sources=_sources,
    needs_rows=(
        "(select species, river from repeat_spawning intersect select species, river from ("
        "select species, river, year from counted_intervals union all select species, river, year from daily_lift "
        "union all select species, river, year from mark_recapture) group by all having count(distinct year) > 1)",
    ),
    indices=("z",),
    description="Every repeat spawner is taken to have been in the run of the year before, so survival is this "
    "year's repeat spawners over last year's whole run. Uneven year classes and late maturity do not "
    "bias the total mortality that follows. It assumes steady catchability, and that fish do not skip a "
    "spawning.",
    references=(RICKER_1975,),
    series="The run index used: its method, its quantity, and its lift or site if it has one",
    quantities=(
        Quantity(
            "z",
            "Instantaneous total mortality Z from this year's run to the next. Annual survival is exp(-Z)",
            "per year",
        ),
        Quantity("z_five_year", "Mean total mortality Z over the five years that end with this one", "per year"),
        Quantity("z_over_z40", "Total mortality Z over the reference point Z40% in the settings; above 1 is too high"),
        Quantity("z_five_year_over_z40", "The five-year mean of total mortality over Z40%; above 1 is too high"),
    ),
)
