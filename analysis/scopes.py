"""The parts of the views that one estimate read."""

from collections.abc import Iterator
from typing import NamedTuple

from .method import SCOPE, Inputs, Method, Scope, Sources, values_of
from .registry import METHODS


class Part(NamedTuple):
    """The rows of some of a method's views that lie within a scope."""

    method: Method
    views: tuple[str, ...]
    scope: Scope


def parts_behind(method: Method, inputs: Inputs, scope: Scope) -> Iterator[Part]:
    """All that an estimate read, through the estimates of other methods too."""
    sources = list(_sources(method, inputs, scope, method.pools))
    yield from _own(method, sources)
    for name, part in sources:
        if name in method.after:
            yield from parts_behind(METHODS[name], inputs, part)


def own_parts(method: Method, inputs: Inputs, scope: Scope) -> list[Part]:
    """What an estimate is of: the method's own views, without the other years or series that its model pools."""
    return _own(method, _sources(method, inputs, scope, pools=()))


def _sources(method: Method, inputs: Inputs, scope: Scope, pools: tuple[str, ...]) -> Sources:
    scope = {name: value for name, value in scope.items() if value is not None}
    if method.rivers and "river" in scope:
        rivers = sorted(values_of(scope, "river"))
        scope["river"] = [part for river in rivers for part in method.rivers(inputs.settings, river)]
    if method.sources:
        return method.sources(inputs, scope)
    scope = {name: value for name, value in scope.items() if name not in pools}
    return [(name, scope) for name in (*method.views, *method.after)]


def _own(method: Method, sources: Sources) -> list[Part]:
    """Views that are read within the same scope make one part, so that a record in both counts once."""
    parts: dict[tuple, Part] = {}
    for name, scope in sources:
        if name not in method.after:
            key = tuple(frozenset(values_of(scope, label)) for label in SCOPE)
            parts[key] = Part(method, (*(parts[key].views if key in parts else ()), name), scope)
    return list(parts.values())
