"""Recognise a table with a column for each species, year, age or reader."""

import re

from ...schemas.aliases import header_meaning, with_units
from ...schemas.declaration import Field, RecordType, WideLayout
from ...schemas.relations import child_types
from ..reading.layout.across import value_in_header, values_across
from ..reading.layout.header import Heading
from .draft import Draft
from .sample import Sample, listed

_READER = re.compile(r"(?i)(?:ager|reader)[ _.]?(?:([a-z]+)[ _.]?(\d)|(\w+))|age[ _.]?(\d)")


def suggest_spread(draft: Draft, sample: Sample) -> RecordType | None:
    """Add `across` or `wide` where it fits. Gives the child type that must read the columns, if this type cannot."""
    record_type, layout = sample.record_type, _layout(sample)
    if layout is None or {layout.value, *layout.alternatives} & sample.given or {"wide", "across"} & set(draft.options):
        return None
    if layout.reader:
        _suggest_readers(draft, sample, layout, layout.reader)
        return None
    field, headings = _in_headers(sample, layout)
    if field is None:
        return None
    labels = listed([heading.label for heading in headings])
    children = [child for child in child_types(record_type) if field.name in child and layout.value in child]
    if children and field.name not in record_type.key:
        ignored = {"ignore": [*draft.options.get("ignore", []), *map(sample.name_of, headings)]}
        draft.state(ignored, f"The {children[0].name} rule reads these, from the same file.")
        return children[0]
    if layout.alternatives and any(record_type[name].unit for name in layout.alternatives):
        names = [name for value in (*layout.alternatives, layout.value) for name in with_units(record_type[value])]
        choices = [{"across": {field.name: name}} for name in names]
        draft.require(f"Each of {labels} is a {field.name}. What do their cells hold?", *choices, stand_in=choices[0])
    else:
        value = _value_field(sample, layout, headings)
        draft.state({"across": {field.name: value}}, f"A column for each {field.name}: {labels}.")
    _offer_unknown_names(draft, sample, field, headings)
    if layout.is_count:
        _ask_about_counts(draft, sample, record_type[layout.value], headings)
    return None


def _layout(sample: Sample) -> WideLayout | None:
    """The type's own, or else one for its only column of numbers."""
    record_type = sample.record_type
    numbers = [field.name for field in record_type.fields if field.numeric and field.name not in record_type.key]
    return record_type.wide or (WideLayout(numbers[0], is_count=False) if len(numbers) == 1 else None)


def _in_headers(sample: Sample, layout: WideLayout) -> tuple[Field | None, list[Heading]]:
    """The field of which most unused headers are values, and those columns."""
    record_type, unused = sample.record_type, [heading for heading in sample.mapping.unused if heading.label]
    unused = [heading for heading in unused if len(sample.numbers(heading)) or not len(sample.filled(heading))]
    found = {
        field.name: list(values_across(unused, record_type, field.name, sample.file.settings))
        for field in record_type.fields
        if field.name not in sample.given
        if field.vocabulary or field.name == layout.age or (field.calendar_year and field.required)
    }
    best = max(found, key=lambda name: len(found[name]), default=None)
    return (record_type[best], found[best]) if best and found[best] else (None, [])


def _value_field(sample: Sample, layout: WideLayout, headings: list[Heading]) -> str:
    """Cells with fractions are not counts."""
    has_fractions = any((sample.numbers(heading) % 1 != 0).any() for heading in headings)
    return layout.alternatives[0] if has_fractions and layout.alternatives else layout.value


def _offer_unknown_names(draft: Draft, sample: Sample, field: Field, headings: list[Heading]) -> None:
    if not field.vocabulary or not field.vocabulary.settings_table:
        return
    whole = [
        heading
        for heading in values_across(sample.spare, sample.record_type, field.name, sample.file.settings, take_all=True)
        if len(numbers := sample.numbers(heading))
        and (numbers % 1 == 0).all()
        and not heading.label.lower().endswith("id")
    ]
    if others := [heading.label for heading in whole if heading not in headings]:
        ends = sorted({*whole, *headings}, key=lambda heading: int(heading.key))
        question = f"Only known names are read. If {listed(others)} are {field.name} too, keep both lines."
        draft.offer(question, {"across": {"from": sample.name_of(ends[0]), "to": sample.name_of(ends[-1])}})


def _ask_about_counts(draft: Draft, sample: Sample, field: Field, headings: list[Heading]) -> None:
    lines = max(len(sample.filled(heading)) for heading in sample.table.header.headings)
    if any(len(sample.filled(heading)) < lines for heading in headings):
        choice = {"blank_is_zero": [field.name]}
        question = "Does a blank mean that none were counted? If so, keep this line."
        if field.required:
            draft.require(question, choice, stand_in=choice)
        else:
            draft.offer(question, choice)
    if any((sample.numbers(heading) < 0).any() for heading in headings):
        draft.offer("If counts below zero are net passage downstream:", {"allow_negative": [field.name]})


def _suggest_readers(draft: Draft, sample: Sample, layout: WideLayout, names: tuple[str, str]) -> None:
    found = {}
    for heading in (heading for heading in sample.spare if len(sample.numbers(heading))):
        reader = None if header_meaning(sample.record_type, heading.label) else _READER.fullmatch(heading.label)
        if reader:
            found[heading] = dict(zip(names, (reader[1] or reader[3] or reader[4], reader[2] or "1"), strict=True))
        elif layout.reader_from and layout.reader_from not in sample.given:
            code = value_in_header(heading.label, sample.record_type, layout.reader_from, sample.file.settings)
            found |= {heading: {layout.reader_from: code, names[0]: code}} if code else {}
    shapes = [sorted(fixed) for fixed in found.values()]
    usual = max(shapes, key=shapes.count, default=None)
    entries = [
        {"map": {layout.value: sample.name_of(heading)}, "set": fixed}
        for heading, fixed in found.items()
        if sorted(fixed) == usual
    ]
    if entries:
        draft.state({"wide": entries}, f"A column for each {names[0]}.")
