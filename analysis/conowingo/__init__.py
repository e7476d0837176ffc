"""Estimators for a dam's lifts, tags and anglers, and for the ages of a run (Maryland DNR 2021)."""

from ..method import methods_in
from ..slopes import trend
from .age_length_key import AgeComposition, age_length_key, draw_subsample
from .age_structure import sex_ratio
from .chapman_robson import chapman_robson
from .lift_cpue import geometric_cpue, run_timing
from .petersen import petersen
from .reader_agreement import reader_agreement
from .repeat_spawners import repeat_spawners

METHODS = methods_in(
    __name__,
    "lift_cpue",
    "angler_cpue",
    "petersen",
    "age_structure",
    "repeat_spawners",
    "chapman_robson",
    "reader_agreement",
)

__all__ = [
    "AgeComposition",
    "age_length_key",
    "chapman_robson",
    "draw_subsample",
    "geometric_cpue",
    "petersen",
    "reader_agreement",
    "repeat_spawners",
    "run_timing",
    "sex_ratio",
    "trend",
]
