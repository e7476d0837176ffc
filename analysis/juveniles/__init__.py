"""Estimators for eggs and young-of-year: indices of abundance, occurrence, cohorts and hatching."""

from ..method import Method
from .cohorts import METHOD as COHORTS
from .cohorts import cohort_growth, cohort_mortality
from .egg_detection import METHOD as EGG_DETECTION
from .egg_detection import egg_probability, tows_needed
from .hatch_environment import METHOD as HATCH_ENVIRONMENT
from .hatch_environment import flow_peaks, hatch_overlap
from .jai import METHOD as JAI
from .jai import areal_index, arithmetic_index, geometric_index, max_geometric_index
from .jai_blocks import METHOD as JAI_BLOCKS
from .jai_blocks import block_index
from .jai_compare import METHOD as JAI_COMPARE
from .jai_compare import compare_indices, index_spread
from .occurrence import METHOD as OCCURRENCE
from .occurrence import percent_occurrence, running_mean
from .recruitment_failure import METHOD as RECRUITMENT_FAILURE
from .recruitment_failure import recruitment_failure

METHODS: tuple[Method, ...] = (
    JAI,
    JAI_BLOCKS,
    JAI_COMPARE,
    OCCURRENCE,
    RECRUITMENT_FAILURE,
    COHORTS,
    HATCH_ENVIRONMENT,
    EGG_DETECTION,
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
