"""One all-or-nothing change to a project. Every command that writes makes its change through this."""

import logging
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from ..archive.commit import UnfinishedCommit, commit, sole_writer, waiting_reports
from ..archive.history import History
from ..archive.ledger import Entry, new_entry, read_ledger
from ..archive.originals import FOLDER, original_path, protect_originals, read_original, stored_name
from ..disk import sync_file
from ..errors import EstimatorError, ShadbookError
from ..progress import Track, untracked
from ..schemas import settings as settings_file
from ..warehouse.checksum import log_path, write_checksum
from ..warehouse.connection import FILE_NAME, Connection, damage_refused, open_for_writing
from ..warehouse.layout import create_layout, layout_digest
from ..warehouse.meta import AUDIT, REPORTED, write_meta
from ..warehouse.project_files import ProjectFiles
from .damaged_originals import DamagedOriginals
from .results.own_report import is_as_written
from .results.update import update_results
from .state import read_settings
from .stored_warehouse import Condition, note_written, sound_warehouse, warehouse_to_replace, was_edited
from .upgrade.remake import Remaking

if TYPE_CHECKING:
    from ..etl.reading import ParsedFile

_log = logging.getLogger("shadbook")
_MOST_SENTENCES = 12  # on each topic of an upgrade
_LARGE_BYTES = 2**23
# By layout. Creating the views takes many times as long as opening a file that has them, so a process does it once.
_empty_warehouses: dict[str, bytes] = {}


class Transaction:
    """Add entries with `record`, bring `connection` into line with `sync`, then `commit`.

    Until the commit all is written under `pending`, so leaving without one changes nothing.
    """

    def __init__(self, root: Path, pending: Path, track: Track, *, afresh: bool = False) -> None:
        self.root, self.pending, self.track = root, pending, track
        self._ledger = read_ledger(root / FOLDER)
        self.history = History.of(self._ledger.entries)
        self._files = ProjectFiles.read(root)
        stored = warehouse_to_replace(root, afresh=afresh)
        reused = stored.condition is Condition.SOUND and not afresh
        self._meta, self._current = (stored.meta, stored.current) if reused else ({}, set())
        self.remaking = Remaking(root, stored)
        self.committed = False
        self._damaged = DamagedOriginals(root, self._ledger.entries)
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
            and not self._damaged.restored
            and self._synced == len(self.history.entries)
            and not self._files.changed(self._meta)
            and (self.root / settings_file.FILE_NAME).exists()
        )

    @property
    def connection(self) -> Connection:
        """The next warehouse: a copy of the present one if that can be built on."""
        if self._connection is None:
            self._connection = start_warehouse(self.pending, self.root / FILE_NAME if self._meta else None)
            if not self._meta:
                self.remaking.start(self._connection, self._ledger, self.original, self.track)
            elif was_edited(self.root, trust_times=True):
                raise ShadbookError(f"Another program wrote to {FILE_NAME} just now. Close it there, and try again.")
        return self._connection

    def record(self, entry: Entry) -> Entry:
        entry["seq"] = len(self.history.entries) + 1
        self.history.add(entry)
        return entry

    def archive_file(self, data: bytes, file_name: str) -> str:
        """Add a file to the archive, and give its stored name."""
        stored = stored_name(data, file_name)
        for name in {stored, *self._damaged.restored_by(stored)}:
            if name in self._damaged.restored or not original_path(self.root, name).exists():
                self.write(original_path(Path(), name), data)
                if len(data) > _LARGE_BYTES:  # it is still being parsed, so the commit is spared the wait
                    sync_file(original_path(self.pending, name))
        return stored

    def restore_originals(self, load_ids: Iterable[str]) -> None:
        """Restore any damaged or missing original of these loads whose file is still where it was loaded from."""
        for load_id in load_ids:
            for path in self._damaged.good_copies(self.history.loads[load_id]):
                self.archive_file(path.read_bytes(), path.name)

    def notices(self, most: int | None = None) -> list[str]:
        """What the user must be told besides what the command was asked to do. `most` shortens an upgrade's part."""
        notices = self.remaking.notices(kept=self.committed, most=most)
        if self.committed:
            notices += self._damaged.notices()
        if self.committed or self.is_empty:
            notices += [
                f"{target} is open in another program, so the new report is {path.name} beside it. Close the old "
                "one, and the next command that writes moves the new one into place."
                for path, target in waiting_reports(self.root).items()
            ]
        return notices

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
        self._files.apply(self.connection)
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

    def has_current_report(self) -> bool:
        return self.has_current([REPORTED]) and is_as_written(self.root, self._meta)

    def commit(self) -> None:
        if self.is_empty:
            return
        connection = self.sync()
        if not self._meta:
            self._remake_results()
            for name, data in self.remaking.finish(connection).items():
                self.write(name, data)
        if new := self.history.entries[len(self._ledger.entries) :]:
            for entry in new:
                self._ledger.append(entry)
            self._ledger.write(self.pending / FOLDER)
        if not (self.root / settings_file.FILE_NAME).exists():
            self.write(settings_file.FILE_NAME, self.history.settings_text.encode())
        write_meta(connection, ledger=self._ledger.head)
        connection.execute("CHECKPOINT")  # closing would do this too, but would not say if the disk were full
        written = sound_warehouse(connection)
        self.close()
        write_checksum(self.pending / FILE_NAME)
        note_written(self.pending / FILE_NAME, written)
        # A log left by a client that wrote to the old file would be replayed into the new one.
        log_path(self.root / FILE_NAME).unlink(missing_ok=True)
        try:
            commit(self.root, pivot=FILE_NAME)
        except UnfinishedCommit:
            self.committed = True
            raise
        self.committed = True
        if not self._meta:
            protect_originals(self.root)

    def close(self) -> None:
        if self._connection:
            self._connection.close()

    def _remake_results(self) -> None:
        """Give a new warehouse the results that the ledger notes. A bug in a method must not keep the records out."""
        try:
            self.update_results(sorted(set(self.history.methods) - self._methods_run), audit=self.history.audited)
        except EstimatorError:
            _log.exception("Some estimates could not be made again, and are out of date.")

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
    path = folder / FILE_NAME
    if like:
        shutil.copyfile(like, path)
        return open_for_writing(path)
    from ..analysis.quantities import store_quantities

    _write_empty_warehouse(path)
    connection = open_for_writing(path)
    store_quantities(connection)
    return connection


def _write_empty_warehouse(path: Path) -> None:
    if empty := _empty_warehouses.get(layout_digest()):
        path.write_bytes(empty)
        return
    with open_for_writing(path) as connection:
        create_layout(connection)
        connection.execute("CHECKPOINT")
    _empty_warehouses[layout_digest()] = path.read_bytes()


@contextmanager
def transaction(root: Path, track: Track = untracked, *, afresh: bool = False) -> Iterator[Transaction]:
    """With `afresh`, the warehouse is made from the archive alone."""
    txn = None
    try:
        with sole_writer(root) as pending, damage_refused(root / FILE_NAME):
            txn = Transaction(root, pending, track, afresh=afresh)
            try:
                yield txn
            finally:
                txn.close()
                for notice in txn.notices(_MOST_SENTENCES):
                    _log.warning(notice)
    except (OSError, duckdb.IOException, duckdb.FatalException, duckdb.TransactionException) as error:
        if txn and txn.committed:
            raise UnfinishedCommit(f"The change is made, but a file could not be read afterwards: {error}") from None
        raise ShadbookError(f"{root} is as it was, since a file could not be read or written: {error}") from None
