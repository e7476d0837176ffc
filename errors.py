"""The error that users are meant to see, and the one that reports a bug in an estimator."""

from collections.abc import Iterable
from difflib import get_close_matches


class ShadbookError(Exception):
    """A refusal. Its text says what is wrong, where, and what to do; the project is as it was."""


class EstimatorError(RuntimeError):
    """A bug in one or more methods, not a fault of the data. Its cause has their tracebacks."""


def did_you_mean(name: str, known: Iterable[str]) -> str:
    """A sentence to append to a refusal, or nothing when no known name is close."""
    close = get_close_matches(name, list(known), n=1)
    return f" Did you mean {close[0]}?" if close else ""
