"""Run studies of how often 95% limits cover a known truth, and print their table for docs/validation.md."""

import zlib
from collections.abc import Callable, Mapping

import numpy as np
from numpy.random import Generator

from shadbook.analysis.method import CannotEstimate, Estimate
from shadbook.analysis.uncertainty import Uncertain

Trial = tuple[Estimate | Uncertain, float]
"""An estimate from one simulated survey, and the truth."""

Study = Callable[[Generator], Trial]


def scatter(random: Generator, sd: float, size: int | tuple[int, ...]) -> np.ndarray:
    """Lognormal errors with a mean of 1."""
    return random.lognormal(-(sd**2) / 2, sd, size)


def expected_log(means: np.ndarray, sd: float, per: float = 1) -> np.ndarray:
    """The mean of ln(count / per + 1), where counts are Poisson about `means` times a lognormal error."""
    from scipy.stats import poisson

    nodes, weights = np.polynomial.hermite_e.hermegauss(21)
    rates = np.multiply.outer(means, np.exp(sd * nodes - sd**2 / 2))
    counts = np.arange(400)
    exact = poisson.pmf(counts, rates[..., None]) @ np.log1p(counts / per)
    return np.where(rates < 250, exact, np.log1p(rates / per)) @ weights / weights.sum()


def measure(study: Study, seed: str, replicates: int) -> tuple[float, float, float]:
    """Percent covered among the trials with limits, their median percent error, and percent of trials without."""
    random = np.random.default_rng(zlib.crc32(seed.encode()))
    covered, errors = [], []
    for _ in range(replicates):
        try:
            estimate, truth = study(random)
        except CannotEstimate:
            continue
        if estimate.value is not None and estimate.lower is not None:
            covered.append(estimate.lower <= truth <= (np.inf if estimate.upper is None else estimate.upper))
            errors.append(estimate.value / truth - 1)
    return 100 * float(np.mean(covered)), 100 * float(np.median(errors)), 100 * (1 - len(covered) / replicates)


def print_table(studies: Mapping[tuple[str, str], Study], replicates: int = 2000) -> None:
    """Each study is seeded by its method and case, so adding one moves no other."""
    print("| Method | Case | Covered | Median error | No limits |\n|---|---|--:|--:|--:|")
    for (method, case), study in studies.items():
        covered, error, without = measure(study, f"{method} {case}", replicates)
        print(f"| `{method}` | {case} | {covered:.1f}% | {round(error):+d}% | {without:.0f}% |", flush=True)
