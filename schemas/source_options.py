"""How one file is to be read: the options of `load`, and the [[source]] rules of shadbook.toml."""

import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any

from ..errors import ShadbookError, did_you_mean
from .aliases import option_column
from .declaration import RecordType
from .option_parsers import ACROSS_ENDS, ALL_COLUMNS, OPTION_PARSERS
from .records import get_record_type

SheetNames = Callable[[str | None], list[str]]  # lists the sheets of a file, or of the member of a zip that is named


@dataclass(frozen=True)
class SourceOptions:
    """The ledger keeps these with each load, so a name here is part of the archive's format.

    docs/input.md explains each. `keep`, `drop`, `ignore` and the values of `map` name the file's headers; all else
    names our columns.
    """

    map: dict[str, Any] = field(default_factory=dict)
    set: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None
    date_order: str | None = None
    allow_negative: list[str] = field(default_factory=list)
    wide: list[dict[str, dict[str, Any]]] = field(default_factory=list)
    recode: dict[str, dict[str, str]] = field(default_factory=dict)
    missing: dict[str, list[str]] = field(default_factory=dict)
    blank_is_zero: list[str] = field(default_factory=list)
    fill_down: list[str] = field(default_factory=list)
    keep: dict[str, list[str]] = field(default_factory=dict)
    drop: dict[str, list[str]] = field(default_factory=dict)
    ignore: list[str] = field(default_factory=list)
    header_row: int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    short_rows: bool = False
    add_up: bool = False
    date_format: str | None = None
    widths: list[int] = field(default_factory=list)
    member: str | None = None
    lookup: list[dict[str, Any]] = field(default_factory=list)
    across: dict[str, str] = field(default_factory=dict)

    @property
    def across_field(self) -> str:
        """The column whose values are the headers, where `across` is given."""
        return next(name for name in self.across if name not in ACROSS_ENDS)

    @classmethod
    def from_dict(cls, stated: Mapping[str, Any]) -> "SourceOptions":
        """Check and take options as TOML, the ledger or a caller gives them."""
        options = {}
        for name, value in stated.items():
            if name not in OPTION_PARSERS:
                raise ShadbookError(
                    f'"{name}" is not a reading option.{did_you_mean(name, OPTION_PARSERS)} '
                    f"They are: {', '.join(OPTION_PARSERS)}."
                )
            convert, example = OPTION_PARSERS[name]
            try:
                if value not in (None, "", [], {}, ()):
                    options[name] = convert(value)
            except (ValueError, LookupError):
                raise ShadbookError(f"{name} cannot be {value!r}. Write it like this: {name} = {example}") from None
        return cls(**options)

    def to_dict(self) -> dict[str, Any]:
        """Only what is stated, as plain JSON values."""
        return {name: value for name, value in asdict(self).items() if value}

    def check(self, record_type: RecordType) -> None:
        """Refuse options that name columns which this type of record does not have."""
        for part in self.wide or [self._across_entry(record_type)]:
            mapped = {option_column(record_type, name, "map").name for name in [*self.map, *part.get("map", {})]}
            fixed = [option_column(record_type, name, "set").name for name in [*self.set, *part.get("set", {})]]
            if twice := sorted(name for name in fixed if name in mapped or fixed.count(name) > 1):
                raise ShadbookError(f"{twice[0]} is given twice by map and set. Keep one.")
        if self.wide and self.across:
            raise ShadbookError("wide and across both make several rows from a line. Keep one.")
        if len({(*sorted(part["map"]), "", *sorted(part["set"])) for part in self.wide}) > 1:
            raise ShadbookError("wide: every entry must map and set the same columns.")
        for option in ("recode", "missing", "fill_down", "blank_is_zero"):
            for name in getattr(self, option):
                if (option, name) != ("missing", ALL_COLUMNS):
                    column = option_column(record_type, name, option, needs_unit=False).name
                    if option == "blank_is_zero" and not (column in record_type and record_type[column].numeric):
                        raise ShadbookError(f"blank_is_zero: {name} is not a column of numbers.")
        numbers = [column.name for column in record_type.fields if column.numeric]
        if unknown := [name for name in self.allow_negative if name not in numbers]:
            raise ShadbookError(f'allow_negative: "{unknown[0]}" is not one of {", ".join(numbers)}.')

    def _across_entry(self, record_type: RecordType) -> dict[str, list[str]]:
        """The columns that `across` maps and sets, as an entry of `wide` would name them."""
        if not self.across:
            return {}
        names = [self.across_field, self.across[self.across_field]]
        in_headers, in_cells = (option_column(record_type, name, "across").name for name in names)
        if {in_headers, in_cells} & {*(option_column(record_type, name, "map").name for name in self.map)}:
            raise ShadbookError(f"{in_headers} and {in_cells} are given by across, so leave them out of map.")
        return {"map": names[1:], "set": names[:1]}


@dataclass(frozen=True)
class SourceRule:
    type: str
    files: str
    options: SourceOptions

    @property
    def pattern(self) -> str:
        return unicodedata.normalize("NFC", self.files).replace("\\", "/").removeprefix("./").lower()

    def covers(self, path: str) -> bool:
        """Case is ignored, as on Windows. A pattern with no folder matches a file's name in any folder."""
        pattern = self.pattern
        target = unicodedata.normalize("NFC", path if "/" in pattern else path.rpartition("/")[2]).lower()
        forms = pattern, pattern.replace("**/", ""), pattern.replace("[", "[[]")  # a bracket may be part of a name
        return target == pattern or any(fnmatchcase(target, form) for form in forms)


def parse_rules(tables: Any) -> tuple[SourceRule, ...]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise ShadbookError("shadbook.toml: start each source rule with [[source]], in double brackets.")
    rules = []
    for number, table in enumerate(tables, 1):
        stated = dict(table)
        type_name, files = stated.pop("type", None), stated.pop("files", None)
        try:
            if not (isinstance(type_name, str) and isinstance(files, str) and files):
                raise ShadbookError('it needs a type and files, like type = "lift" and files = "incoming/lift/*.csv".')
            options = SourceOptions.from_dict(stated)
            options.check(get_record_type(type_name))
        except ShadbookError as error:
            raise ShadbookError(f"shadbook.toml, [[source]] number {number}: {error}") from None
        rules.append(SourceRule(type_name, files, options))
    return tuple(rules)


def is_pattern(text: str) -> bool:
    return any(mark in text for mark in "*?[")


def sheet_matches(sheet: str, pattern: str) -> bool:
    """Case, and spaces at either end, are ignored."""
    sheet, pattern = sheet.strip().casefold(), pattern.strip().casefold()
    return sheet == pattern or fnmatchcase(sheet, pattern)


def options_for(
    rules: Iterable[SourceRule], type_name: str, path: str, given: SourceOptions, sheet_names: SheetNames
) -> list[tuple[SourceOptions, SourceRule | None]]:
    """The options of each source in the file, with the rule that gave them. A pattern gives a source for each sheet.

    `path` has forward slashes, and is relative to the project if inside it. `given` overrides the rules.
    """
    covering = [rule for rule in rules if rule.type == type_name and rule.covers(path)]
    members = [rule.options.member for rule in covering if rule.options.member or rule.options.sheet]
    found = []
    for member in [given.member] if given.member else dict.fromkeys(members or [None]):
        own = [rule for rule in covering if rule.options.member == member]
        own = own or [rule for rule in covering if not rule.options.member]
        asked = [given.sheet] if given.sheet else [rule.options.sheet for rule in own if rule.options.sheet]
        for sheet in _sheets_asked(asked, member, sheet_names) or [None]:
            rule = _rule_for_sheet(own, sheet)
            options = rule.options if rule else SourceOptions()
            found.append((_overridden(options, replace(given, sheet=sheet), get_record_type(type_name)), rule))
    return found


def _sheets_asked(asked: list[str], member: str | None, sheet_names: SheetNames) -> list[str]:
    """Each sheet once. Patterns that match nothing stand as they are, so that the reader refuses them by name."""
    names = [name for name in asked if not is_pattern(name)]
    if patterns := [name for name in asked if is_pattern(name)]:
        names += [sheet for sheet in sheet_names(member) if any(sheet_matches(sheet, name) for name in patterns)]
    once: dict[str, str] = {}
    for name in names or patterns:
        once.setdefault(name.strip().casefold(), name)
    return list(once.values())


def _rule_for_sheet(rules: list[SourceRule], sheet: str | None) -> SourceRule | None:
    """The first rule that names the sheet, or else the first whose pattern matches it, or else the first with none."""
    fitting = [rule for rule in rules if not rule.options.sheet or sheet_matches(sheet or "", rule.options.sheet)]
    return min(fitting, key=lambda rule: (not rule.options.sheet, is_pattern(rule.options.sheet or "")), default=None)


def _overridden(rule: SourceOptions, given: SourceOptions, record_type: RecordType) -> SourceOptions:
    restated = {
        option_column(record_type, name, option).name for option in ("map", "set") for name in getattr(given, option)
    }
    merged = rule.to_dict()
    for option in ("map", "set"):
        stated = getattr(rule, option).items()
        merged[option] = {
            name: v for name, v in stated if option_column(record_type, name, option).name not in restated
        }
    for option, value in given.to_dict().items():
        merged[option] = merged.get(option, {}) | value if isinstance(value, dict) else value
    return SourceOptions.from_dict(merged)
