"""Draft the source rule that would most likely read a file. What only its owner can know is left as a comment."""

import json
import re
from dataclasses import dataclass, field, replace
from datetime import date
from glob import escape
from pathlib import PureWindowsPath
from typing import Any

import polars as pl

from ...errors import ShadbookError
from ...schemas.aliases import header_meaning, normalise, with_units
from ...schemas.declaration import Field, RecordType, WideLayout
from ...schemas.settings import Settings
from ...schemas.source_options import SourceOptions
from .cells.codes import known_spellings
from .cells.dates import DateFormat, order_shown, read_date
from .cells.markers import MISSING
from .layout.find_table import SourceTable, find_tables
from .layout.header import Heading, KnownHeaders
from .layout.missing_columns import likely_heading

_SAMPLE = 5000
_MISSING_CODES = r"^-9{2,}(\.[09]+)?$"
_READER = re.compile(r"(?i)(?:ager|reader)[ _]?(?:([a-z]+)[ _]?(\d)|(\w+))")
_AGE = re.compile(r"(?i)(?:age|a)?[ _]?(\d\d?)")


@dataclass
class _Draft:
    """`stated` are options that we are sure of, and `questions` commented lines for each of the rule's tables."""

    stated: dict[str, Any]
    questions: dict[str, list[str]] = field(default_factory=dict)

    def ask(self, table: str, line: str) -> None:
        self.questions.setdefault(table, []).append(f"# {line}")


def suggest_rule(
    data: bytes, name: str, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> str | None:
    """[[source]] rules as TOML, or None where no rule would help."""
    try:
        options.check(record_type)
        tables, _ = find_tables(data, KnownHeaders(record_type, options))
    except ShadbookError:
        return None
    drafts = [_draft(table, record_type, options, settings, today) for table in tables]
    if len(tables) > 1:
        for draft, table in zip(drafts, tables, strict=True):
            draft.stated["sheet"] = table.grid.sheet
    elif not drafts[0].questions and drafts[0].stated == options.to_dict():
        return None
    path = PureWindowsPath(name)  # knows both kinds of slash
    files = path.name if path.root or ".." in path.parts else path.as_posix()
    return "\n".join(_toml({"type": record_type.name, "files": escape(files)}, draft) for draft in drafts)


def _draft(
    table: SourceTable, record_type: RecordType, options: SourceOptions, settings: Settings, today: date
) -> _Draft:
    draft, mapping = _Draft(options.to_dict()), table.mapping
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
    spare = [
        heading
        for heading in mapping.unused
        if heading.label and not any(heading.label in p["map"].values() for p in wide)
    ]
    for heading in mapping.unitless:
        _ask_unit(draft, record_type[heading.meaning.name if heading.meaning else ""], heading.label)
    for name in mapping.missing:
        if name in in_wide or any(heading.meaning and heading.meaning.name == name for heading in mapping.unitless):
            continue
        by_content = (other for other in spare if _looks_like(record_type[name], values(other.key), settings, today))
        heading = next(by_content, None) or likely_heading(record_type[name], replace(mapping, unused=tuple(spare)))
        spare = [other for other in spare if other != heading]
        _suggest_source(draft, record_type[name], heading)
    for column in record_type.fields:
        for key in mapping.columns(column.name)[:1]:
            _ask_about_values(draft, column, values(key), options, settings)
    return draft


def _ask_unit(draft: _Draft, column: Field, label: str) -> None:
    draft.ask("map", f"The unit of {_value(label)} is not stated. Keep the line that is right, or write another unit.")
    for name in with_units(column):
        draft.ask("map", f"{name} = {_value(label)}")


def _suggest_source(draft: _Draft, column: Field, heading: Heading | None) -> None:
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


def _looks_like(column: Field, texts: list[str], settings: Settings, today: date) -> bool:
    """Whether most of a column's texts are plainly values of this field."""
    texts = [text for text in texts[:100] if len(text) < 60]
    if column.data_type == "date":
        date_formats = [DateFormat(order, today) for order in ("mdy", "dmy")]
        good = [
            not text.isdigit() and any(read_date(text, date_format).value for date_format in date_formats)
            for text in texts
        ]
    elif column.vocabulary:
        known = known_spellings(column.vocabulary, settings)
        good = [normalise(text) in known for text in texts]
    else:
        return False
    return sum(good) * 2 > len(good)


def _wide(table: SourceTable, record_type: RecordType, settings: Settings) -> list[dict[str, dict[str, str]]]:
    """Entries for the unused headers that are species, sexes, lifts, ages or readers."""
    layout, given = record_type.wide, set(table.mapping.entries[0])
    if layout is None or {layout.value, *layout.alternatives} & given:
        return []
    found = {
        heading.label: fixed
        for heading in table.mapping.unused
        if (fixed := _values_in_header(heading.label, layout, given, record_type, settings))
    }
    shapes = [sorted(fixed) for fixed in found.values()]
    usual = max(shapes, key=shapes.count, default=None)
    return [{"map": {layout.value: label}, "set": fixed} for label, fixed in found.items() if sorted(fixed) == usual]


def _values_in_header(
    label: str, layout: WideLayout, given: set[str], record_type: RecordType, settings: Settings
) -> dict[str, str]:
    """What a wide column's header says of its cells, such as {"species": "alewife"}. `given` fields have a column."""
    if layout.reader and (reader := _READER.fullmatch(label)) and not header_meaning(record_type, label):
        return dict(zip(layout.reader, (reader[1] or reader[3], reader[2] or "1"), strict=True))
    if layout.age and layout.age not in given and (age := _AGE.fullmatch(label)):
        return {layout.age: age[1]}
    name = normalise(label)
    for column in record_type.fields:
        code = column.vocabulary and known_spellings(column.vocabulary, settings).get(name)
        if code and len(name) > 1 and column.name not in given:
            also_reader = {layout.reader[0]: code} if layout.reader and column.name == layout.reader_from else {}
            return {column.name: code} | also_reader
    return {}


def _ask_about_counts(
    draft: _Draft, table: SourceTable, name: str, wide: list[dict[str, dict[str, str]]], below: pl.DataFrame
) -> None:
    labels = {part["map"].get(name) for part in wide}
    counts = [below[heading.key] for heading in table.header.headings if heading.label in labels]
    if any(column.has_nulls() for column in counts):
        draft.ask("", f'blank_is_zero = ["{name}"]  # if a blank means that none were counted')
    if any(column.str.contains(r"^-\d").any() for column in counts):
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
        if unknown := sorted(text for text in texts if normalise(text) not in known and len(text) < 30)[:12]:
            blanks = _value(dict.fromkeys(unknown, "CODE"))
            draft.ask("recode", f"{column.name} = {blanks}  # each one of {', '.join(column.vocabulary.codes)}")


def _toml(opening: dict[str, str], draft: _Draft) -> str:
    stated: dict[str, Any] = opening | draft.stated
    tables = [
        name for name in stated | draft.questions if name and not isinstance(stated.get(name, {}), str | int | list)
    ]
    lines = ["[[source]]", *(f"{name} = {_value(v)}" for name, v in stated.items() if name not in (*tables, "wide"))]
    lines += draft.questions.get("", [])
    if "wide" in stated:
        lines += ["wide = [", *(f"    {_value(part)}," for part in stated["wide"]), "]"]
    for table in tables:
        lines += [f"[source.{table}]", *(f"{_key(name)} = {_value(v)}" for name, v in stated.get(table, {}).items())]
        lines += draft.questions.get(table, [])
    return "\n".join(lines) + "\n"


def _key(name: str) -> str:
    return name if re.fullmatch(r"[A-Za-z0-9_-]+", name) else _value(name)


def _value(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{_key(name)} = {_value(item)}" for name, item in value.items()) + " }"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
