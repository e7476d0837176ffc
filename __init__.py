"""Shadbook validates, archives and analyses American shad records.

The names here and in `shadbook.estimators` are the Python API. The other modules may change in any release.
"""

import importlib
from typing import TYPE_CHECKING

from .errors import ShadbookError
from .versions import SOFTWARE as __version__

if TYPE_CHECKING:
    from .api.project import LoadSummary, Project, init, open, restore, schema, simulate

__all__ = ["LoadSummary", "Project", "ShadbookError", "__version__", "init", "open", "restore", "schema", "simulate"]


def __getattr__(name: str) -> object:
    # Imported on first use, so that `shadbook --help` does not wait for DuckDB.
    if name == "estimators":
        return importlib.import_module(".estimators", __name__)
    if name not in __all__:
        raise AttributeError(f"module 'shadbook' has no attribute {name!r}")
    from .api import project

    return getattr(project, name)
