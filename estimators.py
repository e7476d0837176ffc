"""The estimators as pure functions on arrays or frames, for use without a project.

Each raises `CannotEstimate`, with the reason, when the data cannot support a number. The types that they return are
here too.
"""

# ruff: noqa: F403
from .analysis import adults, conowingo, juveniles, monitoring, targets, trends
from .analysis.adults import *
from .analysis.conowingo import *
from .analysis.juveniles import *
from .analysis.method import CannotEstimate, Estimate
from .analysis.monitoring import *
from .analysis.targets import *
from .analysis.trends import *

__all__ = ["CannotEstimate", "Estimate"]
__all__ += adults.__all__
__all__ += juveniles.__all__
__all__ += conowingo.__all__
__all__ += monitoring.__all__
__all__ += targets.__all__
__all__ += trends.__all__
