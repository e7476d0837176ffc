"""Bringing a warehouse to the state that a history describes.

A first build, a rebuild and the loading of one more file are all this one step: it reads again only the sources
whose bytes, options, corrections or settings differ from those that the warehouse was built from.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import groupby

from ..archive.history import History
from ..archive.ledger import Entry
from ..hashing import digest
from ..progress import Track, untracked
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import Settings
from ..warehouse.connection import Connection
from ..warehouse.meta import read_meta, write_meta
from ..warehouse.settings_tables import write_settings
from .batch import Source, join_sources, parse_load
from .corrections.apply import apply_corrections
from .corrections.targets import targets_by_source
from .cross_row.reconcile import reconcile
from .ledger_tables import count_rows, write_history
from .pandera_import import start_importing
from .reading import ParsedFile
from .storing import Amended, BuiltFrom, remove_loads, store
from .validation.validate import validate

BATCH_ROWS = 500_000
ReadOriginal = Callable[[str], bytes]


def build(
    connection: Connection,
    history: History,
    original: ReadOriginal,
    already_parsed: dict[str, ParsedFile] | None = None,
    track: Track = untracked,
    *,
    alone: bool = False,
) -> None:
    """`already_read` saves reading again the loads, by load_id, that the caller has just read. Each is taken out
    of it as it is used, to free its memory.

    `alone` is for checking files apart from their project: no row then waits for a parent or another keying.
    """
    settings = history.settings
    targets = targets_by_source(history.standing)
    affecting = settings.affecting_rows()
    wanted = {
        load_id: BuiltFrom(
            digest(affecting, load["today"]),
            digest([target["correction_id"] for target in targets.get(load["source_id"], ())]),
        )
        for load_id, load in history.current.items()
    }
    staged = connection.execute("SELECT load_id, type, read_with, corrected_by FROM store.staged").fetchall()
    read_alike = {
        load_id for load_id, _, read_with, _ in staged if load_id in wanted and wanted[load_id].read_with == read_with
    }
    kept = {
        load_id
        for load_id, _, _, corrected_by in staged
        if load_id in read_alike and wanted[load_id].corrected_by == corrected_by
    }
    dropped = {load_id: type_name for load_id, type_name, _, _ in staged if load_id not in kept}
    due = sorted(
        (history.loads[load_id] for load_id in wanted.keys() - kept), key=lambda e: (e["type"], e["source_file"])
    )

    def read(load: Entry) -> Source:
        parsed = (already_parsed or {}).pop(load["load_id"], None) or parse_load(
            load, original(load["stored"]), settings
        )
        own = targets.get(load["source_id"])
        return Source(
            load, parsed, apply_corrections(RECORD_TYPES[load["type"]], parsed, own, settings) if own else None
        )

    if due:
        start_importing()
    amended = remove_loads(connection, dropped, read_alike - kept)
    write_history(connection, history, original)
    _stage(connection, map(read, track(due, "Validating")), settings, wanted, amended)
    write_settings(connection, settings)
    changed = {*dropped.values(), *(load["type"] for load in due)}
    _reconcile_changed(connection, changed, settings, alone)
    count_rows(connection)
    write_meta(connection, inputs=history.inputs)


def _stage(
    connection: Connection,
    sources: Iterator[Source],
    settings: Settings,
    built_from: Mapping[str, BuiltFrom],
    amended: Amended,
) -> None:
    for name, alike in groupby(sources, key=lambda source: source.load["type"]):
        for some in _in_batches(alike):
            batch = join_sources(RECORD_TYPES[name], some)
            store(connection, batch, validate(batch, settings), built_from, amended)


def _in_batches(sources: Iterator[Source]) -> Iterator[Sequence[Source]]:
    some: list[Source] = []
    rows = 0
    for source in sources:
        some.append(source)
        rows += source.parsed.rows.height
        if rows >= BATCH_ROWS:
            yield some
            some, rows = [], 0
    if some:
        yield some


def _reconcile_changed(connection: Connection, changed: set[str], settings: Settings, alone: bool) -> None:
    keyings = str(settings.get("project.keyings"))
    if read_meta(connection).get("keyings", "1") != keyings:
        changed |= {record_type.name for record_type in RECORD_TYPES.values() if record_type.transcribed}
        write_meta(connection, keyings=keyings)
    for record_type in RECORD_TYPES.values():
        if record_type.name in changed or (record_type.parent and record_type.parent.type in changed):
            changed.add(record_type.name)
            reconcile(connection, record_type, settings, alone=alone)
