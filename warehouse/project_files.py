"""The files that a user keeps beside the archive, and that shape the warehouse: views and expectation suites."""

import json
from dataclasses import dataclass
from pathlib import Path

from ..hashing import digest
from . import own_views
from .connection import Connection
from .dependencies import reads_estimates
from .meta import AUDIT, REPORTED, mark_out_of_date, read_meta, results_status, write_meta
from .view_files import sizes_of_files, use_project_folder

SUITES_FOLDER = "expectations"
FOLDERS = (own_views.FOLDER, SUITES_FOLDER)


@dataclass(frozen=True)
class ProjectFiles:
    """The text of each file, by its name less the ending."""

    root: Path
    views: dict[str, str]
    suites: dict[str, str]

    @classmethod
    def read(cls, root: Path) -> "ProjectFiles":
        return cls(
            root, own_views.read_sql_files(root / own_views.FOLDER), own_views.read_texts(root / SUITES_FOLDER, ".json")
        )

    def _state(self) -> dict[str, str]:
        sizes = [sizes_of_files(sql, self.root) for sql in self.views.values()]
        views = {"own_views": own_views.files_digest(self.views), "view_files": digest(sizes)}
        return views | {"suites": json.dumps(self.suites)}

    def changed(self, meta: dict[str, str]) -> set[str]:
        """Which of FOLDERS differ from what a warehouse was made with."""
        differing = (key for key, value in self._state().items() if meta.get(key) != value)
        return {SUITES_FOLDER if key == "suites" else own_views.FOLDER for key in differing}

    def apply(self, connection: Connection) -> None:
        """Make the warehouse match them. The audit may read either, so a change puts it out of date."""
        use_project_folder(connection, self.root)
        changed = self.changed(read_meta(connection))
        if own_views.FOLDER in changed:
            own_views.create_own_views(connection, self.views)
        if changed:
            write_meta(connection, **self._state())
            outdate_audit(connection)
        own_views.note_unreadable_views(connection)


def outdate_audit(connection: Connection) -> None:
    """With the report, which shows it."""
    for name in results_status(connection).keys() & {AUDIT, REPORTED}:
        mark_out_of_date(connection, name)


def stored_suites(connection: Connection) -> dict[str, str]:
    return json.loads(read_meta(connection).get("suites", "{}"))


def waits_for_estimates(connection: Connection, view: str) -> bool:
    """Whether a suite for this view must be run after the estimators. A user's own view may read estimates too."""
    return reads_estimates(view) or view.lower() in map(str.lower, own_views.own_view_names(connection))
