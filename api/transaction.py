"""One all-or-nothing change to a project. Every command that writes makes its change through this."""

import logging
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from ..archive.commit import commit, sole_writer
from ..archive.history import History
from ..archive.ledger import Entry, new_entry, read_ledger
from ..archive.originals import FOLDER, original_path, read_original, stored_name
from ..errors import EstimatorError, ShadbookError
from ..progress import Track, untracked
from ..schemas import settings as settings_file
from ..warehouse import own_views
from ..warehouse.connection import FILE_NAME, Connection, damage_refused, open_for_reading, open_for_writing
from ..warehouse.layout import create_layout, layout_digest
from ..warehouse.meta import AUDIT, read_meta, results_status, write_meta
from .results.update import update_results
from .state import read_settings

if TYPE_CHECKING:
    from ..etl.reading import ParsedFile


class Transaction:
    """Add entries with `record`, bring `connection` into line with `sync`, then `commit`.

    Until the commit all is written under `pending`, so leaving without one changes nothing.
    """

    def __init__(self, root: Path, pending: Path, track: Track, *, afresh: bool = False) -> None:
        self.root, self.pending, self.track = root, pending, track
        self._ledger = read_ledger(root / FOLDER)
        self.history = History.of(self._ledger.entries)
        self._sql_files = own_views.read_sql_files(root / own_views.FOLDER)
        self._meta, self._current = ({}, set()) if afresh else usable_warehouse(root / FILE_NAME)
        self._connection: Connection | None = None
        self._methods_run: set[str] = set()
        self._synced = len(self.history.entries) if self._meta.get("ledger", "") == self._ledger.head else -1
        self.settings = read_settings(root, self.history)
        self._record_settings()

    @property
    def is_empty(self) -> bool:
        """True while there is nothing to commit: the warehouse in the project is all that it should be."""
        return (
            self._connection is None
            and self._synced == len(self.history.entries)
            and self._meta.get("own_views") == own_views.files_digest(self._sql_files)
            and (self.root / settings_file.FILE_NAME).exists()
        )

    @property
    def connection(self) -> Connection:
        """The next warehouse: a copy of the present one if that can be built on."""
        if self._connection is None:
            self._connection = start_warehouse(self.pending, self.root / FILE_NAME if self._meta else None)
        return self._connection

    def record(self, entry: Entry) -> Entry:
        entry["seq"] = len(self.history.entries) + 1
        self.history.add(entry)
        return entry

    def archive_file(self, data: bytes, file_name: str) -> str:
        """Add a file to the archive, and give its stored name."""
        stored = stored_name(data, file_name)
        if not original_path(self.root, stored).exists():
            self.write(original_path(Path(), stored), data)
        return stored

    def original(self, stored: str) -> bytes:
        return read_original(self.pending if original_path(self.pending, stored).exists() else self.root, stored)

    def write(self, name: str | Path, data: bytes) -> None:
        """Write a file of the project, named from its root, as part of the change."""
        (self.pending / name).parent.mkdir(parents=True, exist_ok=True)
        (self.pending / name).write_bytes(data)

    def sync(self, already_parsed: "dict[str, ParsedFile] | None" = None) -> Connection:
        if self._synced != len(self.history.entries):
            from ..etl.build import build

            build(self.connection, self.history, self.original, already_parsed, self.track)
            self._synced = len(self.history.entries)
        own_views.apply_own_views(self.connection, self._sql_files)
        return self.connection

    def update_results(self, methods: Iterable[str] = (), *, audit: bool = False) -> None:
        """Bring these estimates, and the audit, up to date. The ledger notes them, so that a rebuild makes them too."""
        methods = list(methods)
        if self.has_current([*methods, *[AUDIT] * audit]):
            return
        if first := [name for name in methods if name not in self.history.methods]:
            self.record(new_entry("estimate", methods=first))
        if audit and not self.history.audited:
            self.record(new_entry("audit"))
        self._methods_run.update(methods)
        update_results(self.sync(), self.settings, methods, audit=audit, track=self.track)

    def has_current(self, names: Iterable[str]) -> bool:
        """Whether the project, as it stands, has up-to-date results of these methods, AUDIT or REPORTED."""
        return self.is_empty and set(names) <= self._current

    def commit(self) -> None:
        if self.is_empty:
            return
        connection = self.sync()
        if not self._meta:
            self._remake_results()
        if new := self.history.entries[len(self._ledger.entries) :]:
            for entry in new:
                self._ledger.append(entry)
            self._ledger.write(self.pending / FOLDER)
        if not (self.root / settings_file.FILE_NAME).exists():
            self.write(settings_file.FILE_NAME, self.history.settings_text.encode())
        write_meta(connection, ledger=self._ledger.head)
        connection.execute("CHECKPOINT")  # closing would do this too, but would not say if the disk were full
        self.close()
        # A log left by a client that wrote to the old file would be replayed into the new one.
        (self.root / f"{FILE_NAME}.wal").unlink(missing_ok=True)
        commit(self.root, pivot=FILE_NAME)

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def _remake_results(self) -> None:
        """Give a new warehouse the results that the ledger notes. A bug in a method must not keep the records out."""
        try:
            self.update_results(sorted(set(self.history.methods) - self._methods_run), audit=self.history.audited)
        except EstimatorError:
            logging.getLogger("shadbook").exception("Some estimates could not be made again, and are out of date.")

    def _record_settings(self) -> None:
        old, new = self.history.settings, self.settings
        if self.history.loads and old.get("project.synthetic") != new.get("project.synthetic"):
            raise ShadbookError(
                "project.synthetic cannot change once records are loaded: synthetic and real records never share "
                f"a project. Put it back in {settings_file.FILE_NAME}, and start another project."
            )
        if not self.history.entries or (old.values, old.rules) != (new.values, new.rules):
            self.record(new_entry("settings", text=new.text))


def start_warehouse(folder: Path, like: Path | None) -> Connection:
    """A warehouse in `folder` to build on: a copy of `like`, or an empty one."""
    if like:
        shutil.copyfile(like, folder / FILE_NAME)
    connection = open_for_writing(folder / FILE_NAME)
    if not like:
        create_layout(connection)
    return connection


def usable_warehouse(path: Path) -> tuple[dict[str, str], set[str]]:
    """What it says of itself, and its current results; nothing if it is missing, damaged or of another version."""
    try:
        connection = open_for_reading(path)
    except ShadbookError:
        return {}, set()
    with connection, suppress(duckdb.Error):
        meta = read_meta(connection)
        if meta.get("layout") == layout_digest() and not path.with_name(f"{path.name}.wal").exists():
            return meta, {name for name, current in results_status(connection).items() if current}
    return {}, set()


@contextmanager
def transaction(root: Path, track: Track = untracked, *, afresh: bool = False) -> Iterator[Transaction]:
    """With `afresh`, the warehouse is made from the archive alone."""
    try:
        with sole_writer(root) as pending, damage_refused(root / FILE_NAME):
            txn = Transaction(root, pending, track, afresh=afresh)
            try:
                yield txn
            finally:
                txn.close()
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        raise ShadbookError(f"{root} is as it was, since a file could not be read or written: {error}") from None
