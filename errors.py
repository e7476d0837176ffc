"""The one error that users are meant to see."""

from collections.abc import Iterable
from difflib import get_close_matches


class ShadbookError(Exception):
    """A refusal. Its text says what is wrong, where, and what to do; the project is as it was."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a refusal, or nothing when no known name is close."""
    close = get_close_matches(name, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
