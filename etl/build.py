"""Bringing a warehouse to the state that a history describes.

A first build, a rebuild and the loading of one more file are all this one step: it reads again only the sources
whose bytes, options, corrections or settings differ from those that the warehouse was built from.
"""

import json
from collections.abc import Callable, Iterator, Sequence
from itertools import groupby
from operator import itemgetter

from ..archive.history import History
from ..archive.ledger import Entry
from ..hashing import digest
from ..progress import Track, untracked
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import Settings
from ..warehouse.connection import Connection
from ..warehouse.meta import read_meta, write_meta
from ..warehouse.method_inputs import set_inputs
from ..warehouse.settings_tables import write_settings
from .batch import BuiltFrom, Source, join_sources, parse_load
from .corrections.standing import Places, StandingCorrections, places_in
from .cross_row.parents import parents_left_out
from .cross_row.reconcile import reconcile
from .ledger_tables import count_rows, write_history
from .pandera_import import start_importing
from .reading import ParsedFile
from .storing import Amended, remove_loads, store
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
    """`already_parsed` saves reading again the loads, by load_id, that the caller has just read. Each is taken out
    of it as it is used, to free its memory.

    `alone` is for checking files apart from their project: no row then waits for a parent or another keying.
    """
    settings, current = history.settings, history.current
    corrections = StandingCorrections(history, original)
    affecting = {name: settings.affecting_rows(record_type) for name, record_type in RECORD_TYPES.items()}

    def built_from(load: Entry, places: Places) -> BuiltFrom:
        return BuiltFrom(digest(affecting[load["type"]], load["today"]), corrections.digest_for(load, places))

    def read(load: Entry) -> Source:
        parsed = (already_parsed or {}).pop(load["load_id"], None)
        parsed = parsed or parse_load(load, original(load["stored"]), settings)
        places = places_in(RECORD_TYPES[load["type"]], parsed)
        left_out = [] if alone else parents_left_out(load, parsed, original, settings)
        corrected = corrections.applied_to(load, parsed, places)
        return Source(load, parsed, corrected, built_from(load, places), places, left_out)

    kept, dropped, only_corrected = set(), {}, set()
    staged = connection.execute("SELECT load_id, type, places, read_with, corrected_by FROM store.staged").fetchall()
    for load_id, type_name, places, *stored in staged:
        was, now = BuiltFrom(*stored), built_from(current[load_id], json.loads(places)) if load_id in current else None
        if was == now:
            kept.add(load_id)
            continue
        dropped[load_id] = type_name
        if now and now.read_with == was.read_with:
            only_corrected.add(load_id)
    due = sorted((current[load_id] for load_id in current.keys() - kept), key=itemgetter("type", "source_file"))
    if due:
        start_importing()
    amended = remove_loads(connection, dropped, only_corrected)
    write_history(connection, history, original)
    _stage(connection, map(read, track(due, "Validating")), settings, amended)
    write_settings(connection, settings)
    changed = {*dropped.values(), *(load["type"] for load in due)}
    _reconcile_changed(connection, changed, settings, alone)
    count_rows(connection)
    set_inputs(connection, history.inputs, settings)


def _stage(connection: Connection, sources: Iterator[Source], settings: Settings, amended: Amended) -> None:
    for name, alike in groupby(sources, key=lambda source: source.load["type"]):
        for some in _in_batches(alike):
            batch = join_sources(RECORD_TYPES[name], some)
            store(connection, batch, validate(batch, settings), amended)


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
