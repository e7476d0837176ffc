"""Which of the ledger's corrections apply to a load, and to which of its rows.

A decision belongs to the row that its author saw. It follows that row into later versions of the file and into copies.
It never passes to another row: in doubt, it is stale.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import polars as pl

from ...archive.history import History
from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...hashing import digest
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ..batch import parse_load
from ..reading import ParsedFile
from .apply import Corrected, apply_targets
from .fit import fit_targets
from .follow import Version, comparable_cells, follow_rows
from .targets import SETTING, TARGETS, with_seen_rows

Places = dict[str, list[str]]  # by field: the dates, years or parents that some rows have
# A decision on one of these problems chose between two sources, so it must not reach the other one.
_REPEATS = "repeated_rows|two_sources|key_case|same_as_held"


@dataclass
class _Part:
    """The targets of one correction in one load. `places` lacks a field that some target does not name."""

    correction_id: str
    seen: Entry
    targets: list[Entry] = field(default_factory=list)
    places: dict[str, set[str]] = field(default_factory=dict)


def places_in(record_type: RecordType, parsed: ParsedFile) -> Places:
    """Stored with each load, so that a new correction reads again only the loads that it might reach."""
    places = {}
    for name in _place_fields(record_type):
        if name in parsed.text.columns:
            values = parsed.rows[name]
            unread = parsed.text[name].filter(values.is_null()).str.strip_chars()
            texts = pl.concat([values.unique().cast(pl.String), unread.unique()]).drop_nulls()
            places[name] = sorted(map(_place, texts))
    return places


def _place_fields(record_type: RecordType) -> list[str]:
    parent = [record_type.parent.by] if record_type.parent else []
    return [name for name in ("date", "year", *parent) if name in record_type]


def _place(text: str) -> str:
    return text.lower().lstrip("0")


class StandingCorrections:
    """The corrections that have not been reverted. `original` gives an archived file's bytes."""

    def __init__(self, history: History, original: Callable[[str], bytes]) -> None:
        self._history, self._original, self._settings = history, original, history.settings
        self._current = {load["source_id"] for load in history.current.values()}
        self._seen: dict[str, Version] = {}
        self._parts: dict[str, list[_Part]] = {}
        for entry in history.standing:
            for part in _parts_of(entry, history):
                self._parts.setdefault(part.seen["type"], []).append(part)

    def digest_for(self, load: Entry, places: Places) -> str:
        """Changes whenever what applies to this load might."""
        parts = [(part.correction_id, part.seen["source_id"] in self._current) for part in self._near(load, places)]
        return digest(parts, parts and [version["load_id"] for version in self._history.versions[load["source_id"]]])

    def applied_to(self, load: Entry, parsed: ParsedFile, places: Places | None = None) -> Corrected | None:
        now, by_load = Version(load, parsed), {}
        if load["type"] in self._parts:
            for part in self._near(load, places_in(now.record_type, parsed) if places is None else places):
                by_load.setdefault(part.seen["load_id"], []).extend(part.targets)
        found = [self._find(self._version(load_id, now), now, targets) for load_id, targets in by_load.items()]
        if not found or (targets := pl.concat(found)).is_empty():
            return None
        # One decision on two copies of a row reaches each of them twice.
        targets = targets.sort("seq", "own", "fits", "target", descending=[False, True, True, False])
        once = pl.struct("seq", "row", "field", "rule").is_first_distinct() | pl.col("own")
        return apply_targets(now.record_type, parsed, targets.filter(once).sort("seq", "target"), self._settings)

    def _near(self, load: Entry, places: Places) -> list[_Part]:
        return [
            part
            for part in self._parts.get(load["type"], ())
            if part.seen["source_id"] == load["source_id"]
            or not any(named.isdisjoint(places[name]) for name, named in part.places.items() if places.get(name))
        ]

    def _version(self, load_id: str, now: Version) -> Version:
        if load_id == now.load["load_id"]:
            return now
        if load_id not in self._seen:
            self._seen[load_id] = self._read_version(self._history.loads[load_id], now)
        return self._seen[load_id]

    def _read_version(self, load: Entry, like: Version) -> Version:
        """A file that later settings make unreadable has no rows to follow, so its corrections go stale."""
        data = self._original(load["stored"])
        try:
            return Version(load, parse_load(load, data, self._settings))
        except ShadbookError:
            return Version(load, replace(like.parsed, rows=like.parsed.rows.clear(), text=like.parsed.text.clear()))

    def _find(self, seen: Version, now: Version, listed: list[Entry]) -> pl.DataFrame:
        """The targets as `apply_targets` takes them, each marked if it is this source's `own`."""
        targets = with_seen_rows(seen.record_type, seen.parsed, pl.DataFrame(listed, schema=TARGETS))
        corrected = self._as_corrected(seen, targets) if seen is not now else pl.DataFrame()
        found = self._unless_spent(seen, now, fit_targets(seen, now, targets, corrected), corrected)
        if seen.load["source_id"] != now.load["source_id"]:
            return self._carried(seen, now, found, corrected).with_columns(own=False)
        return found.with_columns(listed=True, own=True)

    def _as_corrected(self, seen: Version, targets: pl.DataFrame) -> pl.DataFrame:
        sets = targets.filter(SETTING).drop_nulls("seen_row")
        sets = sets.with_columns(row="seen_row", fits=True, in_doubt=False, listed=True)
        parsed = apply_targets(seen.record_type, seen.parsed, sets, self._settings).parsed if len(sets) else seen.parsed
        return comparable_cells(seen.record_type, parsed, sets["row"].unique())

    def _unless_spent(self, seen: Version, now: Version, found: pl.DataFrame, corrected: pl.DataFrame) -> pl.DataFrame:
        """Once a row with no key of its own has left the file, one that comes later and is alike is another row."""
        if seen.has_bytes_of(now) or not found["fits"].any():
            return found
        # A page's line numbers may be given afresh, so there a row is told from others only by what it says.
        known_by = [name for name in seen.fields if name != "line"] if seen.record_type.transcribed else seen.key
        keyed = seen.cells.unique(known_by, keep="none")["row"] if known_by else found["seen_row"].clear()
        has_key = pl.col("seen_row").is_in(keyed.implode())
        own = seen.load["source_id"] == now.load["source_id"]
        for between in (
            self._history.versions_since(seen.load) if own else self._history.versions[now.load["source_id"]][:-1]
        ):
            if found.select((has_key | ~pl.col("fits")).all()).item():
                break
            there = fit_targets(
                seen, self._version(between["load_id"], now), found.select(*TARGETS, "seen_row"), corrected
            )
            # An earlier version of another source may simply not have had the row yet.
            had_left = ~there["fits"] if own else there["in_doubt"]
            spent = found.select(pl.col("fits") & ~has_key).to_series() & had_left
            found = found.with_columns(fits=pl.col("fits") & ~spent, in_doubt=pl.col("in_doubt") | spent)
        return found

    def _carried(self, seen: Version, now: Version, found: pl.DataFrame, corrected: pl.DataFrame) -> pl.DataFrame:
        """The targets that reach another source. One that does not fit there is stale only if its own has gone."""
        found = found.drop_nulls("row")
        if len(found) and not seen.has_bytes_of(now):
            found = found.filter(~_chose_between_sources(seen, now))
            found = found.filter(~self._was_a_repeat(seen, found, corrected))
        undisputed = pl.col("held_as").eq_missing("")
        found = found.with_columns(
            in_doubt=pl.col("in_doubt") & undisputed,
            listed=pl.col("fits") | (seen.load["source_id"] not in self._current) & undisputed,
        )
        return found.filter(pl.col("listed") | pl.col("in_doubt"))

    def _was_a_repeat(self, seen: Version, found: pl.DataFrame, corrected: pl.DataFrame) -> pl.Series:
        """Format 1 does not say why a row was excluded. If another source had it too, that may have been why."""
        old = found.filter(pl.col("held_as").is_null(), action="exclude")
        repeats = []
        for (seq,), targets in old.group_by("seq"):
            for load in History.of(self._history.entries[:seq]).current.values():
                if load["type"] == seen.load["type"] and load["sha256"] != seen.load["sha256"]:
                    other = self._version(load["load_id"], seen)
                    repeats.extend(follow_rows(seen, other, targets["seen_row"].unique(), corrected)["seen_row"])
        return found["seen_row"].is_in(repeats) & found["held_as"].is_null() & (found["action"] == "exclude")


def _parts_of(entry: Entry, history: History) -> list[_Part]:
    shared = {name: entry[name] for name in ("correction_id", "action", "seq")} | {"made_on": entry["time"][:10]}
    parts: dict[str, _Part] = {}
    for number, target in enumerate(entry["targets"]):
        if target["load_id"] not in parts:
            parts[target["load_id"]] = _Part(entry["correction_id"], history.loads[target["load_id"]])
        parts[target["load_id"]].targets.append(target | shared | {"target": number})
    for part in parts.values():
        for name in _place_fields(RECORD_TYPES[part.seen["type"]]):
            named = [re.search(rf"(?:^|; ){name}=(.*?)(?:; \w+=|$)", target["named"]) for target in part.targets]
            if all(named):
                part.places[name] = {_place(found[1]) for found in named if found}
    return list(parts.values())


def _chose_between_sources(seen: Version, now: Version) -> pl.Expr:
    held_as, excluding = pl.col("held_as").fill_null(""), pl.col("action") == "exclude"
    # A conflict may have been over a column that this source lacks; or, between unnamed keyers, over a line's number.
    rival = seen.fields != now.fields or (seen.record_type.transcribed and "keyer" not in seen.cells)
    chose = held_as.str.contains(_REPEATS) | held_as.str.contains("conflict|numbering_slip") & rival
    return excluding & chose | pl.col("rule").fill_null("").str.contains(_REPEATS)
