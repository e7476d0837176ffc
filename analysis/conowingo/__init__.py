"""Estimators for a dam's lifts, tags and anglers, and for the ages of a run (Maryland DNR 2021)."""

from ..method import Method
from .age_length_key import AgeComposition, age_length_key, draw_subsample
from .age_structure import METHOD as AGE_STRUCTURE
from .age_structure import sex_ratio
from .angler_cpue import METHOD as ANGLER_CPUE
from .chapman_robson import METHOD as CHAPMAN_ROBSON
from .chapman_robson import chapman_robson
from .lift_cpue import METHOD as LIFT_CPUE
from .lift_cpue import geometric_cpue, run_timing
from .petersen import METHOD as PETERSEN
from .petersen import petersen
from .reader_agreement import METHOD as READER_AGREEMENT
from .reader_agreement import reader_agreement
from .repeat_spawners import METHOD as REPEAT_SPAWNERS
from .repeat_spawners import repeat_spawners
from .trend import METHOD as TREND
from .trend import trend

METHODS: tuple[Method, ...] = (
    LIFT_CPUE,
    ANGLER_CPUE,
    PETERSEN,
    AGE_STRUCTURE,
    REPEAT_SPAWNERS,
    CHAPMAN_ROBSON,
    READER_AGREEMENT,
    TREND,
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
