"""Importing Pandera takes as long as reading a million rows, which leaves Python idle; so the two run side by side."""

import importlib
import threading
from functools import cache


def _import_pandera() -> None:
    importlib.import_module("pandera.polars")
    importlib.import_module("pandera.backends.polars.builtin_checks")  # or else the first validation would


@cache
def start_importing() -> threading.Thread:
    """Join the thread before importing any part of Pandera: two threads in one package's imports can deadlock."""
    thread = threading.Thread(target=_import_pandera)
    thread.start()
    return thread
