"""The age-length key, and the draw of the fish to be aged for it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ..method import CannotEstimate


@dataclass(frozen=True)
class AgeComposition:
    """`shares` has one entry for each age and sums to 1. `borrowed` lists the length classes with no aged fish."""

    shares: np.ndarray
    covariance: np.ndarray
    borrowed: tuple[float, ...]

    @property
    def se(self) -> np.ndarray:
        return np.sqrt(np.diag(self.covariance).clip(min=0))

    def mean(self, ages: ArrayLike) -> tuple[float, float]:
        """The mean age and its standard error."""
        ages = np.asarray(ages, dtype=float)
        return float(self.shares @ ages), math.sqrt(max(0.0, ages @ self.covariance @ ages))


def age_length_key(measured: ArrayLike, aged: ArrayLike, lengths: ArrayLike | None = None) -> AgeComposition:
    """Shares at age from the fish `measured` in each length class and a table, class by age, of those `aged`.

    p = Σ l q, with variance Σ [l² q (1 - q) / (n - 1) + l (q - p)² / N], where l is a class's share of the N fish and
    q an age's share of its n aged fish (two-stage sampling). The fish of a class with
    none aged join the nearest that has some; between two as near, in proportion to their aged fish. Classes are evenly
    spaced unless `lengths` places them; one whose length is NaN lends to none.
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
    """Positions of `size` fish drawn in proportion to the catch by date (Maryland DNR 2021), or of all if no more.

    A systematic sample from a random start gives every fish the same chance and every date its share to within one.
    """
    dates = np.asarray(dates)
    if len(dates) <= size:
        return np.arange(len(dates))
    shuffled = random.permutation(len(dates))
    by_date = shuffled[np.argsort(dates[shuffled], kind="stable")]
    return np.sort(by_date[(random.integers(len(dates)) + np.arange(size) * len(dates)) // size])
