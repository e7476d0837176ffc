"""What changed between two states of a project, and why.

The old state is walked to the new one: first today's software on the old data, then each changed setting in turn,
then the data. A step is a cause of the estimates that it moves. Within the data step, an estimate's causes are those
of the changed records that it reads.
"""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

from ...analysis.lineage import SCOPE, Lineage
from ...analysis.registry import METHODS
from ...archive.history import History
from ...archive.ledger import Entry
from ...archive.originals import read_original
from ...etl.build import build
from ...etl.ledger_tables import settings_changes
from ...progress import Track, untracked
from ...versions import SOFTWARE
from ..results.update import update_results
from ..state import read_history, read_settings
from .changed_estimates import IDENTITY, Estimates, Key, changed_estimates, described_change, stored_estimates
from .changed_records import CHANGED_IDS, State, changed_records, data_causes
from .rebuild import warehouse_at
from .release import frozen_estimates


@dataclass(frozen=True)
class Difference:
    """Each record and each estimate has its own `because`, drawn from `causes`."""

    old: str
    new: str | None
    causes: list[str]
    records: list[dict[str, Any]]
    estimates: list[dict[str, Any]]


def compare(root: Path, old_name: str, new_name: str | None = None, track: Track = untracked) -> Difference:
    """With no `new_name`, compare with the project as it now is, shadbook.toml included."""
    history = read_history(root)
    old = history.as_of(old_name)
    new = history.as_of(new_name) if new_name else replace(history, settings_text=read_settings(root, history).text)
    with warehouse_at(root, old, track) as (earlier, _), warehouse_at(root, new, track) as (later, _):
        before, after = State(old, earlier), State(new, later)
        first = frozen_estimates(root, old.releases[old_name])
        last = frozen_estimates(root, new.releases[new_name]) if new_name else _estimated(after, list(METHODS), track)
        because: dict[Key, list[str]] = {key: [] for key in changed_estimates(first, last)}
        methods = [name for name in METHODS if name in {key[0] for key in because}]
        causes = data_causes(old, new)
        records = changed_records(before, after, causes)
        texts = [cause.text for cause in causes]

        def step(start: Estimates, end: Estimates, cause: str) -> Estimates:
            for key in because.keys() & set(changed_estimates(start, end)):
                because[key].append(cause)
                texts.append(cause)
            return end

        reached = step(first, _estimated(before, methods, track), _software(old.releases[old_name]))
        for cause, changed in _settings_steps(old, new):
            texts.append(cause)
            if methods:
                build(earlier, changed, partial(read_original, root), track=track)
                reached = step(reached, _estimated(State(changed, earlier), methods, track), cause)
        today = _estimated(after, methods, track)
        of_records = _RecordCauses(before, after, records, [cause.text for cause in causes])
        for key in because.keys() & set(changed_estimates(reached, today)):
            because[key] += of_records.behind(dict(zip(IDENTITY, key, strict=True)))
        if new_name:
            step(today, last, _software(new.releases[new_name]))
    estimates = [described_change(key, first, last) | {"because": causes} for key, causes in because.items()]
    return Difference(old_name, new_name, list(dict.fromkeys(texts)), records, estimates)


def _estimated(state: State, methods: list[str], track: Track) -> Estimates:
    update_results(state.connection, state.history.settings, methods, audit=False, track=track)
    return stored_estimates(state.connection)


def _software(release: Entry) -> str:
    return f"Software: release {release['name']} was made by Shadbook {release['software']}; this is {SOFTWARE}"


def _settings_steps(old: History, new: History) -> Iterator[tuple[str, History]]:
    """The old data under settings that come one key nearer to the new ones each time."""
    values, goal, text = dict(old.settings.values), new.settings.values, old.settings_text
    for key in sorted(values.keys() | goal.keys()):
        if values.get(key) != goal.get(key):
            values[key] = goal.get(key)
            nearer = "".join(
                f"{'.'.join(map(_toml, name.split('.')))} = {_toml(value)}\n"
                for name, value in values.items()
                if value is not None
            )
            yield f"Settings: {settings_changes(text, nearer)[0]}", replace(old, settings_text=nearer)
            text = nearer


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


class _RecordCauses:
    def __init__(self, before: State, after: State, records: list[dict[str, Any]], every_cause: list[str]) -> None:
        self._lineages = [Lineage(state.connection, after.history.settings, CHANGED_IDS) for state in (before, after)]
        self._of_record = {record["record_id"]: record["because"] for record in records}
        self._every_cause = every_cause
        self._known: dict[Key, list[str]] = {}

    def behind(self, estimate: dict[str, Any]) -> list[str]:
        method = METHODS[estimate["method"]]
        scope = {name: estimate[name] for name in SCOPE if name not in method.pools}
        key = (method.name, *scope.values())
        if key not in self._known:
            ids = {record_id for lineage in self._lineages for record_id in lineage.records(method, scope)}
            found = {cause for record_id in ids for cause in self._of_record[record_id]}
            # A row in quarantine is no record, yet can take its set or haul out of an index.
            self._known[key] = [cause for cause in self._every_cause if cause in found] or self._every_cause
        return self._known[key]
