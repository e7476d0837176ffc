"""Making the estimates and the audit of a warehouse."""

from collections.abc import Sequence

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.meta import AUDIT, derived, mark_current


def update_results(
    connection: Connection, settings: Settings, methods: Sequence[str], *, audit: bool, track: Track = untracked
) -> None:
    """Run whichever of them are not current. The audit runs beside the estimators."""
    current = {name for name, is_current in derived(connection).items() if is_current}
    if audit and AUDIT not in current:
        from ...warehouse.audit import auditing

        with auditing(connection, settings):
            update_results(connection, settings, methods, audit=False, track=track)
        mark_current(connection, AUDIT)
    elif set(methods) - current:
        from ...analysis.registry import in_running_order
        from ...analysis.running import run_methods

        run_methods(
            connection, [each for each in in_running_order(methods) if each.name not in current], settings, track
        )
