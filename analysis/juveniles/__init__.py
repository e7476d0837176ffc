"""Estimators for eggs and young-of-year: indices of abundance, occurrence, cohorts and hatching."""

from ..method import methods_in
from .cohorts import cohort_growth, cohort_mortality
from .egg_detection import egg_probability, tows_needed
from .hatch_environment import flow_peaks, hatch_overlap
from .jai import areal_index, arithmetic_index, geometric_index, max_geometric_index
from .jai_blocks import block_index
from .jai_compare import compare_indices, index_spread
from .occurrence import percent_occurrence, running_mean
from .recruitment_failure import recruitment_failure

METHODS = methods_in(
    __name__,
    "jai",
    "jai_blocks",
    "jai_compare",
    "occurrence",
    "recruitment_failure",
    "cohorts",
    "hatch_environment",
    "egg_detection",
)

__all__ = [
    "areal_index",
    "arithmetic_index",
    "block_index",
    "cohort_growth",
    "cohort_mortality",
    "compare_indices",
    "egg_probability",
    "flow_peaks",
    "geometric_index",
    "hatch_overlap",
    "index_spread",
    "max_geometric_index",
    "percent_occurrence",
    "recruitment_failure",
    "running_mean",
    "tows_needed",
]
