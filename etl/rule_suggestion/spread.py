"""Recognise a table with a column for each species, year, age or reader."""

import re

import polars as pl

from ...schemas.aliases import header_meaning, with_units
from ...schemas.declaration import Field, RecordType, WideLayout
from ...schemas.relations import child_types
from ..reading.layout.across import value_in_header, values_across
from ..reading.layout.header import Heading
from ..reading.layout.table_titles import sheet_titles
from .draft import Draft
from .sample import Sample, as_numbers, listed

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
        _suggest_values(draft, sample, layout, field, headings)
    _offer_open_groups(draft, sample, field, headings)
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
    unused = [
        heading
        for heading in unused
        if len(as_numbers(texts := sample.filled(heading).str.strip_suffix("%"))) or not len(texts)
    ]
    found = {
        field.name: list(values_across(unused, record_type, field.name, sample.file.settings))
        for field in record_type.fields
        if field.name not in sample.given
        if field.vocabulary or field.name == layout.age or (field.calendar_year and field.required)
    }
    best = max(found, key=lambda name: len(found[name]), default=None)
    return (record_type[best], found[best]) if best and found[best] else (None, [])


def _suggest_values(draft: Draft, sample: Sample, layout: WideLayout, field: Field, headings: list[Heading]) -> None:
    """The cells are the layout's usual value, unless they look like its percentages."""
    said = f"A column for each {field.name}: {listed([heading.label for heading in headings])}."
    choices = [{"across": {field.name: name}} for name in (layout.value, *layout.alternatives)]
    sums = sample.cells.select(
        pl.sum_horizontal(pl.col(heading.key).cast(pl.Float64, strict=False) for heading in headings)
    ).to_series()
    is_hundred = (sums.filter(sums > 0) - 100).abs() <= len(headings) / 2  # each cell may have been rounded
    are_hundreds = is_hundred.sum() * 2 > len(is_hundred)
    if not layout.alternatives:
        draft.state(choices[0], said)
    elif any((sample.numbers(heading) % 1 != 0).any() for heading in headings):
        draft.state(choices[1], f"{said} Cells with fractions are not counts.")
    elif any(sample.filled(heading).str.ends_with("%").any() for heading in headings):
        draft.state(choices[1], said)
    elif (is_titled := _says_percent(sample)) and are_hundreds:
        draft.state(choices[1], f"{said} The file speaks of percentages, and its rows add up to 100.")
    elif is_titled or are_hundreds:
        sign = "The file speaks of percentages" if is_titled else "The rows add up to about 100"
        draft.require(f"{said} {sign}. What do their cells hold?", *choices[::-1], stand_in=choices[1])
    else:
        draft.state(choices[0], said)


def _says_percent(sample: Sample) -> bool:
    grid = sample.table.grid
    above = grid.cells.filter(pl.col("line") < min(sample.table.header.lines)).select(grid.as_text()).to_series()
    return any(re.search(r"(?i)per ?cent|%|\bpct\b", title) for title in (*sheet_titles(sample.table), *above))


def _offer_open_groups(draft: Draft, sample: Sample, field: Field, headings: list[Heading]) -> None:
    values = values_across(headings, sample.record_type, field.name, sample.file.settings).values()
    if groups := {value: value.removesuffix("+") for value in values if value.endswith("+")}:
        question = (
            f"{listed(list(groups))} is not one {field.name}, so its rows are held. To count them all as the least:"
        )
        draft.offer(question, {"recode": {field.name: groups}})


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
