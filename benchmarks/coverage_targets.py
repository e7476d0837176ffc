"""How often the 95% limits of the estimators behind the restoration targets cover a known truth.

python benchmarks/coverage_targets.py [REPLICATES]
"""

import sys
from dataclasses import replace
from functools import partial

import numpy as np
from coverage_study import Study, Trial, print_table, scatter
from numpy.random import Generator

from shadbook import estimators
from shadbook.analysis.uncertainty import Uncertain

RUN = np.exp(-((np.arange(-30, 30) / 13) ** 2) / 2)
HARVEST, ASSUMED = estimators.Harvest(female_count=10_000), estimators.Assumptions(4, 0.85, 0.37, 2.5, 0.7)
EXPLOITATION = (0.13, 0.61)


def target(random: Generator, within_range: bool) -> Trial:
    """The range is a statement of belief, so the truth is drawn either from it or from a wider one."""
    least, most = EXPLOITATION
    rate = random.triangular(least, ASSUMED.exploitation, most) if within_range else random.uniform(0.05, 0.8)
    estimate = estimators.simulate_target(HARVEST, ASSUMED, {"exploitation": EXPLOITATION}, 2000, random)
    return estimate, estimators.restoration_target(HARVEST, replace(ASSUMED, exploitation=rate))


def habitat(random: Generator) -> Trial:
    area = 30 * scatter(random, 0.8, 6)
    return estimators.habitat_association(area, 20_000 * area * scatter(random, 0.5, 6))["slope"], 20_000


def pound_nets(random: Generator) -> Trial:
    caught = random.poisson(10 * RUN * scatter(random, 0.7, len(RUN)))
    return estimators.pound_net_index(caught, np.ones(len(RUN)))["catch_per_day"], 10 * RUN.mean()


def progress(random: Generator, target_sd: float) -> Trial:
    """As management_tier has it: the limits of a tagging estimate, over a target that is taken as known."""
    run, marked, stated = 80_000, 400, 200_000
    recaptured = random.binomial(marked, 0.08)
    tagging = estimators.petersen(marked, random.binomial(run - marked, 0.08) + recaptured, recaptured)
    value, lower, upper = np.array([tagging.value, tagging.lower, tagging.upper]) / stated
    return Uncertain(value, None, lower, upper), run / (stated * random.lognormal(0, target_sd))


STUDIES: dict[tuple[str, str], Study] = {
    ("restoration_target", "Monte Carlo; exploitation drawn from its stated range"): partial(target, within_range=True),
    ("restoration_target", "The same, in truth anywhere from 0.05 to 0.8"): partial(target, within_range=False),
    ("habitat_association", "Slope; six rivers, log SD 0.5"): habitat,
    ("pound_net_index", "60 days of a bell-shaped run, log SD 0.7"): pound_nets,
    ("management_tier", "Progress; 400 tags, the target is right"): partial(progress, target_sd=0),
    ("management_tier", "The same, the target is out (log SD 0.3)"): partial(progress, target_sd=0.3),
}

if __name__ == "__main__":
    print_table(STUDIES, *map(int, sys.argv[1:2]))
