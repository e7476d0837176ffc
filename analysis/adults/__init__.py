"""Estimators of the adult run (Latour et al. 2012; Olney and Hoenig 2001)."""

from ..method import methods_in
from ..uncertainty import Uncertain
from .auc import auc
from .brownie import TagRates, brownie
from .change_in_ratio import change_in_ratio
from .fisher_deviation import fisher_deviation
from .gear_efficiency import gear_efficiency
from .glm import LognormalFit, glm
from .glm_delta import glm_delta
from .glm_gamma import glm_gamma
from .index_removal import index_removal
from .maturity import Schedule, maturity
from .recruit_forecast import recruit_forecast
from .removals import Removal
from .run_curve import SeasonRun, run_curve
from .sampling_design import sampling_design
from .simulation import simulate
from .stock_status import stock_status

__all__ = [
    "LognormalFit",
    "Removal",
    "Schedule",
    "SeasonRun",
    "TagRates",
    "Uncertain",
    "auc",
    "brownie",
    "change_in_ratio",
    "fisher_deviation",
    "gear_efficiency",
    "glm",
    "glm_delta",
    "glm_gamma",
    "index_removal",
    "maturity",
    "recruit_forecast",
    "run_curve",
    "sampling_design",
    "simulate",
    "stock_status",
]

METHODS = methods_in(
    __name__,
    "auc",
    "glm",
    "glm_gamma",
    "glm_delta",
    "run_curve",
    "stock_status",
    "fisher_deviation",
    "sampling_design",
    "gear_efficiency",
    "index_removal",
    "change_in_ratio",
    "maturity",
    "recruit_forecast",
    "brownie",
)
