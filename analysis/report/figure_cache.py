"""Reuse the last report's panels whose data are unchanged, since drawing is most of the work of a report."""

from collections.abc import Callable

import matplotlib

from ...hashing import sha256
from ...warehouse.code_digest import running_code
from ...warehouse.connection import Connection, insert_rows
from .panels import Panel


class FigureCache:
    """The SVG of each panel, under a digest of all that it was drawn from."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._stored: dict[str, str] = dict(connection.execute("SELECT digest, svg FROM store.figures").fetchall())
        self._used: dict[str, str] = {}

    def svg(self, draw: Callable[..., str], panel: Panel, *arguments: str | float | bool | None) -> str:
        """What `draw(panel, *arguments)` gives. It must depend on nothing but these and the report's code."""
        code = (running_code().report_code, matplotlib.__version__)
        data = (panel.chart.name, panel.key, panel.rows.schema, panel.rows.rows(), arguments)
        key = sha256(repr((code, data)).encode())
        self._used[key] = self._stored.get(key) or draw(panel, *arguments)
        return self._used[key]

    def save(self) -> None:
        """Keep the panels that were asked for, and no others."""
        self._connection.execute("DELETE FROM store.figures WHERE NOT list_contains(?, digest)", [list(self._used)])
        new = [(key, svg) for key, svg in self._used.items() if key not in self._stored]
        insert_rows(self._connection, "store.figures", new)
