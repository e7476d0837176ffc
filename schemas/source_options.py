"""How one file is to be read: the options of `load`, and the [[source]] rules of shadbook.toml."""

import codecs
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict, dataclass, field
from datetime import date
from fnmatch import fnmatchcase
from typing import Any

from ..errors import ShadbookError, did_you_mean
from .aliases import option_column
from .declaration import RecordType
from .records import get_record_type

ALL_COLUMNS = "*"
ACROSS_ENDS = ("from", "to")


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
            if name not in _OPTION_PARSERS:
                raise ShadbookError(
                    f'"{name}" is not a reading option.{did_you_mean(name, _OPTION_PARSERS)} '
                    f"They are: {', '.join(_OPTION_PARSERS)}."
                )
            convert, example = _OPTION_PARSERS[name]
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

    def covers(self, path: str) -> bool:
        """Case is ignored, as on Windows. A pattern with no folder matches a file's name in any folder."""
        pattern = self.files.replace("\\", "/").removeprefix("./").lower()
        target = (path if "/" in pattern else path.rpartition("/")[2]).lower()
        return target == pattern or fnmatchcase(target, pattern) or fnmatchcase(target, pattern.replace("**/", ""))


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


def options_for(rules: Iterable[SourceRule], type_name: str, path: str, given: SourceOptions) -> list[SourceOptions]:
    """One set of options for each source in the file: several where rules name several of its sheets.

    `path` has forward slashes, and is relative to the project if inside it. `given` overrides the rules. For each
    sheet the first rule that covers the file is used.
    """
    by_sheet: dict[str | None, SourceOptions] = {}
    for rule in rules:
        if rule.type == type_name and rule.covers(path):
            by_sheet.setdefault(rule.options.sheet, rule.options)
    general = by_sheet.pop(None, SourceOptions())
    found = [by_sheet.get(given.sheet, general)] if given.sheet else list(by_sheet.values()) or [general]
    return [_overridden(options, given, get_record_type(type_name)) for options in found]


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


def _text(value: Any) -> str:
    if not isinstance(value, str | int | float | date):
        raise ValueError
    return str(value).lower() if isinstance(value, bool) else str(value)


def _texts(value: Any) -> list[str]:
    return [_text(item) for item in (value if isinstance(value, list | tuple) else [value])]


def _names(value: Any) -> list[str]:
    return [name.strip() for name in value.split(",")] if isinstance(value, str) else _texts(value)


def _headers(value: Any) -> str | list[str]:
    headers = _texts(value)
    if not headers or not all(header.strip() for header in headers):
        raise ValueError
    return headers if len(headers) > 1 else headers[0]


def _table_of(convert: Callable[[Any], Any]) -> Callable[[Any], dict[str, Any]]:
    def table(value: Any) -> dict[str, Any]:
        if not isinstance(value, Mapping):
            raise ValueError
        return {_text(name): convert(item) for name, item in value.items()}

    return table


def _one_of(*choices: str) -> Callable[[Any], str]:
    return lambda value: choices[choices.index(_text(value).lower())]


def _wide(value: Any) -> list[dict[str, dict[str, Any]]]:
    if not isinstance(value, list | tuple) or not all(
        isinstance(part, Mapping) and set(part) == {"map", "set"} and part["map"] for part in value
    ):
        raise ValueError
    return [{"map": _table_of(_headers)(part["map"]), "set": _table_of(_text)(part["set"])} for part in value]


def _across(value: Any) -> dict[str, str]:
    table = _table_of(_text)(value)
    if len(table.keys() - ACROSS_ENDS) != 1:
        raise ValueError
    return table


def _boolean(value: Any) -> bool:
    return _one_of("true", "false")(value) == "true"


def _lookups(value: Any) -> list[dict[str, Any]]:
    """`on` pairs this table's headers with the other's; a header or a list of them means the same in both."""
    lookups = []
    for part in value if isinstance(value, list | tuple) else [value]:
        if not isinstance(part, Mapping) or not {"sheet", "on"} <= set(part) <= {"sheet", "on", "columns"}:
            raise ValueError
        on = part["on"] if isinstance(part["on"], Mapping) else {name: name for name in _texts(part["on"])}
        if not on:
            raise ValueError
        columns = {"columns": _texts(part["columns"])} if part.get("columns") else {}
        lookups.append({"sheet": _text(part["sheet"]), "on": _table_of(_text)(on), **columns})
    return lookups


def _missing(value: Any) -> dict[str, list[str]]:
    return _table_of(_texts)(value if isinstance(value, Mapping) else {ALL_COLUMNS: value})


def _row_number(value: Any) -> int:
    if (number := int(_text(value))) < 1:
        raise ValueError
    return number


def _encoding(value: Any) -> str:
    "a".encode(_text(value))  # refuses codecs that are not for text, such as zip
    return codecs.lookup(_text(value)).name


def _separator(value: Any) -> str:
    named = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "bar": "|", "space": " "}
    mark = named.get(_text(value).lower(), _text(value))
    if len(mark) != 1 or not mark.isascii() or mark.isalnum() or mark in '"\r\n\0':
        raise ValueError
    return mark


_OPTION_PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "map": (_table_of(_headers), '{ female_lb = "Roe", haul_id = ["Date", "Site"] }'),
    "set": (_table_of(_text), '{ river = "york" }'),
    "sheet": (_text, '"1985"'),
    "date_order": (_one_of("mdy", "dmy", "ymd"), '"mdy", "dmy" or "ymd"'),
    "allow_negative": (_names, '["count"]'),
    "wide": (_wide, '[{ map = { count = "Shad" }, set = { species = "american_shad" } }]'),
    "recode": (_table_of(_table_of(_text)), '{ sex = { 1 = "male", 2 = "female" } }'),
    "missing": (_missing, '["-999"] or { hours = ["99"] }'),
    "blank_is_zero": (_names, '["count"]'),
    "fill_down": (_names, '["date"]'),
    "keep": (_table_of(_texts), '{ Fishery = ["Commercial"] }'),
    "drop": (_table_of(_texts), '{ Fishery = ["Recreational"] }'),
    "ignore": (_names, '["Weight"]'),
    "header_row": (_row_number, "3"),
    "encoding": (_encoding, '"cp1252"'),
    "separator": (_separator, '";" or "tab"'),
    "decimal": (_one_of(".", ","), '"." or ","'),
    "short_rows": (_boolean, "true"),
    "add_up": (_boolean, "true"),
    "date_format": (_text, '"%m%d%y", "sas" or "day_of_year"'),
    "widths": (lambda value: [_row_number(width) for width in _names(value)], "[10, 6, 4]"),
    "member": (_text, '"lifts/2024.csv"'),
    "lookup": (_lookups, '[{ sheet = "Trips", on = "TripID" }]'),
    "across": (_across, '{ year = "weight_lb" } or { species = "count", from = "Chinook" }'),
}
