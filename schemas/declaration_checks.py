"""Refuse a record type's declaration that would be misread or would fail later, and say what to change."""

import re
from collections.abc import Iterator, Sequence

from ..errors import ShadbookError, did_you_mean
from . import vocabularies
from .declaration import DATA_TYPES, Field, RecordType
from .units import UNITS

# Columns that Shadbook puts beside a type's own, in its frames, tables, views and queries.
RESERVED = frozenset(
    """alone batch_row by_cells by_key day decisions duplicate_number family family_place first_file fished illegible
    is_held keyed last_file lead_load_id lead_row load_id loaded_on may_be_negative meant mistyped month nth outcome
    record record_id record_ids row row_hash same signature size source source_file source_id source_line state total
    twin type""".split()  # noqa: SIM905
)
# The only names that carry behaviour: every view, setting and estimate places a record by them.
STANDARD_COLUMNS = {
    "date": ("date", None),
    "year": ("integer", None),
    "river": ("code", vocabularies.RIVER),
    "species": ("code", vocabularies.SPECIES),
}
PAGE_COLUMNS = ("reel", "frame", "line", "keyer", "image")
GAUGE_COLUMNS = ("date", "time", "qualifier", "readings")
_NAME = re.compile(r"[a-z][a-z0-9]*(_[a-z0-9]+)*")


def check_declarations(record_types: Sequence[RecordType]) -> None:
    earlier: dict[str, RecordType] = {}
    for record_type in record_types:
        for problem in _problems(record_type, earlier):
            raise ShadbookError(f"The record type {record_type.name}, in schemas/records/, cannot be used: {problem}")
        earlier[record_type.name] = record_type


def _problems(record_type: RecordType, earlier: dict[str, RecordType]) -> Iterator[str]:
    if record_type.name in earlier or not _NAME.fullmatch(record_type.name):
        yield "it needs a name of its own, in lower snake case."
    for field in record_type.fields:
        if record_type.names.count(field.name) > 1:
            yield f"it has two columns named {field.name}."
        yield from _field_problems(field)
    for name, use in _columns_named(record_type):
        if name not in record_type:
            yield f"{use} needs a column {name}, and it has none.{did_you_mean(name, record_type.names)}"
    parent, sampling = record_type.parent, record_type.sampling
    if parent and not (parent.type in earlier and parent.by in earlier[parent.type]):
        yield f"its parent, {parent.type}, must be declared before it and have the column {parent.by}."
    if record_type.has_catch and not (sampling or parent):
        yield 'it has a catch, so the audit and Darwin Core need to know how: add sampling=Sampling("...", count=...).'
    if sampling and not (sampling.view or sampling.count or sampling.weight):
        yield "its sampling must name the column of the count or the weight, or a view."
    if sampling and sampling.weight and record_type[sampling.weight].unit != "kg":
        yield f"its sampling's weight, {sampling.weight}, must be in kg."
    if record_type.commercial and (fisher := record_type.commercial.fisher) and not record_type[fisher].person:
        yield f"{fisher} is its fisher, so it needs person=True."
    if record_type.transcribed and any(other.transcribed for other in earlier.values()):
        yield "only one type can be transcribed, since the views in warehouse/sql/keying read that one."


def _field_problems(field: Field) -> Iterator[str]:
    if not _NAME.fullmatch(field.name):
        yield f'write the column "{field.name}" in lower snake case.'
    if field.name in RESERVED:
        yield f"Shadbook has a column {field.name} of its own. Choose a fuller name, such as sample_{field.name}."
    if field.data_type not in DATA_TYPES:
        yield f'{field.name} has the type "{field.data_type}", which is not one of {", ".join(DATA_TYPES)}.'
    if field.unit and field.unit not in UNITS:
        yield f'{field.name} has the unit "{field.unit}". Add it to schemas/units.py, or use one of {", ".join(UNITS)}.'
    if field.unit and not (field.name.endswith(f"_{field.unit}") and field.data_type == "number"):
        yield f"{field.name} has a unit, so it must be a number and its name must end in _{field.unit}."
    if (field.data_type == "code") != (field.vocabulary is not None):
        yield f'{field.name} must have both the type "code" and a vocabulary, or neither.'
    if field.name in STANDARD_COLUMNS and (field.data_type, field.vocabulary) != STANDARD_COLUMNS[field.name]:
        yield f"{field.name} is a standard column. Use {field.name.upper()} from shared_fields.py."
    if field.name == "year" and not field.calendar_year:
        yield "year is a standard column. Use YEAR from shared_fields.py."
    if field.person and not field.confidential:
        yield f"{field.name} names a person, so it must be confidential too."


def _columns_named(record_type: RecordType) -> Iterator[tuple[str, str]]:
    """Each column that some part of the declaration relies on, with that part."""
    parent, sampling = record_type.parent, record_type.sampling
    wide, commercial = record_type.wide, record_type.commercial
    uses = {
        "its key": (*record_type.key, record_type.key_when),
        "a rule": [rule.field for rule in record_type.rules],
        "its link to its parent": (parent.by, *parent.inherits) if parent else (),
        "its sampling": ("river", "date", sampling.count, sampling.weight, sampling.site) if sampling else (),
        "its wide layout": (wide.value, *wide.alternatives, wide.age, *(wide.reader or ()), wide.reader_from)
        if wide
        else (),
        "pooling its catch": ("river", "date", "species", commercial.fisher, *commercial.effort, *commercial.parts)
        if commercial and commercial.fisher
        else (),
        "a commercial type": ("river", "species") if commercial else (),
        "a transcribed type": PAGE_COLUMNS if record_type.transcribed else (),
        "a gauge": GAUGE_COLUMNS if record_type.gauge else (),
    }
    return ((name, use) for use, names in uses.items() for name in names if name)
