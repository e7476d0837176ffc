"""Check the value of each reading option, and put it in the one form that the ledger keeps."""

import codecs
from collections.abc import Callable, Mapping
from datetime import date
from typing import Any

ALL_COLUMNS = "*"
ACROSS_ENDS = ("from", "to")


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


OPTION_PARSERS: dict[str, tuple[Callable[[Any], Any], str]] = {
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
