"""Importing Pandera takes as long as reading a million rows, which leaves Python idle; so the two run side by side."""

import importlib
import sys
import threading
from functools import cache

_THREAD_NAME = "import pandera"


class _HideOptionalPackages:
    """An import hook by which the thread that imports Pandera finds neither pandas nor Hypothesis."""

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name in ("pandas", "hypothesis") and threading.current_thread().name == _THREAD_NAME:
            raise ModuleNotFoundError(f"No module named {name!r}", name=name)


def import_for_polars_only() -> None:
    """Have Pandera start as it does where pandas is not installed, in a quarter of the time.

    For the command alone: in a user's own program, Pandera must still be able to check pandas frames.
    """
    sys.meta_path.insert(0, _HideOptionalPackages)


def _import_pandera() -> None:
    import pandera.polars as pa
    import polars as pl

    # The first validation imports the rest.
    pa.DataFrameSchema({"a": pa.Column(checks=pa.Check.ge(0))}).validate(pl.DataFrame({"a": [0]}))


@cache
def start_importing() -> threading.Thread:
    """Join the thread before importing any part of Pandera: two threads in one package's imports can deadlock."""
    importlib.import_module("polars")  # first, so that it sees which packages there really are
    thread = threading.Thread(target=_import_pandera, name=_THREAD_NAME)
    thread.start()
    return thread
