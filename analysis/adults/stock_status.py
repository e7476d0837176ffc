"""Stock status: recent run indices as proportions of a river's reference level."""

import math
import statistics
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from ..cautions import cautions_in
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, left_out, notes, per_group
from ..references import LATOUR_2012
from ..uncertainty import Uncertain, lognormal_ci
from .catch_rates import NEEDS

_NO_SE = "an index behind it has no standard error"


def mean_index(indices: Sequence[Uncertain]) -> Uncertain:
    """The mean of these very years: its error is that of their indices, not the difference between years."""
    if not indices:
        raise CannotEstimate("there is no index to average")
    mean = statistics.fmean(index.value for index in indices)
    if any(index.se is None and index.value > 0 for index in indices):
        return Uncertain(mean, note=_NO_SE)
    return lognormal_ci(mean, math.hypot(*(index.se or 0 for index in indices)) / len(indices))


def stock_status(index: Uncertain, reference: Uncertain) -> Uncertain:
    """Express a run index as a proportion of the river's reference level (Latour et al. 2012, figure 3).

    The standard error is by the delta method, and takes the two as independent.

    Args:
        index: a recent year's run index, or the mean of several, with its standard error.
        reference: the mean index of the reference years, in the same unit, with its standard error.

    Returns:
        The proportion, 1 at the reference level. It has a standard error and lognormal limits if both arguments do.

    CVs of 0.3 and 0.4 give a CV of 0.5:

    >>> status = stock_status(Uncertain(4, se=1.2), Uncertain(10, se=4))
    >>> status.value, round(status.se, 6)
    (0.4, 0.2)
    """
    if reference.value <= 0:
        raise CannotEstimate("the reference level is zero")
    proportion = index.value / reference.value
    if index.se is None or reference.se is None:
        return Uncertain(proportion, note=_NO_SE)
    return lognormal_ci(proportion, math.hypot(index.se, proportion * reference.se) / reference.value)


def _indices(rows: pl.DataFrame) -> list[Uncertain]:
    return [Uncertain(*row) for row in rows.select("value", "se").iter_rows()]


def _cautions(rows: pl.DataFrame) -> list[str]:
    """The cautions on these indices, each once."""
    return list(dict.fromkeys(remark for note in rows["note"] for remark in cautions_in(note)))


def _short_note(rows: pl.DataFrame) -> str | None:
    years = rows.filter("short").drop_nulls("value")["year"]
    return left_out(len(years), f"short season(s) that missed much of the run ({', '.join(map(str, years))})")


def _usable(rows: pl.DataFrame) -> pl.DataFrame:
    return rows.filter(~pl.col("short")).drop_nulls("value")


def _river(rows: pl.DataFrame, river: str, span: Sequence[int] | None) -> Iterator[Estimate]:
    if span is None:
        raise CannotEstimate(f"no reference years: set rivers.{river}.reference_years = [first, last]")
    first, last = span
    period = rows.filter(pl.col("year").is_between(first, last))
    if _usable(period).is_empty():
        reason = f"no index in the reference years, {first} to {last} (rivers.{river}.reference_years)"
        raise CannotEstimate(notes(reason, _short_note(period)))
    # A year that two series cover is still one year.
    years = [mean_index(_indices(year)) for year in _usable(period).partition_by("year")]
    reference = mean_index(years)
    absent = last - first + 1 - period.drop_nulls("value")["year"].n_unique()
    remarks = [left_out(absent, "reference year(s) with no index")]
    remarks += [
        f"in the reference years, {remark}" for remark in (_short_note(period), *_cautions(_usable(period))) if remark
    ]
    yield reference.row("reference", len(years), f"reference years {first} to {last}", *remarks)

    recent = rows.filter(series="monitoring")
    if recent.is_empty():
        recent = rows.filter(pl.col("year") > last, series="logbook")
    if recent.is_empty():
        raise CannotEstimate(f"no monitoring index, and no logbook index after {last}")
    yield from _proportions(recent, reference, notes(*remarks))
    yield _mean_proportion(recent, reference, notes(*remarks))


def _proportions(recent: pl.DataFrame, reference: Uncertain, reference_note: str | None) -> Iterator[Estimate]:
    for row in recent.iter_rows(named=True):
        labels = {"series": row["series"], "year": row["year"]}
        if row["value"] is None:
            yield Estimate("proportion", n=row["n"], note=f"no index: {row['note']}", **labels)
        elif row["short"]:
            reason = f"short season: fishing saw about {row['share_seen']:.0%} of the run, too little for this index"
            yield Estimate("proportion", n=row["n"], note=reason, **labels)
        else:
            proportion = stock_status(Uncertain(row["value"], row["se"]), reference)
            yield proportion.row("proportion", row["n"], row["note"], reference_note, **labels)


def _mean_proportion(recent: pl.DataFrame, reference: Uncertain, reference_note: str | None) -> Estimate:
    indices = _indices(_usable(recent))
    if not indices:
        raise CannotEstimate(notes("there is no index to average", _short_note(recent)))
    spread = statistics.stdev(index.value for index in indices) / reference.value if len(indices) > 1 else None
    return stock_status(mean_index(indices), reference).row(
        "mean_proportion",
        len(indices),
        None if spread is None else f"standard deviation among years {spread:.3g}",
        left_out(recent["value"].null_count(), "year(s) with no index"),
        _short_note(recent),
        *_cautions(_usable(recent)),
        reference_note,
        series=recent["series"][0],
    )


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def river(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        return _river(rows, group["river"], inputs.settings.get("rivers.*.reference_years", group["river"]))

    indices = inputs.view("run_indices").rename({"method": "stratum"}).sort("year", maintain_order=True)
    quantities = ("reference", "proportion", "mean_proportion")
    return per_group(indices, ("species", "river", "stratum"), quantities, river)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    """The reference years and the estimate's own, by the one index that its stratum names; without that, everything."""
    stock = {label: scope[label] for label in ("species", "river") if label in scope}
    span = inputs.settings.get("rivers.*.reference_years", scope["river"]) if "stratum" in scope else None
    if not span:
        return [(name, stock) for name in (*METHOD.views, *METHOD.after)]
    reference = stock | {"year": list(range(span[0], span[1] + 1))}
    own = [stock | {"series": scope["series"], "year": scope.get("year")}] if "series" in scope else []
    return [(scope["stratum"], part) for part in (reference, *own)]


METHOD = Method(
    name="stock_status",
    summary="Monitoring indices as proportions of the river's reference level",
    needs=f"{NEEDS}, in rivers.*.reference_years and since",
    views=("run_indices",),
    record_types=(),
    run=_run,
    after=("auc", "glm", "run_curve"),
    pools=("year", "series"),
    sources=_sources,
    needs_rows=(
        "daily_cpue join store.river_settings using (river) group by species, river "
        "having bool_or(year between reference_years[1] and reference_years[2]) "
        "and bool_or(series = 'monitoring' or year > reference_years[2])",
    ),
    description="A river's reference level is its mean run index over the reference years. Each recent index, and "
    "their mean, is given as a proportion of that level. Seasons that missed much of the run are left "
    "out.",
    references=(LATOUR_2012,),
    series="The source of the recent indices: monitoring, or else logbook. Empty for the reference level",
    stratum="The method of the run index: auc, glm or run_curve",
    quantities=(
        Quantity(
            "reference", "Reference level: the mean run index of the river's reference years", "that of the run index"
        ),
        Quantity(
            "proportion",
            "Stock status: the year's run index over the reference level; 1 is a run as large as it was then",
            "proportion",
        ),
        Quantity(
            "mean_proportion",
            "Stock status over all recent years: their mean run index over the reference level",
            "proportion",
        ),
    ),
)
