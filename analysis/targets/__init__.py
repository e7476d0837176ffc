"""Restoration targets, and ways to follow a stock's progress towards them (the Versar memorandum)."""

from ..method import methods_in
from .habitat_association import habitat_association
from .management_tier import management_tier
from .pound_net_index import kendall_tau, pound_net_index
from .regression_estimator import regression_estimator
from .restoration_target import Assumptions, Harvest, restoration_target, simulate_target

METHODS = methods_in(
    __name__,
    "restoration_target",
    "habitat_association",
    "pound_net_index",
    "regression_estimator",
    "management_tier",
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
