"""How often the 95% limits of the juvenile estimators cover a known truth.

python benchmarks/coverage_juveniles.py [REPLICATES]
"""

import sys
from functools import cache, partial

import numpy as np
from coverage_study import Study, Trial, expected_log, print_table, scatter
from numpy.random import Generator

from shadbook import estimators
from shadbook.analysis.juveniles.jai import season_weights
from shadbook.analysis.regression import fit_line
from shadbook.analysis.uncertainty import Uncertain

DAYS = np.arange(138, 230, 7)
SEASON = np.exp(-(((DAYS - 170) / 22) ** 2) / 2)
TOWS = 12


@cache
def true_indices(peak: float, sd: float) -> dict[str, float]:
    """What each form would be with endless tows on the same nights."""
    logs = expected_log(peak * SEASON, sd)
    return {
        "arithmetic": peak * SEASON.mean(),
        "geometric": np.expm1(logs.mean()),
        "max_geometric": np.expm1(logs.max()),
        "areal": season_weights(DAYS) @ np.expm1(logs),
    }


def jai(random: Generator, form: str, peak: float = 20, sd: float = 0.7, night_sd: float = 0) -> Trial:
    means = peak * SEASON * scatter(random, night_sd, len(DAYS))
    catch = random.poisson(np.repeat(means, TOWS) * scatter(random, sd, TOWS * len(DAYS)))
    arguments = (catch,) if form in ("arithmetic", "geometric") else (catch, np.repeat(DAYS, TOWS))
    return getattr(estimators, f"{form}_index")(*arguments), true_indices(peak, float(np.hypot(sd, night_sd)))[form]


def compare(random: Generator, error: float) -> Trial:
    """One index is twice the other, but for sampling error."""
    year_class = 10 * scatter(random, 0.8, 20)
    line = fit_line(year_class * scatter(random, error, 20), 2 * year_class * scatter(random, 0.3, 20))
    return Uncertain(line.slope, line.slope_se, line.slope_lower, line.slope_upper), 2


def occurrence(random: Generator, spread: float) -> Trial:
    """Five stations hauled four times. `spread` is how far a day's chance of a catch strays from 30%."""
    chance = np.repeat(0.3 + spread * random.choice([-1, 1], 4), 5)
    return estimators.percent_occurrence(random.random(20) < chance), 30


def growth(random: Generator) -> Trial:
    days = np.repeat(DAYS[:8], 6)
    return estimators.cohort_growth(days, (30 + 0.6 * (days - DAYS[0])) * scatter(random, 0.06, len(days))), 0.6


def loss(random: Generator, fish: float) -> Trial:
    alive = np.exp(-0.045 * (DAYS[:10] - DAYS[0]))
    return estimators.cohort_mortality(DAYS[:10], random.poisson(fish * alive * scatter(random, 0.3, 10))), 0.045


STUDIES: dict[tuple[str, str], Study] = {
    ("jai", "Arithmetic; 14 cruises of 12 tows, log SD 0.7"): partial(jai, form="arithmetic"),
    ("jai", "Arithmetic; a weak, patchy year (log SD 1.5)"): partial(jai, form="arithmetic", peak=1, sd=1.5),
    ("jai", "Geometric; 14 cruises of 12 tows, log SD 0.7"): partial(jai, form="geometric"),
    ("jai", "The same, whole nights vary (log SD 0.5)"): partial(jai, form="geometric", night_sd=0.5),
    ("jai", "Maximum; 14 cruises of 12 tows, log SD 0.7"): partial(jai, form="max_geometric"),
    ("jai", "The same, whole nights vary too (log SD 0.5)"): partial(jai, form="max_geometric", night_sd=0.5),
    ("jai", "Areal; 14 cruises of 12 tows, log SD 0.7"): partial(jai, form="areal"),
    ("jai", "The same, and whole nights vary (log SD 0.5)"): partial(jai, form="areal", night_sd=0.5),
    ("jai_compare", "Slope; 20 years, error (log SD 0.3) in one index"): partial(compare, error=0),
    ("jai_compare", "The same, in both"): partial(compare, error=0.3),
    ("occurrence", "20 hauls, 30% with a catch"): partial(occurrence, spread=0),
    ("occurrence", "The same, on four days of 10% or 50%"): partial(occurrence, spread=0.2),
    ("cohorts", "Growth; 6 fish on each of 8 cruises"): growth,
    ("cohorts", "Loss; 10 cruises, 50 fish on the first"): partial(loss, fish=50),
    ("cohorts", "The same, 5 fish on the first"): partial(loss, fish=5),
}

if __name__ == "__main__":
    print_table(STUDIES, *map(int, sys.argv[1:2]))
