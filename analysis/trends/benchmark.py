"""An annual index against a threshold that the project sets."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl

from ...errors import did_you_mean
from ..cautions import cautions_by_year
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..references import ASMFC_2010
from ..thresholds import triggered
from .annual_series import INDEX_METHODS, index_sources


def benchmark(
    index: Mapping[int, float],
    *,
    value: float | None = None,
    percentile: float | None = None,
    reference: Sequence[int] | None = None,
    direction: str = "below",
    years: int = 3,
) -> list[Estimate]:
    """Find the years that end a run beyond a threshold, as the fishery plans under ASMFC (2010) require.

    A year with no index is on neither side, so a run that depends on one has no value. A year exactly at the threshold
    is not beyond it. The index's own error is not allowed for.

    Args:
        index: The index of each year, by year. A year with NaN has no index.
        value: The threshold, in the units of the index. Give this or `percentile`.
        percentile: The percentile of the reference years, by linear interpolation, that is the threshold.
        reference: The first and last reference year. Without it, all years are used.
        direction: "below" where a low index is the warning, "above" where a high one is, as for mortality.
        years: The number of calendar years in a row that trigger it.

    Returns:
        The `threshold`, then `triggered` for each year: 1 if it ends such a run and 0 if not.

    >>> threshold, *flags = benchmark({2001: 0.8, 2002: 1.3, 2003: 1.2}, value=1.1, direction="above", years=2)
    >>> threshold.value, [flag.year for flag in flags if flag.value]
    (1.1, [2003])
    """
    if direction not in ("below", "above") or years < 1:
        raise CannotEstimate('the direction must be "below" or "above", and the years 1 or more')
    index = {year: level for year, level in index.items() if level is not None and math.isfinite(level)}
    if value is not None and percentile is None:
        level, n, basis = float(value), None, "a fixed value"
    elif percentile is not None and value is None:
        level, n, basis = _percentile(index, percentile, reference)
    else:
        raise CannotEstimate("a benchmark needs a value or a percentile, and not both")
    never = "no index can fall below zero" if direction == "below" and level == 0 else None
    note = notes(basis, f"triggered by {years} year(s) in a row {direction} it", never)
    return [Estimate("threshold", level, n=n, note=note), *triggered(index, level, years, direction)]


def _percentile(index: Mapping[int, float], percentile: float, span: Sequence[int] | None) -> tuple[float, int, str]:
    if not 0 <= percentile <= 100:
        raise CannotEstimate("the percentile must be from 0 to 100")
    basis = sorted(year for year in index if span is None or span[0] <= year <= span[1])
    if len(basis) < 2:
        raise CannotEstimate(f"a percentile needs an index in two or more reference years, and has {len(basis)}")
    first, last = span or (basis[0], basis[-1])
    missing = last - first + 1 - len(basis)
    note = f"percentile {percentile:g} of {first} to {last}" + (
        f", {missing} of which have no index" if missing else ""
    )
    return float(np.percentile([index[year] for year in basis], percentile)), len(basis), note


def _no_match(annual: pl.DataFrame, wanted: dict[str, Any]) -> str:
    """Name the first of the benchmark's settings that no index meets."""
    if wanted["series"] is None:
        return "the benchmark names no series; the view annual_series lists them"
    for column in ("series", "species", "river", "stratum"):
        known = annual[column].drop_nulls().unique().sort().to_list()
        if wanted[column] is not None and wanted[column] not in known:
            return (
                f'no index in annual_series has the {column} "{wanted[column]}".{did_you_mean(wanted[column], known)}'
            )
        annual = annual if wanted[column] is None else annual.filter(pl.col(column) == wanted[column])
    return "annual_series has no such index"


def _cautions(rows: pl.DataFrame, first: int, last: int) -> str | None:
    used = rows.drop_nulls("value").filter(pl.col("year").is_between(first, last))
    return cautions_by_year(used.select("year", "cautions").iter_rows())


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        first = rows.row(0, named=True)
        if first["year"] is None:
            raise CannotEstimate(_no_match(inputs.view("annual_series"), first | {"series": first["index"]}))
        value, percentile, reference, direction, years = (
            inputs.settings.get(f"benchmarks.*.{name}", group["series"])
            for name in ("value", "percentile", "reference_years", "direction", "years")
        )
        if percentile is not None and value is None and reference is None:
            raise CannotEstimate("a percentile needs reference_years, or each new year would move the threshold")
        index = dict(rows.select("year", "value").iter_rows())
        threshold, *flags = benchmark(
            index, value=value, percentile=percentile, reference=reference, direction=direction, years=years
        )
        in_reference = _cautions(rows, *reference) if value is None else None
        yield replace(threshold, note=notes(f"for {first['index']}", threshold.note, in_reference))
        for flag in flags:
            last = flag.year or 0
            yield replace(flag, note=notes(flag.note, _cautions(rows, last - years + 1, last)))
        for year in rows.filter(pl.col("value").is_null())["year"]:
            yield Estimate("triggered", note="the season missed much of the run", year=year)

    return per_group(_named(inputs), ("species", "river", "series", "stratum"), ("threshold", "triggered"), estimate)


def _named(inputs: Inputs) -> pl.DataFrame:
    """An estimate's series is the benchmark's name, since one index may have several benchmarks."""
    return inputs.view("benchmark_series").rename({"series": "index", "benchmark": "series"})


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    return index_sources(within(_named(inputs), scope, "species", "river", "series", "stratum").drop_nulls("year"))


METHOD = Method(
    name="benchmark",
    summary="Whether an annual index has been beyond a threshold for a run of years",
    needs="a [benchmarks.NAME] table in the settings, and the index that it names",
    views=("benchmark_series", "annual_series"),
    record_types=(),
    run=_run,
    after=tuple(INDEX_METHODS),
    pools=("year", "series"),
    sources=_sources,
    every_year=True,
    needs_rows=("store.benchmark_settings",),
    description="An annual index is compared with a threshold that the project sets, either a fixed value or a "
    "percentile of reference years. The benchmark is triggered when the index is beyond the threshold "
    "for a set number of years in a row. The index's own error is not allowed for.",
    references=(ASMFC_2010,),
    series="The benchmark's name in the settings",
    stratum="The survey, lift, site or sex of the index, as in annual_series",
    quantities=(
        Quantity(
            "threshold", "The level of the index that the benchmark sets; the note names the index", "that of the index"
        ),
        Quantity(
            "triggered",
            "1 if the year ends a run of years beyond the threshold, 0 if not, empty if a missing year leaves it open",
        ),
    ),
)
