"""Every method, in an order in which each comes after those that it reads."""

from collections.abc import Iterable

from ..errors import ShadbookError, did_you_mean
from ..warehouse.dependencies import record_types_behind
from . import families, trends
from .method import Method


def by_name(methods: Iterable[Method]) -> dict[str, Method]:
    """Refuses a method whose name is taken, or whose record types disagree with its views."""
    named: dict[str, Method] = {}
    for method in methods:
        read = {name for view in method.views for name in record_types_behind(view)}
        if method.name in named:
            raise ValueError(f"two methods are named {method.name}")
        if unread := sorted(set(method.record_types) - read):
            raise ValueError(f"{method.name} has record_types that its views do not read: {', '.join(unread)}")
        named[method.name] = method
    return named


METHODS = by_name((*families.METHODS, *trends.METHODS))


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
