"""Making the estimates and the audit of a warehouse."""

from collections.abc import Sequence

from ...errors import EstimatorError
from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.meta import AUDIT, REPORTED, mark_current, results_status
from ...warehouse.own_views import note_unreadable_views
from ...warehouse.project_files import outdate_audit, stored_suites, waits_for_estimates


def update_results(
    connection: Connection, settings: Settings, methods: Sequence[str], *, audit: bool, track: Track = untracked
) -> None:
    """Run whichever of them are not current. The audit runs beside the estimators.

    A bug in a method raises EstimatorError, once all else has been brought up to date.
    """
    status = results_status(connection)
    will_estimate = not all(status.get(name) for name in methods)
    if will_estimate and any(waits_for_estimates(connection, view) for view in stored_suites(connection)):
        outdate_audit(connection)
        status = results_status(connection)
    if not audit or status.get(AUDIT):
        _update_estimates(connection, settings, methods, status, track)
        return
    from ...warehouse.audit import auditing

    bug = None
    with auditing(connection, settings):
        try:
            _update_estimates(connection, settings, methods, status, track)
        except EstimatorError as error:
            bug = error
    mark_current(connection, AUDIT)
    if bug:
        raise bug


def _update_estimates(
    connection: Connection, settings: Settings, methods: Sequence[str], status: dict[str, bool], track: Track
) -> None:
    if all(status.get(name) for name in methods):
        return
    from ...analysis.quantities import store_quantities
    from ...analysis.registry import METHODS, in_running_order
    from ...analysis.running import forget_method, run_methods

    store_quantities(connection)
    # The warehouse and the ledger may name a method that has since been taken out of the code.
    for name in status.keys() - {*METHODS, AUDIT, REPORTED}:
        forget_method(connection, name)
    wanted = in_running_order(name for name in methods if name in METHODS)
    run_methods(connection, [method for method in wanted if not status.get(method.name)], settings, track)
    note_unreadable_views(connection)
