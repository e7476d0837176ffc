"""Trends and benchmarks, for whatever the other methods declare as an annual index."""

from ..method import methods_in
from .benchmark import benchmark

METHODS = methods_in(__name__, "trend", "benchmark")

__all__ = ["benchmark"]
