"""Storing what the methods declare of themselves, for the `quantities` and `dictionary` views."""

from ..warehouse.connection import Connection, insert_rows
from .registry import METHODS


def store_quantities(connection: Connection) -> None:
    """Replace the quantities of every method, and the views that each reads."""
    quantities = [
        (name, q.name, q.meaning, q.unit or None, method.series or None, q.stratum or method.stratum or None)
        for name, method in METHODS.items()
        for q in method.quantities
    ]
    views = [
        (name, method.summary, view)
        for name, method in METHODS.items()
        for view in dict.fromkeys((*method.views, *method.record_types))
    ]
    connection.execute("DELETE FROM store.quantities; DELETE FROM store.method_views")
    insert_rows(connection, "store.quantities", quantities)
    insert_rows(connection, "store.method_views", views)
