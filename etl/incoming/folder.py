"""What is in incoming/: the sources that are new, those that have gone, and the rules that read nothing."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath

from ...archive.history import History
from ...archive.ledger import Entry
from ...schemas.records import RECORD_TYPES
from ...schemas.relations import are_related
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions, SourceRule, is_pattern, sheet_matches
from ...system_files import is_system_file
from .copies import unwanted_copies
from .names import INCOMING, folded, known_name, source_name
from .offers import OfferedFile, remark_on_sheet
from .sources import IMAGE_ENDINGS, IncomingFile, digest_of, is_unchanged, same_source


@dataclass
class IncomingFolder:
    """`new` are to load; `gone` were loaded from incoming/ but are no longer there; `strays` are of no type.

    `notices` are sentences on sheets that have gone, copies that are left out, and rules that read nothing.
    """

    new: list[IncomingFile] = field(default_factory=list)
    unchanged: int = 0
    gone: list[str] = field(default_factory=list)
    strays: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)

    def remarks(self) -> list[str]:
        return [
            *self.notices,
            *(f"{name} has gone from {INCOMING}/. Its data stays, unless you withdraw its load." for name in self.gone),
            *(f"{name} is not loaded: it is not in a folder named for a record type." for name in self.strays),
        ]


def scan_incoming(root: Path, history: History, settings: Settings) -> IncomingFolder:
    by_name: dict[str, list[Entry]] = {}
    for load in history.latest.values():
        by_name.setdefault(folded(load["source_file"]), []).append(load)
    found, offered, unchanged = IncomingFolder(), [], set()
    for path in _files(root / INCOMING):
        name = source_name(root, path)
        alike = by_name.get(folded(name), [])
        file = OfferedFile(root, path, known_name(root, name, (load["source_file"] for load in alike)), settings.rules)
        loads = [load for load in alike if load["source_file"] == file.name]
        folder = path.relative_to(root / INCOMING).parts[0].lower()
        sources = _sources_of(file, folder if folder in RECORD_TYPES else None, loads, history, found)
        for source in sources:
            load = same_source([load for load in loads if load["type"] == source.type], source)
            if load and (is_unchanged(source, load) or _stays_withdrawn(path, load, history)):
                unchanged.add(load["load_id"])
            else:
                found.new.append(source)
        found.notices += _sheets_left_behind(file, _current(loads, history), sources)
        offered += sources
    copies = list(unwanted_copies(found.new, history))
    found.new = [source for source in found.new if not any(source is copy for copy, _ in copies)]
    found.notices += dict.fromkeys([*(notice for _, notice in copies), *_changed_elsewhere(root, history, settings)])
    loaded = {load["source_file"] for load in history.current.values()}
    found.unchanged = len(unchanged)
    found.gone = sorted(name for name in loaded if name.startswith(f"{INCOMING}/") and not (root / name).exists())
    found.notices += _idle_rules(settings.rules, offered, history)
    return found


def _sources_of(
    file: OfferedFile, folder_type: str | None, loads: list[Entry], history: History, found: IncomingFolder
) -> list[IncomingFile]:
    """A file is read as the type of its folder, and as any other that its rules give."""
    if file.path.suffix.lower() in IMAGE_ENDINGS and folder_type and RECORD_TYPES[folder_type].transcribed:
        return []
    loaded_as = [load["type"] for load in _current(loads, history)]
    types = [*file.other_types(folder_type), *filter(file.rules_of, loaded_as)]
    if folder_type is None:
        found.strays += [] if types or loaded_as else [file.name]
    elif not types or folder_type in loaded_as or file.rules_of(folder_type) or _has_relative(folder_type, types):
        types.insert(0, folder_type)
    else:
        found.notices.append(
            f"{file.name} is read as {' and '.join(dict.fromkeys(types))} by its rules, and not as {folder_type}. "
            f"Add a rule if it holds {folder_type} too."
        )
    return [
        source
        for type_name in dict.fromkeys(types)
        for given in _given_before(file, [load for load in loads if load["type"] == type_name], history)
        for source in file.sources(type_name, given)
    ]


def _has_relative(type_name: str, others: list[str]) -> bool:
    return any(are_related(type_name, other) for other in others)


def _current(loads: list[Entry], history: History) -> list[Entry]:
    return [load for load in loads if load["load_id"] not in history.withdrawals]


def _given_before(file: OfferedFile, loads: list[Entry], history: History) -> list[SourceOptions]:
    """A file once loaded with options of its own is read with them again, unless they name a sheet that has gone."""
    givens = {}
    for load in loads:
        names_sheet = load["given"].get("sheet") and not is_pattern(load["given"]["sheet"])
        has_others = len(loads) > 1 or load["load_id"] in history.withdrawals or file.rules_of(load["type"])
        if not (names_sheet and has_others and file.has_lost(load)):
            givens[repr(load["given"])] = SourceOptions.from_dict(load["given"])
    return list(givens.values()) or [SourceOptions()]


def _sheets_left_behind(file: OfferedFile, loads: list[Entry], sources: list[IncomingFile]) -> list[str]:
    types = {source.type for source in sources}
    left = file.left_behind([load for load in loads if load["type"] in types], sources)
    return [remark_on_sheet(load, is_gone=file.has_lost(load)) for load in left]


def _changed_elsewhere(root: Path, history: History, settings: Settings) -> Iterator[str]:
    """A remark on each file that was loaded from another folder of the project, and would now be read differently."""
    for load in history.current.values():
        name, path = load["source_file"], root / load["source_file"]
        if name.startswith(f"{INCOMING}/") or PureWindowsPath(name).anchor or not path.is_file():
            continue
        sources = OfferedFile(root, path, name, settings.rules).sources(
            load["type"], SourceOptions.from_dict(load["given"])
        )
        if not any(is_unchanged(source, load) for source in sources):
            yield f"{name} or its source rule has changed, but a refresh reads only {INCOMING}/. Load it again."


def _idle_rules(rules: Sequence[SourceRule], offered: list[IncomingFile], history: History) -> list[str]:
    """A remark on each rule that reads neither a source in incoming/ nor one that was loaded from elsewhere."""
    scanned = {(source.type, source.source_file) for source in offered}
    elsewhere = [load for load in history.latest.values() if (load["type"], load["source_file"]) not in scanned]
    used = {id(source.rule) for source in offered}
    return [
        f'[[source]] number {number} ({rule.type}, files = "{rule.files}") reads nothing: {_why_idle(rule, offered)}'
        for number, rule in enumerate(rules, 1)
        if id(rule) not in used and not any(_was_read_by(load, rule) for load in elsewhere)
    ]


def _was_read_by(load: Entry, rule: SourceRule) -> bool:
    sheet = rule.options.sheet
    has_sheet = not sheet or sheet_matches(load["sheet"] or "", sheet)
    return load["type"] == rule.type and rule.covers(load["source_file"]) and has_sheet


def _why_idle(rule: SourceRule, offered: list[IncomingFile]) -> str:
    covered = [source for source in offered if rule.covers(source.source_file)]
    own = [source for source in covered if source.type == rule.type]
    sheet = rule.options.sheet
    if not covered:
        return f"no file in {INCOMING}/ has such a name."
    if not own:
        return (
            f"{covered[0].source_file} is read as {covered[0].type}. If it holds {rule.type} too, name the file or "
            "its folder in files, and check any sheet."
        )
    if sheet and not any(sheet_matches(source.options.sheet or "", sheet) for source in own):
        return f'no sheet "{sheet}" is read from {own[0].source_file}.'
    return f"another rule reads {own[0].source_file} in its place."


def _stays_withdrawn(path: Path, load: Entry, history: History) -> bool:
    """A change to a source rule, which may cover many files, is no decision to take this one back."""
    return load["load_id"] in history.withdrawals and digest_of(path, load["bytes"]) == load["sha256"]


def _files(folder: Path) -> Iterator[Path]:
    """Every file but the hidden ones, and those that systems and Office leave beside them."""
    for path in sorted(folder.iterdir()) if folder.is_dir() else ():
        if not path.name.startswith(".") and not is_system_file(path.name):
            yield from _files(path) if path.is_dir() else (path,)
