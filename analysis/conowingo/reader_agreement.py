"""How well two readings of the same fish agree, and whether one runs higher than the other."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..references import EVANS_HOENIG_1998
from ..shares import percent_of
from ..uncertainty import Z

# Each test of symmetry pools the disagreements in its own way, given the lower and the higher reading.
_POOLING = {
    "mcnemar": lambda low, high: 0,
    "evans_hoenig": lambda low, high: high - low,
    "bowker": lambda low, high: (low, high),
}


def reader_agreement(first: ArrayLike, second: ArrayLike) -> dict[str, Estimate]:
    """Measure the agreement between two readings of the same fish, and test for bias (Evans and Hoenig 1998).

    Each test of symmetry is Σ (a - b)² / (a + b), where a and b count the fish read higher by one and by the other:
    over all disagreements (McNemar 1947), by their size (Evans and Hoenig) or by the pair of ages (Bowker 1948).

    Args:
        first: One reading of each fish.
        second: The other reading of the same fish. A fish with NaN for either is left out.

    Returns:
        Estimates by name: `agreement` and `acv` (the average coefficient of variation), both in percent; the statistics
        `mcnemar`, `evans_hoenig` and `bowker`; and their p-values, `mcnemar_p`, `evans_hoenig_p` and `bowker_p`.

    >>> results = reader_agreement([4, 5, 6, 6], [4, 5, 5, 4])
    >>> results["agreement"].value, results["mcnemar"].value  # a is 2 and b is 0
    (50.0, 2.0)
    """
    from scipy.special import chdtrc

    pairs = np.column_stack([np.asarray(first, dtype=float), np.asarray(second, dtype=float)])
    pairs = pairs[np.isfinite(pairs).all(axis=1)]
    if not (n := len(pairs)):
        raise CannotEstimate("no fish has both readings")
    differing = pairs[pairs[:, 0] != pairs[:, 1]].tolist()
    results = [percent_of("agreement", n - len(differing), n), _average_cv(pairs)]
    for test, pool in _POOLING.items():
        if not differing:
            results += [Estimate(name, n=n, note="the readings never differ") for name in (test, f"{test}_p")]
            continue
        total = Counter(pool(*sorted(pair)) for pair in differing)
        higher = Counter(pool(*sorted(pair)) for pair in differing if pair[0] > pair[1])
        statistic = math.fsum((2 * higher[cell] - fish) ** 2 / fish for cell, fish in total.items())
        note = f"{len(total)} df; the first is higher for {higher.total():,} of {len(differing):,} fish that differ"
        results.append(Estimate(test, statistic, n=n, note=note))
        results.append(Estimate(f"{test}_p", float(chdtrc(len(total), statistic)), n=n, note=note))
    return {result.quantity: result for result in results}


def _average_cv(pairs: np.ndarray) -> Estimate:
    mean = pairs.mean(axis=1)
    # Two readers who both say 0 agree perfectly; dropping the fish would make the readers look worse.
    cv = 100 * np.divide(pairs.std(axis=1, ddof=1), mean, out=np.zeros(len(pairs)), where=mean > 0)
    acv = Estimate("acv", math.fsum(cv) / len(cv), n=len(cv))
    if len(cv) < 2:
        return acv
    value, se = float(cv.mean()), float(cv.std(ddof=1)) / math.sqrt(len(cv))
    return replace(acv, se=se, lower=max(0.0, value - Z * se), upper=value + Z * se)


def _estimate(pairs: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    yield from reader_agreement(pairs["first"], pairs["second"]).values()


def _run(inputs: Inputs) -> Iterator[Estimate]:
    pairs = inputs.view("paired_readings").rename({"pair": "stratum"})
    group = ("species", "river", "series", "year", "stratum")
    return per_group(pairs, group, ["agreement", "acv", *_POOLING], _estimate)


METHOD = Method(
    name="reader_agreement",
    summary="Agreement and bias between age readers, and between two otolith counts",
    needs="age_reading of a fish by two readers, or twice by one; or juvenile with both increment counts",
    views=("paired_readings",),
    run=_run,
    record_types=("age_reading", "juvenile"),
    description="Two readings of the same fish are compared by the share that agree exactly and by their average "
    "coefficient of variation. Three tests of symmetry (McNemar, Evans-Hoenig and Bowker) show whether "
    "one reading tends to be higher than the other.",
    references=(EVANS_HOENIG_1998,),
    series="What is compared: readers (two readers), repeat (one reader twice) or increments (two otolith counts)",
    stratum="Whose readings they are, as 'first v second'",
    quantities=(
        Quantity("agreement", "Share of fish for which the two readings are the same", "%"),
        Quantity(
            "acv", "Ageing precision: the average coefficient of variation of the two readings; lower is better", "%"
        ),
        Quantity("mcnemar", "McNemar's chi-square for bias between the readings, with all disagreements pooled"),
        Quantity("mcnemar_p", "P-value of McNemar's test; a small one means that one reading runs higher"),
        Quantity("evans_hoenig", "Evans and Hoenig's chi-square for bias, with disagreements pooled by their size"),
        Quantity(
            "evans_hoenig_p", "P-value of Evans and Hoenig's test; a small one means that the readings are biased"
        ),
        Quantity("bowker", "Bowker's chi-square for bias, with each pair of ages taken separately"),
        Quantity("bowker_p", "P-value of Bowker's test; a small one means that the readings are biased"),
    ),
)
