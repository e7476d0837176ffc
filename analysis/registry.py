"""Every method, in an order in which each comes after those that it reads."""

from collections.abc import Iterable

from ..errors import ShadbookError, did_you_mean
from . import adults, conowingo, juveniles, targets
from .method import Method

METHODS = {method.name: method for family in (adults, juveniles, conowingo, targets) for method in family.METHODS}


def in_running_order(names: Iterable[str]) -> list[Method]:
    """The named methods and those that they read, each once."""
    ordered: dict[str, Method] = {}

    def add(name: str) -> None:
        if name not in METHODS:
            raise ShadbookError(f'"{name}" is not a method.{did_you_mean(name, METHODS)} See: shadbook estimate --list')
        for earlier in METHODS[name].after:
            add(earlier)
        ordered.setdefault(name, METHODS[name])

    for name in names:
        add(name)
    return list(ordered.values())
