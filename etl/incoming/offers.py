"""The sources that one file offers: a sheet each, of every record type that its rules give."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath

from ...archive.history import History
from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...schemas.relations import are_related
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions, SourceRule, is_pattern, options_for, sheet_matches
from .names import INCOMING, known_name, typed_source_name
from .sources import IncomingFile, digest_of, same_source


@dataclass(frozen=True)
class OfferedFile:
    """A file, with the name that the ledger has for it. It is opened only if the names of its sheets are needed."""

    root: Path | None
    path: Path
    name: str
    rules: Sequence[SourceRule]
    _sheets: dict[str | None, list[str]] = field(default_factory=dict)

    def sheets(self, member: str | None = None) -> list[str]:
        """None for a file that cannot be read, which the reader will refuse with its reason."""
        if member not in self._sheets:
            from ..reading import MAX_FILE_BYTES, sheet_names

            self._sheets[member] = []
            with suppress(ShadbookError, OSError):
                if self.path.is_file() and self.path.stat().st_size <= MAX_FILE_BYTES:
                    self._sheets[member] = sheet_names(self.path.read_bytes(), SourceOptions(member=member))
        return self._sheets[member]

    def has_sheet(self, pattern: str, member: str | None) -> bool:
        return any(sheet_matches(sheet, pattern) for sheet in self.sheets(member))

    def sources(self, type_name: str, given: SourceOptions) -> list[IncomingFile]:
        found = options_for(self.rules, type_name, self.name, given, self.sheets)
        return [
            IncomingFile(type_name, self.path, self.name, given, options, rule, self.root) for options, rule in found
        ]

    def rules_of(self, type_name: str | None) -> list[SourceRule]:
        return [rule for rule in self.rules if rule.type == type_name and rule.covers(self.name)]

    def other_types(self, own_type: str | None) -> list[str]:
        """The types, besides that of its folder or command, whose rules are plainly meant for this file."""
        covering = (rule for rule in self.rules if rule.type != own_type and rule.covers(self.name))
        return list(dict.fromkeys(rule.type for rule in covering if self._is_meant(rule, own_type)))

    def _is_meant(self, rule: SourceRule, own_type: str | None) -> bool:
        """A rule for "*.csv" or "20*.xlsx" is usually for its own type's files alone, so covering one is not enough."""
        if self.root and (self.root / INCOMING / rule.type / self.path.name).exists():
            return False  # that type has a copy of its own
        pattern, sheet = PurePosixPath(rule.pattern), rule.options.sheet
        names_folder = len(pattern.parts) > 2 and pattern.parts[0] == INCOMING and not is_pattern(pattern.parts[1])
        if not is_pattern(pattern.name.replace("[[]", "")):
            return True
        if not sheet:
            return names_folder or (own_type is None and bool(pattern.stem.strip("*")))
        if not self.has_sheet(sheet, rule.options.member):
            return False
        return names_folder or own_type is None or self._holds_several_types(rule, sheet, own_type)

    def _holds_several_types(self, rule: SourceRule, sheet: str, own_type: str) -> bool:
        """Whether the sheet that `rule` names is one of several kinds, and not just where its own type is."""
        others = [
            other.options.sheet
            for other in self.rules
            if other.type != rule.type and other.covers(self.name)
            if other.options.sheet and self.has_sheet(other.options.sheet, other.options.member)
        ]
        if others:
            return not any(sheet_matches(other, sheet) or sheet_matches(sheet, other) for other in others)
        return are_related(rule.type, own_type) and len(self.sheets(rule.options.member)) > 1

    def left_behind(self, loads: list[Entry], sources: list[IncomingFile]) -> list[Entry]:
        """Those of its `loads` that are of a sheet which none of `sources` will replace."""
        replaced = [same_source([load for load in loads if load["type"] == source.type], source) for source in sources]
        return [load for load in loads if load["sheet"] and load not in replaced]

    def has_lost(self, load: Entry) -> bool:
        """Whether the sheet that a load read is no longer there."""
        is_changed = digest_of(self.path, load["bytes"]) != load["sha256"]
        return is_changed and not self.has_sheet(load["sheet"], load["options"].get("member"))


def incoming_files_at(
    root: Path | None,
    settings: Settings,
    type_name: str,
    path: Path,
    given: SourceOptions,
    history: History | None = None,
) -> list[IncomingFile]:
    """The sources in a file that a command names. With no options given, these include its other types'."""
    name = typed_source_name(root, path)
    if root and history:
        name = known_name(root, name, (load["source_file"] for load in history.latest.values()))
    file = OfferedFile(root, path, name, settings.rules)
    others = [] if given.to_dict() else file.other_types(type_name)
    return [source for each_type in (type_name, *others) for source in file.sources(each_type, given)]


def gone_sheets(history: History, incoming_file: IncomingFile) -> list[str]:
    """A remark on each sheet of this file that is in the warehouse, but no longer in the file."""
    file = OfferedFile(None, incoming_file.path, incoming_file.source_file, ())
    loads = (load for load in history.current.values() if load["source_file"] == file.name and load["sheet"])
    return [remark_on_sheet(load, is_gone=True) for load in loads if file.has_lost(load)]


def remark_on_sheet(load: Entry, *, is_gone: bool) -> str:
    what = "has gone from the file, or is hidden" if is_gone else "is no longer read by any rule"
    return (
        f'{load["source_file"]}: the sheet "{load["sheet"]}" {what}. Its {load["type"]} data stays and is still '
        f'counted. If it was renamed or replaced: shadbook withdraw {load["load_id"]} --reason "..."'
    )
