"""The age-length key, and the draw of the fish to be aged for it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..method import CannotEstimate


@dataclass(frozen=True)
class AgeComposition:
    """The shares at age that an age-length key gives.

    Args:
        shares: The share of the fish at each age. They sum to 1.
        covariance: The covariance matrix of the shares.
        borrowed: The length classes that had no aged fish, and so took their neighbours' ages.
    """

    shares: np.ndarray
    covariance: np.ndarray
    borrowed: tuple[float, ...]

    @property
    def se(self) -> np.ndarray:
        """The standard error of each share."""
        return np.sqrt(np.diag(self.covariance).clip(min=0))

    def mean(self, ages: ArrayLike) -> tuple[float, float]:
        """The mean age and its standard error, given the age that each share stands for."""
        ages = np.asarray(ages, dtype=float)
        return float(self.shares @ ages), math.sqrt(max(0.0, ages @ self.covariance @ ages))


def age_length_key(measured: ArrayLike, aged: ArrayLike, lengths: ArrayLike | None = None) -> AgeComposition:
    """Estimate the shares at age of a catch of which only some fish were aged (Quinn and Deriso 1999).

    p = Σ l q, with variance Σ [l² q (1 - q) / (n - 1) + l (q - p)² / N], where l is a length class's share of the N
    fish and q an age's share of its n aged fish (two-stage sampling). The fish of a class with none aged join the
    nearest that has some; between two as near, in proportion to their aged fish.

    Args:
        measured: The number of fish in each length class, aged or not.
        aged: The number of aged fish, with a row for each length class and a column for each age.
        lengths: The length of each class; one that is NaN lends to no other. Without it, classes are evenly spaced.

    Returns:
        The share of each age, their covariance, and the length classes that had no aged fish.

    >>> key = age_length_key([30, 40, 30], [[3, 1], [3, 3], [1, 4]])
    >>> key.shares.round(3).tolist()  # the first is 0.3 × 3/4 + 0.4 × 3/6 + 0.3 × 1/5
    [0.485, 0.515]
    """
    measured, aged = np.asarray(measured, dtype=float), np.asarray(aged, dtype=float)
    lengths = np.arange(len(measured), dtype=float) if lengths is None else np.asarray(lengths, dtype=float)
    if aged.ndim != 2 or not len(aged) == len(measured) == len(lengths):
        raise CannotEstimate("the table of aged fish needs one row for each length class")
    n = aged.sum(axis=1)
    if not n.any() or not measured.any():
        raise CannotEstimate("no fish were aged")
    borrowed = tuple(lengths[(n == 0) & (measured > 0)].tolist())
    measured = _with_borrowers(measured, n, lengths)[n > 0]
    n, key = n[n > 0], aged[n > 0] / n[n > 0, None]
    weight = measured / measured.sum()
    shares = weight @ key
    # A class with one aged fish shows no spread of ages, so it adds nothing to this term whatever the divisor.
    within = weight**2 / np.maximum(n - 1, 1)
    deviations = key - shares
    covariance = np.diag(within @ key) - (key.T * within) @ key + (deviations.T * weight) @ deviations / measured.sum()
    return AgeComposition(shares, covariance, borrowed)


def _with_borrowers(measured: np.ndarray, aged: np.ndarray, lengths: np.ndarray) -> np.ndarray:
    """Add the fish of each length class with none aged to the nearest classes that have aged fish."""
    joined = measured.copy()
    for length_class in np.flatnonzero((aged == 0) & (measured > 0)):
        distance = np.where(aged > 0, np.abs(lengths - lengths[length_class]), np.nan)
        if np.isnan(distance).all():
            raise CannotEstimate("no aged fish was measured, so there is no key")
        lenders = aged * (distance == np.nanmin(distance))
        joined += measured[length_class] * lenders / lenders.sum()
    return joined


def draw_subsample(dates: ArrayLike, size: int, random: np.random.Generator) -> np.ndarray:
    """Draw the fish to be aged, in proportion to the catch by date (Maryland DNR 2021).

    A systematic sample from a random start gives every fish the same chance and every date its share to within one.

    Args:
        dates: The date, or day of the year, on which each fish was caught.
        size: The number of fish to draw. All are drawn if there are no more than this.
        random: The source of random numbers. Seed it to repeat a draw.

    Returns:
        The positions in `dates` of the fish drawn, in ascending order.

    >>> dates = [120] * 6 + [121] * 2
    >>> [dates[fish] for fish in draw_subsample(dates, 4, np.random.default_rng(1))]
    [120, 120, 120, 121]
    """
    dates = np.asarray(dates)
    if len(dates) <= size:
        return np.arange(len(dates))
    shuffled = random.permutation(len(dates))
    by_date = shuffled[np.argsort(dates[shuffled], kind="stable")]
    return np.sort(by_date[(random.integers(len(dates)) + np.arange(size) * len(dates)) // size])
