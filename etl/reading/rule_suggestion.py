"""Draft the source rule that would most likely read a file. What only its keeper can know is left as a comment."""

import json
import re
from dataclasses import dataclass, field, replace
from datetime import date
from glob import escape
from pathlib import PureWindowsPath
from typing import Any

import polars as pl

from ...errors import ShadbookError
from ...schemas.aliases import column_for, squash, with_units
from ...schemas.declaration import Field, RecordType, WideLayout
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from .cells.codes import known_spellings
from .cells.dates import Calendar, order_shown, read_date
from .cells.markers import MISSING
from .layout.find_table import Table, tables_in
from .layout.header import Expected, Heading
from .layout.missing_columns import likely_heading

_SAMPLE = 5000
_MISSING_CODES = r"^-9{2,}(\.[09]+)?$"
_READER = re.compile(r"(?i)(?:ager|reader)[ _]?(?:([a-z]+)[ _]?(\d)|(\w+))")
_AGE = re.compile(r"(?i)(?:age|a)?[ _]?(\d\d?)")


@dataclass
class _Draft:
    """`stated` are options that we are sure of, and `open` commented lines for each of the rule's tables."""

    stated: dict[str, Any]
    open: dict[str, list[str]] = field(default_factory=dict)

    def ask(self, table: str, line: str) -> None:
        self.open.setdefault(table, []).append(f"# {line}")


def suggest_rule(
    data: bytes, name: str, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> str | None:
    """[[source]] rules as TOML, or None where no rule would help."""
    try:
        options.check(record_type)
        tables, _ = tables_in(data, Expected(record_type, options))
    except ShadbookError:
        return None
    drafts = [_draft(table, record_type, options, settings, today) for table in tables]
    if len(tables) > 1:
        for draft, table in zip(drafts, tables, strict=True):
            draft.stated["sheet"] = table.grid.sheet
    elif not drafts[0].open and drafts[0].stated == options.to_dict():
        return None
    path = PureWindowsPath(name)  # knows both kinds of slash
    files = path.name if path.root or ".." in path.parts else path.as_posix()
    return "\n".join(_toml({"type": record_type.name, "files": escape(files)}, draft) for draft in drafts)


def _draft(table: Table, record_type: RecordType, options: SourceOptions, settings: Settings, today: date) -> _Draft:
    draft, binding = _Draft(options.to_dict()), table.binding
    below = table.grid.cells.filter(pl.col("line") > max(table.header.lines))

    def values(key: str) -> list[str]:
        texts = below[key].str.strip_chars().drop_nulls().unique(maintain_order=True).head(_SAMPLE)
        return [text for text in texts if not MISSING.fullmatch(text)]

    wide = [] if options.wide else _wide(table, record_type, settings)
    if wide:
        draft.stated["wide"] = wide
    if wide and record_type.wide and record_type.wide.is_count:
        _ask_about_counts(draft, table, record_type.wide.value, wide, below)
    in_wide = {name for part in wide for side in part.values() for name in side}
    spare = [each for each in binding.unused if each.label and not any(each.label in p["map"].values() for p in wide)]
    for heading in binding.unitless:
        _ask_unit(draft, record_type[heading.column.name if heading.column else ""], heading.label)
    for name in binding.missing:
        if name in in_wide or any(each.column and each.column.name == name for each in binding.unitless):
            continue
        by_content = (each for each in spare if _holds(record_type[name], values(each.key), settings, today))
        heading = next(by_content, None) or likely_heading(record_type[name], replace(binding, unused=tuple(spare)))
        spare = [each for each in spare if each != heading]
        _supply(draft, record_type[name], heading)
    for each in record_type.fields:
        for key in binding.columns(each.name)[:1]:
            _ask_about_values(draft, each, values(key), options, settings)
    return draft


def _ask_unit(draft: _Draft, column: Field, label: str) -> None:
    draft.ask("map", f"The unit of {_value(label)} is not stated. Keep the line that is right, or write another unit.")
    for name in with_units(column):
        draft.ask("map", f"{name} = {_value(label)}")


def _supply(draft: _Draft, column: Field, heading: Heading | None) -> None:
    if column.unit:
        _ask_unit(draft, column, heading.label if heading else "HEADER")
    elif heading:
        draft.stated.setdefault("map", {})[column.name] = heading.label
    elif column.numbered_by_line:
        draft.ask("set", "If each line is one fish, number the fish by line, after a word that no other file uses.")
        draft.ask("set", f'{column.name} = "WORD-{{line}}"')
    else:
        draft.ask("map", f'{column.name} = "HEADER"')
        if not column.catch and not column.identifies:
            draft.ask("set", f'{column.name} = "VALUE"  # if it is the same for every row')


def _holds(column: Field, texts: list[str], settings: Settings, today: date) -> bool:
    """Whether most of a column's texts are plainly values of this field."""
    texts = [text for text in texts[:100] if len(text) < 60]
    if column.data_type == "date":
        calendars = [Calendar(order, today) for order in ("mdy", "dmy")]
        good = [not text.isdigit() and any(read_date(text, each).value for each in calendars) for text in texts]
    elif column.vocabulary:
        known = known_spellings(column.vocabulary, settings)
        good = [squash(text) in known for text in texts]
    else:
        return False
    return sum(good) * 2 > len(good)


def _wide(table: Table, record_type: RecordType, settings: Settings) -> list[dict[str, dict[str, str]]]:
    """Entries for the unused headers that are species, sexes, lifts, ages or readers."""
    layout, given = record_type.wide, set(table.binding.parts[0])
    if layout is None or {layout.value, *layout.alternatives} & given:
        return []
    found = {
        heading.label: fixed
        for heading in table.binding.unused
        if (fixed := _values_in_header(heading.label, layout, given, record_type, settings))
    }
    shapes = [sorted(fixed) for fixed in found.values()]
    usual = max(shapes, key=shapes.count, default=None)
    return [{"map": {layout.value: label}, "set": fixed} for label, fixed in found.items() if sorted(fixed) == usual]


def _values_in_header(
    label: str, layout: WideLayout, given: set[str], record_type: RecordType, settings: Settings
) -> dict[str, str]:
    """What a wide column's header says of its cells, such as {"species": "alewife"}. `given` fields have a column."""
    if layout.reader and (reader := _READER.fullmatch(label)) and not column_for(record_type, label):
        return dict(zip(layout.reader, (reader[1] or reader[3], reader[2] or "1"), strict=True))
    if layout.age and layout.age not in given and (age := _AGE.fullmatch(label)):
        return {layout.age: age[1]}
    name = squash(label)
    for column in record_type.fields:
        code = column.vocabulary and known_spellings(column.vocabulary, settings).get(name)
        if code and len(name) > 1 and column.name not in given:
            also_reader = {layout.reader[0]: code} if layout.reader and column.name == layout.reader_from else {}
            return {column.name: code} | also_reader
    return {}


def _ask_about_counts(
    draft: _Draft, table: Table, name: str, wide: list[dict[str, dict[str, str]]], below: pl.DataFrame
) -> None:
    labels = {part["map"].get(name) for part in wide}
    counts = [below[heading.key] for heading in table.header.headings if heading.label in labels]
    if any(each.has_nulls() for each in counts):
        draft.ask("", f'blank_is_zero = ["{name}"]  # if a blank means that none were counted')
    if any(each.str.contains(r"^-\d").any() for each in counts):
        draft.ask("", f'allow_negative = ["{name}"]  # if counts below zero are net passage downstream')


def _ask_about_values(
    draft: _Draft, column: Field, texts: list[str], options: SourceOptions, settings: Settings
) -> None:
    if column.data_type == "date" and not options.date_order and {"mdy", "dmy"} <= set(map(order_shown, texts)):
        draft.ask("", 'date_order = "mdy"  # or "dmy": the file has both')
    if column.numeric and not options.missing:
        for code in (text for text in texts if re.match(_MISSING_CODES, text)):
            draft.ask("missing", f"{column.name} = [{_value(code)}]  # if this stands for no value")
    if column.vocabulary and column.vocabulary.policy == "closed" and column.name not in options.recode:
        known = known_spellings(column.vocabulary, settings)
        if unknown := sorted(text for text in texts if squash(text) not in known and len(text) < 30)[:12]:
            blanks = _value(dict.fromkeys(unknown, "CODE"))
            draft.ask("recode", f"{column.name} = {blanks}  # each one of {', '.join(column.vocabulary.codes)}")


def _toml(opening: dict[str, str], draft: _Draft) -> str:
    stated: dict[str, Any] = opening | draft.stated
    tables = [name for name in stated | draft.open if name and not isinstance(stated.get(name, {}), str | int | list)]
    lines = ["[[source]]", *(f"{name} = {_value(v)}" for name, v in stated.items() if name not in (*tables, "wide"))]
    lines += draft.open.get("", [])
    if "wide" in stated:
        lines += ["wide = [", *(f"    {_value(part)}," for part in stated["wide"]), "]"]
    for table in tables:
        lines += [f"[source.{table}]", *(f"{_key(name)} = {_value(v)}" for name, v in stated.get(table, {}).items())]
        lines += draft.open.get(table, [])
    return "\n".join(lines) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_value(each)}" for name, each in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
