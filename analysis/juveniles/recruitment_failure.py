"""Recruitment failure: a run of years in which the juvenile index is unusually low."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..thresholds import triggered
from .samples import SURVEY, source_rivers


def recruitment_failure(
    index: Mapping[int, float], percentile: float = 25, years: int = 3, reference: Sequence[int] | None = None
) -> list[Estimate]:
    """Find the years that end a run of unusually low juvenile indices, such as those of Aiken (2000).

    The rule and its defaults are Shadbook's own and carry no agency's authority. A year with no survey is neither poor
    nor good, so a run that depends on one has no value.

    Args:
        index: The juvenile index of each year, by year.
        percentile: The percentile of the reference years, by linear interpolation, below which a year is poor.
        years: The number of poor calendar years in a row that make a failure.
        reference: The first and last reference year. Without it, all years are used.

    Returns:
        The `threshold`, then `triggered` for each year: 1 if it ends such a run and 0 if not.

    >>> threshold, *flags = recruitment_failure({2001: 8, 2002: 6, 2003: 2, 2004: 1}, percentile=50, years=2)
    >>> threshold.value, [flag.year for flag in flags if flag.value]
    (4.0, [2004])
    """
    basis = sorted(year for year in index if reference is None or reference[0] <= year <= reference[1])
    if len(basis) < 2:
        raise CannotEstimate(f"a threshold needs an index in two or more reference years, and there is {len(basis)}")
    threshold = float(np.percentile([index[year] for year in basis], percentile))
    note = f"percentile {percentile:g} of {basis[0]} to {basis[-1]}"
    if threshold == 0:
        note += "; no index can fall below zero, so choose other reference years"
    return [Estimate("threshold", threshold, n=len(basis), note=note), *triggered(index, threshold, years)]


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def series(rows: pl.DataFrame, group: dict[str, Any]) -> list[Estimate]:
        return recruitment_failure(
            dict(rows.select("year", "value").iter_rows()),
            inputs.settings.get("juveniles.failure_percentile"),
            inputs.settings.get("juveniles.failure_years"),
            inputs.settings.get("rivers.*.failure_reference_years", group["river"]),
        )

    indices = inputs.view("juvenile_index").filter("compared").rename({"form": "stratum"})
    return per_group(indices, (*SURVEY, "stratum"), ("threshold", "triggered"), series)


METHOD = Method(
    name="recruitment_failure",
    summary="Whether the juvenile index has been below a percentile of its reference years for a run of years",
    needs="pushnet, seine or index_series",
    views=("juvenile_index",),
    record_types=(),
    run=_run,
    after=("jai",),
    pools=("year",),
    rivers=source_rivers,
    needs_rows=("juvenile_surveys",),
    description="A year is poor if its juvenile index is below a set percentile of the reference years. Recruitment "
    "has failed when a set number of poor years come in a row. The rule and its defaults are "
    "Shadbook's own, and carry no agency's authority.",
    series="The gear: pushnet or seine, or as a published index names it",
    stratum="The form of the index: arithmetic, geometric, max_geometric or areal",
    quantities=(
        Quantity("threshold", "The juvenile index below which a year is poor", "that of the index"),
        Quantity(
            "triggered",
            "Recruitment failure: 1 if the year ends a run of poor years, 0 if not, empty if a missing year leaves it "
            "open",
        ),
    ),
)
