"""The percentage of hauls or tows that catch any shad (Versar memorandum, on presence and absence)."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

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
    values_of,
)
from ..references import VERSAR
from ..shares import percent_of
from .jai_compare import compare_indices
from .samples import SURVEY, all_zero_note, pooled_samples, source_rivers, usable_samples


def percent_occurrence(catch: ArrayLike) -> Estimate:
    """Estimate the percentage of hauls or tows that catch any shad (Versar memorandum).

    Args:
        catch: The catch of each haul or tow, zeros included.

    Returns:
        The percentage, with score limits (Wilson 1927), which stay informative at 0% and 100%.

    >>> percent_occurrence([0, 0, 12, 0]).value
    25.0
    """
    catch = np.asarray(catch, dtype=float)
    if not len(catch) or np.isnan(catch).any():
        raise CannotEstimate("a percentage needs one or more catches, none of them missing")
    return percent_of("percent", int(np.sum(catch > 0)), len(catch))


def running_mean(values: Mapping[int, float], year: int, span: int = 3) -> float:
    """Average an annual series over consecutive years, as for percent occurrence (Versar memorandum).

    Args:
        values: The value of each year, by year.
        year: The last year of the mean.
        span: The number of years in the mean. Each must have a value.

    Returns:
        The mean.

    >>> running_mean({1990: 90, 1991: 10, 1992: 20, 1993: 60}, 1993)
    30.0
    """
    window = range(year - span + 1, year + 1)
    if missing := [str(window_year) for window_year in window if window_year not in values]:
        raise CannotEstimate(f"needs {span} consecutive years, and there is no value for {', '.join(missing)}")
    return sum(values[window_year] for window_year in window) / span


def _run(inputs: Inputs) -> Iterator[Estimate]:
    span = inputs.settings.get("juveniles.running_years")
    # A mean over several years cannot be paired with one year's survey.
    landings = inputs.view("annual_landings").filter(pl.col("last_year") == pl.col("year"))

    def survey(samples: pl.DataFrame, survey: dict[str, Any]) -> Iterator[Estimate]:
        def year(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
            kept = usable_samples(rows, survey, inputs.settings)
            auxiliary = left_out(rows.filter(left_out="at auxiliary stations").height, "hauls at auxiliary stations")
            yield replace(percent_occurrence(kept["present"]), note=notes(all_zero_note(kept), auxiliary))

        annual = list(per_group(samples.sort("year", maintain_order=True), ["year"], ["percent"], year))
        yield from annual
        percents = {row.year: row.value for row in annual if row.year is not None and row.value is not None}
        for last in samples["year"].unique().sort():
            try:
                yield Estimate("running_mean", running_mean(percents, last, span), n=span, year=last)
            except CannotEstimate as reason:
                yield Estimate("running_mean", note=str(reason), year=last)

        landed = landings.filter(pl.col("year").is_in(list(percents)), species=survey["species"], river=survey["river"])
        if not landed.is_empty():
            weighed = landed.filter(pl.col("weight_kg").is_not_null(), incomplete_rows=0)
            omitted = left_out(len(landed) - len(weighed), "years without a whole weight of landings")
            for row in compare_indices(
                [percents[landing_year] for landing_year in weighed["year"]], weighed["weight_kg"]
            ):
                yield replace(row, stratum="landings_on_percent", note=notes(row.note, omitted))

    samples = pooled_samples(inputs, "juvenile_presence", inputs.view("juvenile_presence"))
    span_of_years = ["species", "river", "year", "last_year"]
    paired = landings.join(samples, on=["species", "river", "year"], how="semi")
    unpaired = inputs.view("annual_landings").join(paired, on=span_of_years, how="anti").select(span_of_years)
    inputs.leave_out("annual_landings", unpaired, "no survey in that river and year", noted=False)
    return per_group(samples, SURVEY, ["percent"], survey)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    if "year" not in scope:
        return [("juvenile_presence", scope), ("annual_landings", scope)]
    if scope.get("quantity") == "percent":
        return [("juvenile_presence", scope)]
    span = inputs.settings.get("juveniles.running_years")
    window = [year - back for year in values_of(scope, "year") for back in range(span)]
    return [("juvenile_presence", {**scope, "year": window})]


_LINE = "Always landings_on_percent"

METHOD = Method(
    name="occurrence",
    summary="Percentage of seine hauls or plankton tows with a catch, its running mean, and its relation to landings",
    needs="seine or plankton",
    views=("juvenile_presence", "annual_landings"),
    run=_run,
    indices=("percent",),
    record_types=("seine", "seine_catch", "plankton", "landings"),
    pools=("year",),
    rivers=source_rivers,
    sources=_sources,
    description="The index is the percentage of seine hauls or plankton tows that caught any shad, which one very "
    "large catch cannot sway. It is smoothed by a running mean. Where there are landings for the same "
    "years, they are regressed on it.",
    references=(VERSAR,),
    series="The gear: seine or plankton",
    quantities=(
        Quantity("percent", "Frequency of occurrence: the share of hauls or tows that caught any", "%"),
        Quantity(
            "running_mean",
            "Mean frequency of occurrence over the juveniles.running_years years that end in this one",
            "%",
        ),
        Quantity(
            "slope",
            "Slope of the regression of annual landings on frequency of occurrence",
            "kg per percentage point",
            stratum=_LINE,
        ),
        Quantity("intercept", "Landings that the regression gives at an occurrence of zero", "kg", stratum=_LINE),
        Quantity(
            "r2", "R²: the share of the variance in landings that occurrence explains", "proportion", stratum=_LINE
        ),
        Quantity("p", "P-value of the test that landings and occurrence have no linear relation", "", stratum=_LINE),
    ),
)
