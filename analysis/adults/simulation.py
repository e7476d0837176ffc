"""How closely the run indices follow a known biomass (Latour et al. 2012, equation 4)."""

import math
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...errors import ShadbookError
from ...progress import Track, untracked
from ..method import CannotEstimate
from .catch_rates import Floats, Integers, trapezoid_weights
from .glm import back_transform
from .run_curve import run_curve as fit_run_curve

_FIRST_BIOMASS, _STEP, _FLOOR = 1e5, 1e4, 100.0
_CATCHABILITY, _CONSTANT = 1.5e-6, 0.001
_OPENING = int(np.datetime64("2001-02-19").astype(np.int64))
_SEASON_DAYS = 79  # twelve weekly pairs of days, to 8 May
_MONTH_STARTS = np.arange("2001-03", "2001-07", dtype="datetime64[M]").astype("datetime64[D]").astype(np.int64)
_DAYS_IN_A_BATCH = 200_000  # bounds the memory, whatever the design


@dataclass(frozen=True)
class Survey:
    """`days` is the fewest and the most days fished in a year; `noise` the standard deviation of a log catch."""

    years: int = 13
    days: tuple[int, int] = (20, 24)
    noise: float = 0.5

    def __post_init__(self) -> None:
        if not 2 <= self.years <= 200:
            raise ShadbookError(f"A simulated series has 2 to 200 years, not {self.years}.")
        if not 4 <= self.days[0] <= self.days[1] < _SEASON_DAYS:
            raise ShadbookError(f"A simulated year has 4 to {_SEASON_DAYS - 1} days fished; give the fewest first.")
        if not 0 <= self.noise <= 3:
            raise ShadbookError(f"The noise is a standard deviation of log catch from 0 to 3, not {self.noise}.")


@dataclass(frozen=True)
class Catches:
    """`biomass` and `fished`, a number of days, are by series and year; `days` and `rates` by series, year and day.

    A year with fewer than the most days repeats its last date, which adds nothing to an area.
    """

    biomass: Floats
    fished: Integers
    days: Integers
    rates: Floats


def draw_catches(survey: Survey, series: int, random: np.random.Generator) -> Catches:
    """Draw the biomass and the daily catch rates of so many series."""
    drift = random.uniform(-_STEP, _STEP, series)
    biomass = np.full((series, survey.years), _FIRST_BIOMASS)
    for year in range(1, survey.years):
        biomass[:, year] = np.maximum(biomass[:, year - 1] + random.normal(drift, _STEP), _FLOOR)

    fewest, most = survey.days
    fished = random.integers(fewest, most + 1, biomass.shape)
    calendars = np.array([np.pad(_calendar(n), (0, most - n), "edge") for n in range(fewest, most + 1)])
    # The run is a triangle that is empty on the day before the season and the day after it.
    present = 1 - np.abs(2 * (calendars + 1) / (_SEASON_DAYS + 1) - 1)
    # The paper's 273 m of net multiplies the catch and divides the rate, so it cancels.
    rates = np.exp(random.normal(0, survey.noise, (*biomass.shape, most)))
    rates *= present[fished - fewest]
    rates *= _CATCHABILITY * biomass[..., None]
    last = np.take_along_axis(rates, fished[..., None] - 1, axis=-1)
    np.copyto(rates, last, where=np.arange(most) >= fished[..., None])
    return Catches(biomass, fished, (calendars + _OPENING)[fished - fewest], rates)


def _calendar(days: int) -> Integers:
    """Pairs of consecutive days, centred on the run; an odd day comes last.

    They are a week apart, as in the monitoring programme, unless too few to reach May or too many for the season.
    """
    pairs, longest = math.ceil(days / 2), _SEASON_DAYS - 2
    span = min(max(7 * (pairs - 1), longest - 14), longest)
    starts = (longest - span) // 2 + np.linspace(0, span, pairs).round().astype(np.int64)
    return (starts[:, None] + [0, 1]).ravel()[:days]


def fast_auc(catches: Catches) -> Floats:
    """The value of `auc` for every series and year at once."""
    return (trapezoid_weights(catches.days) * catches.rates).sum(axis=-1)


def fast_glm(catches: Catches) -> Floats:
    """`glm` for every series at once. With the year means taken out, only the month effects are left to solve for."""
    is_fished = np.arange(catches.days.shape[-1]) < catches.fished[..., None]
    logs = np.log(catches.rates + _CONSTANT) * is_fished
    months = [(catches.days >= first) & (catches.days < end) & is_fished for first, end in pairwise(_MONTH_STARTS)]
    counts = np.stack([np.einsum("syd->sy", month.view(np.int8)) for month in months], axis=-1).astype(float)
    sums = np.stack([np.einsum("syd,syd->s", logs, month) for month in months], axis=-1)
    n, year_sums = catches.fished, np.einsum("syd->sy", logs)
    shares = counts / n[..., None]

    # February, which every year has, is the baseline. A month that a series never fished gets an effect of zero.
    totals = counts.sum(axis=1)
    effects = (totals > 0).sum(axis=-1)
    inverse = np.linalg.inv(np.maximum(totals, 1)[..., None] * np.eye(len(months)) - counts.mT @ shares)
    within = sums - np.einsum("sym,sy->sm", shares, year_sums)
    beta = np.einsum("smn,sn->sm", inverse, within)

    m = n.sum(axis=1) - n.shape[1] - effects
    squares = np.einsum("syd,syd->s", logs, logs) - (year_sums**2 / n).sum(axis=1) - (within * beta).sum(axis=1)
    s2 = (squares / m)[:, None]
    month_imbalance = ((totals > 0) / (effects + 1)[:, None])[:, None] - shares
    b = year_sums / n + np.einsum("sym,sm->sy", month_imbalance, beta)
    v = s2 * (1 / n + ((month_imbalance @ inverse) * month_imbalance).sum(axis=-1))
    return back_transform(b, s2, v, m[:, None])[0]


def run_curve_indices(catches: Catches) -> Floats:
    """`run_curve` for each series in turn, as it has no closed form. A year with no index is NaN."""
    indices = np.full(catches.biomass.shape, np.nan)
    firsts_of_march = (12 * np.arange(len(indices[0])) + 2).astype("datetime64[M]").astype("datetime64[D]")
    dates = firsts_of_march[:, None] + (catches.days - _MONTH_STARTS[0])
    is_fished = np.arange(catches.days.shape[-1]) < catches.fished[..., None]
    for series, fished in enumerate(is_fished):
        with suppress(CannotEstimate):
            runs = fit_run_curve(dates[series][fished], catches.rates[series][fished])
            indices[series] = [run.index.value if run.index else np.nan for run in runs.values()]
    return indices


def median_percent_difference(index: Floats, truth: Floats) -> Floats:
    """For each series, with index and truth each scaled to its own mean."""
    scaled = (index / index.mean(axis=-1, keepdims=True)) / (truth / truth.mean(axis=-1, keepdims=True))
    return 100 * np.median(np.abs(scaled - 1), axis=-1)


def simulate(
    replicates: int = 50_000,
    *,
    seed: int = 1953,
    years: int = 13,
    days: tuple[int, int] = (20, 24),
    noise: float = 0.5,
    run_curve: bool = False,
    progress: Track = untracked,
) -> dict[str, float | int | None]:
    """Simulate how closely the `auc` and `glm` indices follow a known biomass (Latour et al. 2012, equation 4).

    Biomass takes a random walk with drift, and a day's catch is in proportion to the biomass present, with lognormal
    noise. A series is scored by its MPD, the median percent difference of index from biomass, each scaled to its mean.

    Args:
        replicates: the number of series to simulate.
        seed: the seed of the random draws.
        years: the length of each series.
        days: the fewest and the most days fished in a year.
        noise: the standard deviation of a log catch.
        run_curve: score that index too. It takes some milliseconds a series, so ask for fewer replicates.
        progress: wraps the batches to show progress; it is called with them and a label.

    Returns:
        The counts `replicates` and `crashed`; `median_mpd_auc`, `median_mpd_glm`, `max_mpd_auc` and `max_mpd_glm`; and
        those four again with the ending `_without_crashes`. A crash is two or more years at the lowest biomass allowed.
        With `run_curve`, the same for it, and `unscored_run_curve`: the series left out for a year with no index.

    With no noise and the same days every year, the area is in exact proportion to the biomass:

    >>> round(simulate(10, days=(24, 24), noise=0)["max_mpd_auc"], 6)
    0.0
    """
    survey = Survey(years, days, noise)
    if not 1 <= replicates <= 10_000_000:
        raise ShadbookError(f"The simulation runs 1 to 10,000,000 replicates, not {replicates:,}.")
    random = np.random.default_rng(seed)
    crashed = np.empty(replicates, dtype=bool)
    methods = {"auc": fast_auc, "glm": fast_glm} | ({"run_curve": run_curve_indices} if run_curve else {})
    differences = {name: np.empty(replicates) for name in methods}
    size = _DAYS_IN_A_BATCH // (years * days[1])
    for start in progress(range(0, replicates, size), "Simulating"):
        catches = draw_catches(survey, min(size, replicates - start), random)
        batch = slice(start, start + size)
        crashed[batch] = (catches.biomass == _FLOOR).sum(axis=1) >= 2
        for name, indices in methods.items():
            differences[name][batch] = median_percent_difference(indices(catches), catches.biomass)

    summary: dict[str, float | int | None] = {"replicates": replicates, "crashed": int(crashed.sum())}
    for suffix, included in (("", np.ones_like(crashed)), ("_without_crashes", ~crashed)):
        for statistic, summarise in (("median", np.median), ("max", np.max)):
            for name, values in differences.items():
                scored = values[included & ~np.isnan(values)]
                summary[f"{statistic}_mpd_{name}{suffix}"] = float(summarise(scored)) if len(scored) else None
    if run_curve:
        summary["unscored_run_curve"] = int(np.isnan(differences["run_curve"]).sum())
    return summary
