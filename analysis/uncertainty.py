"""A number with its standard error and 95% limits, and the ways in which limits are set."""

import math
from dataclasses import dataclass
from typing import Any

from .method import Estimate, notes

Z = 1.959963984540054
"""The 97.5th percentile of the normal distribution: 95% limits lie this many standard errors either side."""


@dataclass(frozen=True)
class Uncertain:
    """A value with its standard error and 95% limits. Where the data give no standard error, `note` says why."""

    value: float
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    note: str | None = None

    def row(self, quantity: str, n: int | None, *remarks: str | None, **labels: Any) -> Estimate:
        """This number as an `Estimate` of `quantity`, with the `remarks` added to its note."""
        note = notes(self.note, *remarks)
        return Estimate(quantity, self.value, self.se, self.lower, self.upper, n, note, **labels)


def t_critical(degrees_of_freedom: float) -> float:
    """The 97.5th percentile of Student's t: the multiplier of a standard error for 95% limits."""
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, 0.975))


def lognormal_ci(value: float, se: float, multiplier: float = Z) -> Uncertain:
    """Lognormal limits, which never reach below zero (Burnham et al. 1987)."""
    value, se = float(value), float(se)
    if value <= 0:
        return Uncertain(value)
    spread = math.exp(multiplier * math.sqrt(math.log1p((se / value) ** 2)))
    return Uncertain(value, se, value / spread, value * spread)


def logit_ci(value: float, se: float) -> Uncertain:
    """Limits on the logit scale, which stay between 0 and 1. A share of exactly 0 or 1 has none."""
    value, se = float(value), float(se)
    if not 0 < value < 1:
        return Uncertain(value)
    odds, spread = value / (1 - value), math.exp(min(Z * se / (value * (1 - value)), 100))
    return Uncertain(value, se, odds / (odds + spread), odds / (odds + 1 / spread))
