"""What monitoring programmes report each year: run counts, mortality and the size of the fish."""

from ..method import methods_in
from .catch_curve import catch_curve
from .growth import length_weight, von_bertalanffy
from .run_size import RunSize, run_size
from .size import mean_size
from .spawner_mortality import spawner_mortality

METHODS = methods_in(__name__, "run_size", "catch_curve", "spawner_mortality", "size")

__all__ = ["RunSize", "catch_curve", "length_weight", "mean_size", "run_size", "spawner_mortality", "von_bertalanffy"]
