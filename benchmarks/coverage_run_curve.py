"""How often the 95% limits of `run_curve` cover a known truth, beside those of the papers' indices on the same catches.

    python benchmarks/coverage_run_curve.py [TRIALS [SEED]]

Prints the table in docs/validation.md. Each case has its own seed, so adding one moves no other. The constants of
`run_curve` were chosen on seed 0, which is therefore not the default. `run_curve` goes on for ten times TRIALS, since
the median error of 1,000 noisy seasons is itself uncertain by about three points either way.
"""

import sys
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from shadbook.analysis import adults
from shadbook.analysis.adults import Uncertain
from shadbook.analysis.adults.catch_rates import month_of
from shadbook.analysis.adults.stock_status import mean_index
from shadbook.analysis.method import CannotEstimate

DAILY = np.arange(79)  # from 19 February
WEEKLY = DAILY[DAILY % 7 < 2]
TIMING_SD, WIDTH_SD, LEVEL_SD = 4, 0.1, 0.4  # between years: days, and log scale
SHAPES = {
    "triangle": lambda x: np.interp(x, [-40, 0, 40], [0, 1, 0]),
    "skewed": lambda x: np.interp(x, [-35, -15, 40], [0, 1, 0]),
    "bell": lambda x: np.exp(-((x / 14) ** 2) / 2),
}


@dataclass(frozen=True)
class Fishing:
    """How a season is fished, and its run. `sd` is that of a day's log catch; `correlation` that of successive days."""

    days: tuple[int, ...] = tuple(WEEKLY)
    level: float = 0.15
    sd: float = 0.5
    zeros: float = 0
    correlation: float = 0
    shift: float = 0
    shape: str = "triangle"
    fish_kg: float = 0  # if given, a net of 273 m catches whole fish of this weight


@dataclass(frozen=True)
class Case:
    """The last season's index; or with `reference`, its status against the seasons of that series."""

    seasons: list[Fishing]
    reference: tuple[Fishing, ...] = ()


def draw(random: Generator, fishing: Fishing) -> tuple[np.ndarray, float]:
    """A season's rates on its days fished, and the area under its run over all 79 days."""
    x = (DAILY - 39 - fishing.shift - random.normal(0, TIMING_SD)) / random.lognormal(0, WIDTH_SD)
    run = SHAPES[fishing.shape](x) * fishing.level * random.lognormal(0, LEVEL_SD)
    errors = random.normal(size=len(DAILY))
    for today in DAILY[1:] if fishing.correlation else ():
        errors[today] = fishing.correlation * errors[today - 1] + np.sqrt(1 - fishing.correlation**2) * errors[today]
    rates = run * np.exp(fishing.sd * errors - fishing.sd**2 / 2)
    rates *= (random.random(len(DAILY)) >= fishing.zeros) / (1 - fishing.zeros)
    if fishing.fish_kg:
        rates = random.poisson(rates * 273 / fishing.fish_kg) * fishing.fish_kg / 273
    return rates[list(fishing.days)], run.sum()


def one_year(days: np.ndarray = WEEKLY, years: int = 13, **every_year: float | str) -> Case:
    """Years fished two days a week, but the last on `days`."""
    usual = replace(Fishing(), **every_year)
    return Case([usual] * (years - 1) + [replace(usual, days=tuple(days))])


def status(net: Fishing, **logs: float | str) -> Case:
    """Five years of pooled daily logs, which scatter little, and eight years of one net."""
    return Case([net] * 8, (replace(Fishing(tuple(DAILY), sd=0.3), **logs),) * 5)


NET = Fishing(level=0.06, sd=0.8)
LATE, TO_PEAK = WEEKLY[WEEKLY >= 28], WEEKLY[WEEKLY <= 39]
BY_AREA, BY_MODEL = ("auc",), ("auc", "glm", "glm_gamma", "glm_delta")
CASES = {
    "One year, fished throughout": one_year(),
    "One year, starting a month late": one_year(LATE),
    "One year, stopping at the peak": one_year(TO_PEAK),
    "One year, one day a fortnight": one_year(DAILY[4::14]),
    "Log SD 1.2": one_year(sd=1.2),
    "Status: one net against pooled logs": status(NET),
    "Status, 20% zeros": status(replace(NET, zeros=0.2)),
    "Status, a depleted river": status(replace(NET, level=0.004, fish_kg=1.5)),
    "Status, the run ten days earlier": status(replace(NET, shift=-10)),
    "Correlated days": one_year(correlation=0.6),
    "Correlated days, starting a month late": one_year(LATE, correlation=0.6),
    "Correlated days, status": status(replace(NET, correlation=0.6), correlation=0.6),
    "Skewed run": one_year(shape="skewed"),
    "Skewed run, starting a month late": one_year(LATE, shape="skewed"),
    "Skewed run, stopping halfway": one_year(TO_PEAK, shape="skewed"),
    "Skewed run, status": status(replace(NET, shape="skewed"), shape="skewed"),
    "Narrow bell, starting a month late": one_year(LATE, shape="bell"),
    "Narrow bell, one day a fortnight": one_year(DAILY[4::14], shape="bell"),
    "Three years in all, one starting a month late": one_year(LATE, years=3),
}


def indices(method: str, dates: list[np.ndarray], rates: list[np.ndarray], series: list[bool], used: list[int]) -> list:
    """The index of each season in `used`, or None where there is none."""
    if method == "auc":
        return [adults.auc(dates[year], rates[year], resamples=500) for year in used]
    lengths = [len(season) for season in dates]
    if method == "run_curve":
        runs = adults.run_curve(np.concatenate(dates), np.concatenate(rates), np.repeat(series, lengths))
        return [runs[series[year], 2001 + year].index for year in used]
    years = np.repeat(np.arange(len(dates)), lengths)
    fit = getattr(adults, method)(years, month_of(np.concatenate(dates)), np.concatenate(rates))
    return [(fit.indices if method == "glm" else fit).get(year) for year in used]


def trial(random: Generator, case: Case, methods: tuple[str, ...]) -> Iterator[tuple[Uncertain | None, float]]:
    """Each method's estimate from one draw of the catches, and the truth."""
    seasons, reference = [*case.reference, *case.seasons], list(range(len(case.reference)))
    rates, truths = map(list, zip(*(draw(random, fishing) for fishing in seasons), strict=True))
    dates = [
        np.datetime64(f"{2001 + year}-03-01") + (np.array(fishing.days) - 10).astype("timedelta64[D]")
        for year, fishing in enumerate(seasons)
    ]
    series = [year in reference for year in range(len(seasons))]
    truth = truths[-1] / (np.mean(truths[: len(reference)]) if reference else 1)
    for method in methods:
        try:
            *past, index = indices(method, dates, rates, series, [*reference, len(seasons) - 1])
            if index and past:
                index = adults.stock_status(index, mean_index(past)) if all(past) else None
        except CannotEstimate:
            index = None
        yield index, truth


class Measured(NamedTuple):
    """In percent. `margin` is half the width of the median error's own 95% limits."""

    covered: float
    error: float
    margin: float
    no_limits: float


def measure(name: str, methods: tuple[str, ...], trials: int, seed: int) -> list[Measured]:
    """For each method, its coverage and median error where it gave limits. More trials begin with the same ones."""
    random = np.random.default_rng([seed, zlib.crc32(name.encode())])
    summaries = []
    for results in zip(*(list(trial(random, CASES[name], methods)) for _ in range(trials)), strict=True):
        given = [(index, truth) for index, truth in results if index and index.lower is not None]
        covered = np.mean([index.lower <= truth <= index.upper for index, truth in given])
        ranks = 0.5 + np.array([-1, 0, 1]) * min(0.5, 0.98 / np.sqrt(len(given)))
        low, median, high = np.quantile([index.value / truth - 1 for index, truth in given], ranks)
        shares = covered, median, (high - low) / 2, 1 - len(given) / trials
        summaries.append(Measured(*(100 * float(share) for share in shares)))
    return summaries


def main(trials: int = 1000, seed: int = 1) -> None:
    print("| Method | Case | Covered | Median error | No limits |", " | ".join(f"`{name}`" for name in BY_MODEL), "|")
    print("|---|---|" + "--:|" * (3 + len(BY_MODEL)))
    for name, case in CASES.items():
        (ours,) = measure(name, ("run_curve",), 10 * trials, seed)
        # A model's index is in other units than the run's area, so only its status can be compared with the truth.
        theirs = measure(name, BY_MODEL if case.reference else BY_AREA, trials, seed)
        cells = ["`run_curve`", name, f"{ours.covered:.1f}%", f"{ours.error:+.1f}% ± {ours.margin:.1f}"]
        cells += [f"{ours.no_limits:.1f}%", *(f"{other.covered:.1f}%, {round(other.error):+d}%" for other in theirs)]
        print("|", " | ".join(cells + [""] * (len(BY_MODEL) - len(theirs))), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
