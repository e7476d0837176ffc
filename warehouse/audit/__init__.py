"""Checks of the whole warehouse, for what no single row shows.

SQL measures and Great Expectations judges: each check's view gives a few figures, and an expectation holds them to
the limit in the settings. It also runs the project's own suites, on the rows of the views that they are named for.
"""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any

from ...schemas.settings import Settings
from ..connection import Connection, insert_rows
from ..project_files import waits_for_estimates
from .checks import SUITE_PREFIX, Check, checks_in
from .evidence import PLACE, Evidence, Row, gather
from .process import ByCheck, judging
from .suites import Suite, suite_results, suite_trial, suites_in

__all__ = ["auditing", "findings"]

_COLUMNS = ("check", "level", "status", *PLACE, "observed", "message", "record_ids")
_MOST_SENTENCES = 20  # of one check


@contextmanager
def auditing(connection: Connection, settings: Settings) -> Iterator[None]:
    """Audit the records while the block runs, and store the results if it ends without an error."""
    checks = checks_in(settings)
    evidence = {check.name: Evidence() if check.level == "off" else gather(connection, check) for check in checks}
    trials = {
        check.name: {"values": values, "min": check.min, "max": check.max}
        for check in checks
        if (values := evidence[check.name].values)
    }
    with tempfile.TemporaryDirectory(prefix="shadbook-") as folder:
        suites = _Suites(connection, settings, Path(folder))
        with judging(trials | suites.trials(of_estimates=False)) as wait:
            yield
            verdicts = wait()
        with judging(suites.trials(of_estimates=True)) as wait:
            verdicts |= wait()
        results = [
            row | {"check": check.name, "level": check.level}
            for check in checks
            for row in _results(check, evidence[check.name], verdicts.get(check.name, {}))
        ]
        connection.execute("DELETE FROM store.expectation_failures")
        results += suites.results(verdicts)
    connection.execute("DELETE FROM store.audit")
    insert_rows(connection, "store.audit", [[at, *map(row.get, _COLUMNS)] for at, row in enumerate(results)])


def _results(check: Check, evidence: Evidence, verdict: dict[str, Any]) -> list[Row]:
    if check.level == "off":
        return [{"status": "off"}]
    if crash := evidence.crash or verdict.get("crashed"):
        return [{"status": "crashed", "message": f"The check could not be made: {crash.rstrip('.')}."}]
    if not evidence.values:
        return [{"status": "no_data"}]
    if not verdict["failed"]:
        return [{"status": "passed"}]
    failed = evidence.rows if check.sql else [evidence.rows[at] for at in verdict["failed"]]
    return [_judged(check, row | {"status": "failed"}) for row in failed]


def _judged(check: Check, row: Row) -> Row:
    is_known = row["status"] == "failed" and any(text and text in row["message"] for text in check.accept)
    return row | {"status": "accepted"} if is_known else row


class _Suites:
    """The project's suites, each as a check named expect_VIEW. Their views' rows are written to `folder`."""

    def __init__(self, connection: Connection, settings: Settings, folder: Path) -> None:
        self._connection = connection
        self._suites: list[tuple[Check, Suite, Path]] = []
        self._settled: ByCheck = {}
        for number, suite in enumerate(suites_in(connection)):
            name = SUITE_PREFIX + suite.view
            check = Check(name, settings.get("checks.*.level", name), settings.get("checks.*.accept", name))
            self._suites.append((check, suite, folder / f"{number}.parquet"))

    def trials(self, *, of_estimates: bool) -> ByCheck:
        """Those whose views read estimates must wait until these are made."""
        trials = {}
        for check, suite, path in self._suites:
            if check.level != "off" and waits_for_estimates(self._connection, suite.view) == of_estimates:
                trial = suite_trial(self._connection, suite, path)
                (trials if "rows" in trial else self._settled)[path.name] = trial
        return trials

    def results(self, verdicts: ByCheck) -> Iterator[Row]:
        for check, suite, path in self._suites:
            verdict = (verdicts | self._settled).get(path.name)
            for row in suite_results(self._connection, suite, verdict, path) if verdict else [{"status": "off"}]:
                # A fault in a suite says nothing against the records, so it never blocks.
                level = "warn" if row["status"] == "crashed" else check.level
                yield _judged(check, row) | {"check": check.name, "level": level}


def findings(connection: Connection, level: str) -> list[str]:
    """A sentence for each failure or crash, in the last audit, of a check at this level: "block" or "warn"."""
    query = "SELECT a.check, message FROM store.audit a WHERE level = ? AND status IN ('failed', 'crashed')"
    rows = connection.execute(f"{query} ORDER BY position", [level]).fetchall()
    sentences = []
    for name, found in groupby(rows, key=lambda row: row[0]):
        messages = [message for _, message in found]
        if len(messages) > _MOST_SENTENCES:
            messages[_MOST_SENTENCES:] = [f"{len(messages) - _MOST_SENTENCES:,} more findings are not shown."]
        sentences += [f"{name}: {message}" for message in messages]
    return sentences
