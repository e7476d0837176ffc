"""Estimators of the adult run (Latour et al. 2012; Olney and Hoenig 2001)."""

from ..uncertainty import Uncertain
from .auc import METHOD as AUC
from .auc import auc
from .brownie import METHOD as BROWNIE
from .brownie import TagRates, brownie
from .change_in_ratio import METHOD as CHANGE_IN_RATIO
from .change_in_ratio import change_in_ratio
from .fisher_deviation import METHOD as FISHER_DEVIATION
from .fisher_deviation import fisher_deviation
from .gear_efficiency import METHOD as GEAR_EFFICIENCY
from .gear_efficiency import gear_efficiency
from .glm import METHOD as GLM
from .glm import LognormalFit, glm
from .glm_delta import METHOD as GLM_DELTA
from .glm_delta import glm_delta
from .glm_gamma import METHOD as GLM_GAMMA
from .glm_gamma import glm_gamma
from .index_removal import METHOD as INDEX_REMOVAL
from .index_removal import index_removal
from .maturity import METHOD as MATURITY
from .maturity import Schedule, maturity
from .recruit_forecast import METHOD as RECRUIT_FORECAST
from .recruit_forecast import recruit_forecast
from .removals import Removal
from .sampling_design import METHOD as SAMPLING_DESIGN
from .sampling_design import sampling_design
from .simulation import simulate
from .stock_status import METHOD as STOCK_STATUS
from .stock_status import stock_status

__all__ = [
    "LognormalFit",
    "Removal",
    "Schedule",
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
    "sampling_design",
    "simulate",
    "stock_status",
]

METHODS = (
    AUC,
    GLM,
    GLM_GAMMA,
    GLM_DELTA,
    STOCK_STATUS,
    FISHER_DEVIATION,
    SAMPLING_DESIGN,
    GEAR_EFFICIENCY,
    INDEX_REMOVAL,
    CHANGE_IN_RATIO,
    MATURITY,
    RECRUIT_FORECAST,
    BROWNIE,
)
