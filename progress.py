"""How long work shows its progress, without knowing whether anyone is watching."""

from collections.abc import Iterable, Sequence
from typing import Protocol, TypeVar

Item = TypeVar("Item")


class Track(Protocol):
    def __call__(self, items: Sequence[Item], label: str, /) -> Iterable[Item]: ...


def untracked(items: Sequence[Item], label: str, /) -> Iterable[Item]:
    return items
