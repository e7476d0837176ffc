"""Find the columns that may be a type's measurements, and their units."""

from dataclasses import dataclass, replace

import polars as pl

from ...schemas.aliases import BARE_LENGTH_RANK, units_like, with_units
from ...schemas.declaration import Field, Limits, RecordType
from ...schemas.records.shared_fields import COUNT
from ...schemas.relations import child_types
from ...schemas.settings import Settings
from ...schemas.units import UNITS, conversion
from ..reading import ParsedFile
from ..reading.layout.across import value_in_header
from ..reading.layout.header import Heading
from .column_kinds import daily_column, length_kinds, only_rises
from .draft import Draft
from .sample import Sample, as_numbers, blank_as_null, listed, words

# Words that leave a header's meaning as it is: "final age" is the age, but "gonad weight" is not the weight.
_PLAIN_WORDS = {"final", "consensus", "agreed", "best", "std", "standardised", "standardized", "total", "fish"}
_PLAIN_WORDS |= {"x", "n", "no", "num", "number", "of", "in"}


@dataclass(frozen=True)
class _Match:
    """A header's likeness to a field. It is `plain` if its other words change nothing."""

    plain: bool
    unit: str | None


def measurement_fields(record_type: RecordType) -> list[Field]:
    fields = record_type.fields
    return [
        field for field in fields if field.numeric and not field.calendar_year and field.name not in record_type.key
    ]


def unread_measurements(parsed: ParsedFile, record_type: RecordType, settings: Settings) -> str | None:
    """What to say of a file that has numbers in unused columns, and gives no measurement or plainly misses some."""
    fields = measurement_fields(record_type)
    unread = [field for field in fields if field.name not in parsed.origins]
    named = [
        label
        for label in parsed.extra_columns.values()
        if any((match := _match(label, field)) and match.plain for field in unread)
    ]
    if len(unread) < len(fields):
        labels = _holding_numbers(parsed, named)
        return f"has columns that look like measurements and are not read: {', '.join(labels)}." if labels else None
    labels = [label for label in parsed.extra_columns.values() if words(label)[-1:] not in (["id"], ["year"])]
    if child_types(record_type):  # a haul's catch may rightly be in another file
        species = [label for label in labels if value_in_header(label, record_type, "species", settings)]
        labels = named + species if "species" in record_type else named
    if fields and (labels := _holding_numbers(parsed, labels)):
        return f"is valid only because none of its measurements was read. Not used: {', '.join(labels)}."
    return None


def _holding_numbers(parsed: ParsedFile, labels: list[str]) -> list[str]:
    texts = (blank_as_null(pl.col(key)).alias(label) for key, label in parsed.extra_columns.items() if label in labels)
    return [column.name for column in parsed.lines.select(texts) if len(as_numbers(column.drop_nulls()))]


def suggest_measurements(draft: Draft, sample: Sample) -> None:
    """Give a unit to each column that lacks one, and a column to each measurement that lacks one."""
    record_type, unitless = sample.record_type, {}
    for heading in sample.mapping.unitless:
        unitless.setdefault(heading.meaning.name if heading.meaning else "", []).append(heading)
    for name, (heading, *others) in unitless.items():
        if heading.meaning and heading.meaning.rank == BARE_LENGTH_RANK and record_type[name].length_of == "fish":
            _suggest_length(draft, sample, record_type[name], heading)
        else:
            _suggest_unit(draft, sample, record_type[name], heading)
        if others:
            ignored = {"ignore": [*draft.options.get("ignore", []), *map(sample.name_of, others)]}
            draft.state(ignored, f"{heading.label} is taken for {record_type[name].stem}, and these are left out.")
    spare = [heading for heading in sample.spare if not heading.meaning and words(heading.label)[-1:] != ["id"]]
    spare = [heading for heading in spare if len(sample.numbers(heading))]
    for field in measurement_fields(record_type):
        if field.name not in sample.given and field.name not in unitless:
            taken = _suggest_column(draft, sample, field, spare)
            spare = [heading for heading in spare if heading != taken]


def _suggest_length(draft: Draft, sample: Sample, field: Field, heading: Heading) -> None:
    """A header that is just Length is the type's first length, unless another column says which each row has."""
    unit = match.unit if (match := _match(heading.label, field)) else None
    column, kinds = length_kinds(sample)
    known = [kind for kind in dict.fromkeys(kinds.values()) if kind in sample.record_type]
    if column and (len(set(kinds.values())) > 1 or not known):
        _ask_which_length(draft, sample, heading, unit or field.unit, column, kinds)
        return
    field = sample.record_type[known[0]] if known else field
    reason = f"{column.label} says which length it is." if column else "The file does not say which length it is."
    if unit:
        draft.state({"map": {_in_unit(field, unit): sample.name_of(heading)}}, f"{reason} Check it.")
    else:
        _suggest_unit(draft, sample, field, heading, reason)


def _ask_which_length(
    draft: Draft, sample: Sample, heading: Heading, unit: str | None, column: Heading, kinds: dict[str, str]
) -> None:
    name, said = sample.name_of(heading), f"{column.label} says {listed(list(kinds))}"
    fields = [field for field in sample.record_type.fields if field.name in kinds.values()]
    if not fields:
        draft.state({"ignore": [*draft.options.get("ignore", []), name]}, f"{said}, which this type does not hold.")
        return
    choices = [{"map": {_in_unit(field, unit): name}} for field in fields]
    question = f"{said}, and a rule reads one kind of length. Keep one line, or give each kind a column in the file."
    draft.require(question, *choices, stand_in=choices[0])
    texts = ([text for text in kinds if kinds[text] == field.name] for field in fields)
    filters = [{"keep": {sample.name_of(column): kept}} for kept in texts]
    draft.require("Keep the rows with the kind of length that you chose.", *filters, stand_in=filters[0])


def _suggest_column(draft: Draft, sample: Sample, field: Field, spare: list[Heading]) -> Heading | None:
    matches = {heading: match for heading in spare if (match := _match(heading.label, field))}
    plain = [heading for heading, match in matches.items() if match.plain]
    if field.catch and not field.unit:
        for total in (heading for heading in spare if heading in matches or "total" in words(heading.label)):
            if daily := daily_column(sample, total, spare):
                draft.state({"map": {field.name: sample.name_of(daily)}}, f"{total.label} is its running total.")
                return daily
        plain = [heading for heading in plain if not only_rises(sample, heading)]
    if len(plain) == 1:
        heading, unit = plain[0], matches[plain[0]].unit
        others = [other.label for other in matches if other != heading]
        reason = f"Guessed from the header{f', before {listed(others)}' if others else ''}."
        if field.unit and not unit:
            _suggest_unit(draft, sample, field, heading, reason)
        else:
            draft.state({"map": {_in_unit(field, unit): sample.name_of(heading)}}, reason)
        return heading
    stated = {heading: match.unit for heading, match in matches.items() if match.unit}
    is_needed = field.name in sample.mapping.missing
    choices = [
        {"map": {name: sample.name_of(heading)}}
        for heading in list(matches or (spare if is_needed and not field.unit else ()))[:4]
        for name in ([_in_unit(field, stated[heading])] if heading in stated else with_units(field))
    ]
    question = f"Which column is {field.stem}?"
    if is_needed:
        draft.lacking += [] if matches else [field.name]
        choices = choices or [{"map": {name: "HEADER"}} for name in with_units(field)]
        fixed = [] if field.catch else [{"set": {field.name: "VALUE"}}]
        draft.require(
            question, *choices, *fixed, stand_in=choices[0] if matches or (len(spare) == 1 and not field.unit) else None
        )
    elif choices:
        draft.offer(f"{question} None is read as it stands.", *choices)
    return None


def _match(label: str, field: Field) -> _Match | None:
    own = words(label)
    units = units_like(field.unit) if field.unit else {}
    unit = units.get(own[-1]) if len(own) > 1 else None
    own = own[:-1] if unit else own
    stem = words(field.stem)
    if field.length_of == "fish" and own == stem[:1]:  # "fork" and "total"
        return _Match(True, unit)
    if field.name == COUNT.name and own in (["number"], ["total"]):
        return _Match(True, None)
    names = [name for name in map(words, (field.stem, *field.aliases.split())) if set(name) <= set(own)]
    if names:
        return _Match(any(set(own) - set(name) <= _PLAIN_WORDS for name in names), unit)
    is_length = field.length_of and {"length", "len"} & set(own)
    return _Match(False, unit) if is_length or (field.unit and own == [field.stem[0]]) else None


def _in_unit(field: Field, unit: str | None) -> str:
    return f"{field.stem}_{unit}" if unit else field.name


def _suggest_unit(draft: Draft, sample: Sample, field: Field, heading: Heading, reason: str = "") -> None:
    """A unit is written in only where the values are usual in it, and impossible in every other."""
    name, numbers = sample.name_of(heading), sample.numbers(heading)
    ordered = numbers.filter(numbers > 0).sort()
    # The larger values rule out more units, but in a file of young fish they may be a few adults.
    telling = [ordered[int(share * (len(ordered) - 1))] for share in (0.95, 0.5)] if len(ordered) else []
    for value in telling:
        if unit := _only_unit(field, value):
            reason += (
                f" No unit is stated. In any but {UNITS[unit].label}, values such as {value:g} would be impossible."
            )
            draft.state({"map": {_in_unit(field, unit): name}}, f"{reason.strip()} Check it.")
            return
    fitting = _units_within(field, telling[-1], [field.limits], usual=False) if telling and field.limits.max else []
    fitting.sort(key=lambda unit: unit not in _units_within(field, telling[-1], _limits(field), usual=True))
    columns = [_in_unit(field, unit) for unit in fitting] if 1 < len(fitting) <= 4 else with_units(field)
    choices = [{"map": {column: name}} for column in columns]
    seen = f" Its median is {telling[-1]:g}." if telling else ""
    question = f'What is the unit of "{heading.label}"?{seen} Keep one line, or write another unit.'
    draft.require(question, *choices, stand_in=choices[0])


def _limits(field: Field) -> list[Limits]:
    return list(field.species_limits.values()) or [field.limits]


def _only_unit(field: Field, value: float) -> str | None:
    """Small values may be young fish in a file of adults, so being too small alone rules no unit out."""
    not_too_large = _units_within(field, value, [replace(limit, min=None) for limit in _limits(field)], usual=False)
    usual = _units_within(field, value, _limits(field), usual=True)
    return usual[0] if len(not_too_large) == 1 and usual == not_too_large else None


def _units_within(field: Field, value: float, limits: list[Limits], *, usual: bool) -> list[str]:
    """The units in which a value is possible, or usual, by any of these limits."""

    def is_within(stored: float, limit: Limits) -> bool:
        lows, highs = (limit.min, limit.usual_min if usual else None), (limit.max, limit.usual_max if usual else None)
        return all(low is None or stored >= low for low in lows) and all(top is None or stored <= top for top in highs)

    own = field.unit or ""
    factors = {unit: conversion(unit, own) for unit in (own, *units_like(own).values())}
    return [
        unit
        for unit, (factor, offset) in factors.items()
        if any(is_within(value * factor + offset, limit) for limit in limits)
    ]
