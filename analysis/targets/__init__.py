"""Restoration targets, and ways to follow a stock's progress towards them (the Versar memorandum)."""

from ..method import Method
from .habitat_association import METHOD as HABITAT_ASSOCIATION
from .habitat_association import habitat_association
from .management_tier import METHOD as MANAGEMENT_TIER
from .management_tier import management_tier
from .pound_net_index import METHOD as POUND_NET_INDEX
from .pound_net_index import kendall_tau, pound_net_index
from .regression_estimator import METHOD as REGRESSION_ESTIMATOR
from .regression_estimator import regression_estimator
from .restoration_target import METHOD as RESTORATION_TARGET
from .restoration_target import Assumptions, Harvest, restoration_target, simulate_target

METHODS: tuple[Method, ...] = (
    RESTORATION_TARGET,
    HABITAT_ASSOCIATION,
    POUND_NET_INDEX,
    REGRESSION_ESTIMATOR,
    MANAGEMENT_TIER,
)

__all__ = [
    "Assumptions",
    "Harvest",
    "habitat_association",
    "kendall_tau",
    "management_tier",
    "pound_net_index",
    "regression_estimator",
    "restoration_target",
    "simulate_target",
]
