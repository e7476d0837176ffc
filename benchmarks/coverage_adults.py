"""How often the 95% limits of the adult run estimators cover a known truth.

    python benchmarks/coverage_adults.py [REPLICATES]

Prints the table in docs/validation.md. Each study has its own seed, so adding one moves no other.
"""

import sys
import zlib
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.random import Generator

from shadbook.analysis import adults
from shadbook.analysis.adults import Uncertain
from shadbook.analysis.adults.catch_rates import month_of
from shadbook.analysis.adults.change_in_ratio import ratio_dispersion
from shadbook.analysis.adults.index_removal import count_dispersion
from shadbook.analysis.adults.stock_status import mean_index
from shadbook.analysis.method import CannotEstimate
from shadbook.analysis.uncertainty import logit_ci

Trial = tuple[Uncertain, float]

SEASON = np.arange(79) + np.datetime64("2001-02-19").astype(int)
RUN = 1 - np.abs(np.linspace(-1, 1, 81)[1:-1])
WEEKLY = np.flatnonzero(np.arange(79) % 7 < 2)
MONTHS = month_of(SEASON[WEEKLY])
BY_MONTH = np.array([0.2, 1.0, 0.8, 0.15])
MATURITY, AGES = np.array([0.05, 0.3, 0.45, 0.15, 0.05]), np.arange(3, 8)


def scatter(random: Generator, sd: float, size: int | tuple[int, ...]) -> np.ndarray:
    """Lognormal errors with a mean of 1."""
    return random.lognormal(-(sd**2) / 2, sd, size)


def auc(random: Generator, sd: float = 0.5, days: np.ndarray = WEEKLY) -> Trial:
    return adults.auc(SEASON[days], RUN[days] * scatter(random, sd, len(days)), seed=random), RUN.sum()


def model_index(random: Generator, method: str, errors: str = "lognormal", zeros: float = 0) -> Trial:
    """The first of 13 years. Rates follow the model's own year and month effects."""
    means = 0.1 * np.outer(scatter(random, 0.5, 13), BY_MONTH[MONTHS - 2])
    noise = scatter(random, 0.5, means.shape) if errors == "lognormal" else random.gamma(4, 1 / 4, means.shape)
    rates = means * noise * (random.random(means.shape) >= zeros)
    fit = getattr(adults, method)(np.repeat(np.arange(13), len(MONTHS)), np.tile(MONTHS, 13), rates.ravel())
    truth = means[0, 0] / BY_MONTH[0] * np.exp(np.log(BY_MONTH).mean()) * (1 - zeros)
    return (fit.indices if method == "glm" else fit)[0], truth


def status(random: Generator, method: str) -> Trial:
    """Five reference years fished daily, and a monitoring year at 0.4 of their level fished two days a week."""
    seasons = [(np.arange(79), 0.15)] * 5 + [(WEEKLY, 0.06)]
    rates = [level * RUN[days] * scatter(random, 0.5, len(days)) for days, level in seasons]
    dates = [SEASON[days] for days, _ in seasons]
    if method == "auc":
        indices = [adults.auc(*season, resamples=500, seed=random) for season in zip(dates, rates, strict=True)]
    else:
        years = np.repeat(np.arange(6), [len(season) for season in dates])
        indices = list(adults.glm(years, month_of(np.concatenate(dates)), np.concatenate(rates)).indices.values())
    return adults.stock_status(indices[-1], mean_index(indices[:-1])), 0.4


def fisher(random: Generator) -> Trial:
    shared, days = RUN * scatter(random, 0.4, 79), random.random(79) < 0.85
    own, others = 1.2 * shared * scatter(random, 0.4, 79), shared * scatter(random, 0.2, 79)
    return adults.fisher_deviation(SEASON[days], own[days], SEASON, others), 20


def gear(random: Generator, sd: float) -> Trial:
    fish = 10 * scatter(random, 0.7, 30)
    return adults.gear_efficiency(*(random.poisson(fish * q * scatter(random, sd, 30)) for q in (2.16, 1))), 2.16


def index_removal(random: Generator, sd: float, fish: int) -> Trial:
    up, down = (random.poisson(fish * left * RUN / RUN.sum() * scatter(random, sd, 79)) for left in (1, 0.75))
    removal = adults.index_removal(up.sum(), down.sum(), 500_000, dispersion=count_dispersion(up, down))
    return removal.run_size or Uncertain(0), 2_000_000


def change_in_ratio(random: Generator, sd: float, fish: int) -> Trial:
    up, down = (
        tuple(random.poisson(fish * left * RUN / RUN.sum() * scatter(random, sd, 79)) for left in sexes)
        for sexes in ((1, 1), (0.6, 0.95))
    )
    totals = [(females.sum(), males.sum()) for females, males in (up, down)]
    removal = adults.change_in_ratio(totals[0], totals[1], (400_000, 50_000), dispersion=ratio_dispersion(up, down))
    return removal.run_size or Uncertain(0), 1_000_000


def spawners(random: Generator, fish: int) -> tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]:
    """Age, age at first spawning, fish sampled and true share of the run; equal year classes, survival 0.6."""
    age, matured = (grid.ravel() for grid in np.meshgrid(np.arange(3, 11), AGES))
    age, matured = age[matured <= age], matured[matured <= age]
    shares = 0.6**age * MATURITY[matured - 3]
    return age, matured, random.multinomial(fish, shares / shares.sum()), shares / shares.sum()


def maturity(random: Generator, fish: int, age: int) -> Trial:
    schedule = adults.maturity(*spawners(random, fish)[:3])
    if age not in schedule.ages:
        return Uncertain(0), MATURITY[age - 3]
    row = age - schedule.ages[0]
    return logit_ci(schedule.proportions[row], schedule.covariance[row, row] ** 0.5), MATURITY[age - 3]


def forecast(random: Generator) -> Trial:
    age, matured, earlier, shares = spawners(random, 700)
    fish, first = spawners(random, 200)[2], age == matured
    schedule = adults.maturity(age, matured, earlier + fish)
    index, run = auc(random)
    due = adults.recruit_forecast(index, dict(zip(age[first], fish[first], strict=True)), 200, schedule, 0.6)
    return due[None], run * shares[first & (age > 3)].sum()


def brownie(random: Generator, quantity: str, tags: int) -> Trial:
    """The second of five years, with survival 0.5 and recovery rate 0.1."""
    chances = np.triu(0.1 * 0.5 ** (np.arange(5) - np.arange(5)[:, None]).astype(float))
    recovered = random.multinomial(tags, np.column_stack([chances, 1 - chances.sum(axis=1)]))[:, :5]
    rate = getattr(adults.brownie([tags] * 5, recovered), quantity)[1]
    if isinstance(rate, str):
        raise CannotEstimate(rate)
    return rate, 0.5 if quantity == "survival" else 0.1


STUDIES: dict[tuple[str, str], Callable[[Generator], Trial]] = {
    ("auc", "Two days a week, triangular run, log SD 0.5"): auc,
    ("auc", "The same, log SD 1.2"): partial(auc, sd=1.2),
    ("auc", "One day a fortnight, log SD 0.5"): partial(auc, days=np.arange(4, 79, 14)),
    ("auc", "Two days a week, starting a month late"): partial(auc, days=WEEKLY[8:]),
    ("glm", "13 years of 24 days, lognormal errors"): partial(model_index, method="glm"),
    ("glm", "The same, 20% of days zero"): partial(model_index, method="glm", zeros=0.2),
    ("glm_gamma", "Gamma errors"): partial(model_index, method="glm_gamma", errors="gamma"),
    ("glm_gamma", "Lognormal errors, 20% of days zero"): partial(model_index, method="glm_gamma", zeros=0.2),
    ("glm_delta", "Lognormal errors, 20% of days zero"): partial(model_index, method="glm_delta", zeros=0.2),
    ("stock_status", "By auc: five daily years, one weekly"): partial(status, method="auc"),
    ("stock_status", "By glm: the same"): partial(status, method="glm"),
    ("fisher_deviation", "20% above the others, 67 days"): fisher,
    ("gear_efficiency", "30 pairs, Poisson"): partial(gear, sd=0),
    ("gear_efficiency", "30 pairs, clumped (log SD 0.5)"): partial(gear, sd=0.5),
    ("index_removal", "Run size; 400 females, u = 0.25, Poisson"): partial(index_removal, sd=0, fish=400),
    ("index_removal", "The same, clumped (log SD 0.7)"): partial(index_removal, sd=0.7, fish=400),
    ("change_in_ratio", "Run size; 500 of each sex, u = 0.4, Poisson"): partial(change_in_ratio, sd=0, fish=500),
    ("change_in_ratio", "The same, clumped (log SD 0.7)"): partial(change_in_ratio, sd=0.7, fish=500),
    ("maturity", "Age 5, 900 fish"): partial(maturity, fish=900, age=5),
    ("maturity", "Age 5, 100 fish"): partial(maturity, fish=100, age=5),
    ("maturity", "Age 7 (5% of the class), 100 fish"): partial(maturity, fish=100, age=7),
    ("recruit_forecast", "All ages; 200 fish aged, survival known"): forecast,
    ("brownie", "Survival, 1,000 tags a year"): partial(brownie, quantity="survival", tags=1000),
    ("brownie", "Survival, 100 tags a year"): partial(brownie, quantity="survival", tags=100),
    ("brownie", "Recovery rate, 1,000 tags a year"): partial(brownie, quantity="recovery_rate", tags=1000),
}


def measure(name: tuple[str, str], replicates: int) -> tuple[float, float, float]:
    """Percent covered among the trials with limits, their median percent error, and percent of trials without."""
    random = np.random.default_rng(zlib.crc32(" ".join(name).encode()))
    covered, errors = [], []
    for _ in range(replicates):
        try:
            estimate, truth = STUDIES[name](random)
        except CannotEstimate:
            continue
        if estimate.lower is not None:
            covered.append(estimate.lower <= truth <= (np.inf if estimate.upper is None else estimate.upper))
            errors.append(estimate.value / truth - 1)
    return 100 * float(np.mean(covered)), 100 * float(np.median(errors)), 100 * (1 - len(covered) / replicates)


def main(replicates: int = 2000) -> None:
    print("| Method | Case | Covered | Median error | No limits |\n|---|---|--:|--:|--:|")
    for method, case in STUDIES:
        covered, error, without = measure((method, case), replicates)
        print(f"| `{method}` | {case} | {covered:.1f}% | {round(error):+d}% | {without:.0f}% |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:2]))
