"""Mean abundance over all tributaries, from tagging in a few and pound nets in every one."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..references import COCHRAN_1977, VERSAR
from ..regression import fit_line
from ..uncertainty import t_critical
from .pound_net_index import petersen_sources


def regression_estimator(index: ArrayLike, abundance: ArrayLike, slope: float | None = None) -> Estimate:
    """Estimate the mean abundance over all tributaries, as ȳ + b (X̄ - x̄) (Versar memorandum; Cochran 1977).

    The variance is (1 - f) s² / n, where f is the share of tributaries tagged and n their number. With b given,
    s² = Syy - 2b Sxy + b² Sxx; with b fitted, it is the residual mean square on n - 2 degrees of freedom. That ignores
    the error in a fitted b, which is large with so few tributaries, so the limits also allow for
    s² (X̄ - x̄)² / Σ (x - x̄)².

    Args:
        index: x, the pound-net index of every tributary. X̄ is the mean of all, and x̄ that of the tagged ones.
        abundance: y, the tagging estimate of each tributary, or NaN where there was no tagging.
        slope: b, in fish per unit of the index. Without it b is fitted, which needs three tagged tributaries.

    Returns:
        The mean number of fish in a tributary, with limits from Student's t.

    >>> regression_estimator([1, 3, 8], [1000, 3000, np.nan], slope=500).value  # 2,000 + 500 × (4 - 2)
    3000.0
    """
    index, abundance = np.asarray(index, dtype=float), np.asarray(abundance, dtype=float)
    tagged = np.isfinite(abundance)
    x, y, n, fitted = index[tagged], abundance[tagged], int(tagged.sum()), slope is None
    if not np.isfinite(index).all():
        raise CannotEstimate("every tributary needs an index")
    if not n:
        raise CannotEstimate("no tributary with pound nets has a tagging estimate")
    if fitted and n < 3:
        raise CannotEstimate(f"fitting the slope needs 3 tagged tributaries, not {n}; or set targets.pound_net_slope")
    b = fit_line(x, y).slope if slope is None else slope
    gap = float(index.mean() - x.mean())
    mean = float(y.mean()) + b * gap
    if mean < 0:
        raise CannotEstimate(f"a slope of {b:,.6g} gives a negative population")
    note = f"{n} of {len(index)} tributaries tagged; slope {b:,.6g}, {'fitted' if fitted else 'given'}"
    if n == 1:
        return Estimate("mean_abundance", mean, n=1, note=notes(note, "one gives no standard error"))

    residual = float(np.var(y - b * x, ddof=1 + fitted))
    variance = (1 - n / len(index)) * residual / n
    from_slope = residual * gap**2 / float(np.sum((x - x.mean()) ** 2)) if fitted else 0.0
    half_width = t_critical(n - 1 - fitted) * math.sqrt(variance + from_slope)
    note = notes(note, "the SE leaves out the error in the slope: go by the limits" if from_slope else None)
    return Estimate(
        "mean_abundance", mean, math.sqrt(variance), max(0.0, mean - half_width), mean + half_width, n, note
    )


def _run(inputs: Inputs) -> Iterator[Estimate]:
    slope = inputs.settings.get("targets.pound_net_slope")

    def estimate(rivers: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        yield regression_estimator(rivers["catch_per_day"], rivers["abundance"], slope)

    return per_group(inputs.view("tributary_abundance"), ("species", "year"), ["mean_abundance"], estimate)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    rivers = within(inputs.view("tributary_abundance"), scope, "species", "year")
    yield "pound_net_index", scope
    yield from petersen_sources(inputs.view("tagged_abundance").join(rivers, ["species", "river", "year"], "semi"))


METHOD = Method(
    name="regression_estimator",
    summary="Mean abundance over tributaries, from pound nets in all and tagging in some",
    needs="pound_net in each tributary, and a Petersen estimate in some",
    views=("tributary_abundance",),
    record_types=(),
    run=_run,
    indices=("mean_abundance",),
    after=("pound_net_index", "petersen"),
    pools=("river",),
    sources=_sources,
    needs_rows=("daily_pound_catch", "mark_recapture"),
    description="Abundance is measured by tagging in some tributaries, and indexed by pound nets in all. The mean "
    "of the tagging estimates is adjusted by how far the index of all tributaries differs from that of "
    "the tagged ones.",
    references=(VERSAR, COCHRAN_1977),
    quantities=(
        Quantity("mean_abundance", "Mean adult population of a tributary, over all that have pound nets", "fish"),
    ),
)
