"""The methods of every family but `trends`, which reads their annual indices and so cannot be listed with them."""

from . import adults, conowingo, juveniles, monitoring, targets

METHODS = tuple(method for family in (adults, juveniles, conowingo, monitoring, targets) for method in family.METHODS)
