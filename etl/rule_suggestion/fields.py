"""Find a source for each id, date and name that a type needs, and offer those that would take a default."""

import re
from pathlib import PurePosixPath

from ...schemas.aliases import normalise
from ...schemas.declaration import Field
from ...schemas.records.shared_fields import FISH_ID, RIVER
from ..reading.cells.codes import known_spellings, snake_case
from ..reading.cells.dates import DateFormat, read_date
from ..reading.layout.header import Heading
from .draft import Draft, Options
from .sample import Sample, words

_ID_WORDS = {"id", "no", "num", "number", "code", "key", "ref", "reference"}
_RIVER_WORDS = {"river", "stream", "creek", "waterbody", "tributary", "system", "basin", "watershed", "state"}
_SITE_WORDS = {"site", "dam", "project", "station", "location", "facility"}
_OFFICE_DATES = re.compile(r"(?i)modif|updat|creat|enter|edit|export")


def suggest_fields(draft: Draft, sample: Sample) -> None:
    if _suggest_parent(draft, sample):
        sample = sample.remapped(draft.to_read())
    spare = list(sample.spare)
    for field in (sample.record_type[name] for name in sample.mapping.missing):
        if field.numeric and not field.calendar_year and field.name not in sample.record_type.key:
            continue  # a measurement
        heading = _id_column(sample, field, spare) if field.identifies else _by_content(sample, field, spare)
        if heading:
            spare.remove(heading)
            reason = f"Guessed from {'the header' if field.identifies else 'its cells'}."
            draft.state({"map": {field.name: sample.name_of(heading)}}, reason)
        elif field.identifies:
            _make_id(draft, sample, field)
        else:
            _ask_for(draft, sample, field, spare)


def _suggest_parent(draft: Draft, sample: Sample) -> bool:
    """Rows that lack a river or date may take them from the set or tow that a column names. Says whether one does."""
    parent = sample.record_type.parent
    if not parent or not set(parent.inherits) & set(sample.mapping.missing):
        return False
    named = _named_ids(sample.record_type[parent.by], sample.spare)
    if named:
        reason = f"Guessed from the header. Each row takes its {' and '.join(parent.inherits)} from {parent.type}."
        draft.state({"map": {parent.by: sample.name_of(named[0])}}, reason)
    return bool(named)


def _named_ids(field: Field, spare: list[Heading]) -> list[Heading]:
    return [
        heading
        for heading in spare
        if field.identifies in words(heading.label) and _ID_WORDS & set(words(heading.label))
    ]


def offer_defaults(draft: Draft, sample: Sample) -> None:
    """Name each value that every row would be given, and how to give another."""
    for field in sample.record_type.fields:
        default = sample.file.settings.get("project.species") if field.name == "species" else field.default
        is_defaulted = default is not None and not field.required and field.name not in sample.given
        if is_defaulted and not (field.name == "species" and _has_no_fish(sample)):
            question = f"Every row's {field.name} will be {default}, unless you give it:"
            draft.offer(question, *_choices(sample, field, sample.spare))


def _has_no_fish(sample: Sample) -> bool:
    catches = {field.name for field in sample.record_type.fields if field.catch}
    return bool(catches) and not catches & sample.given


def _id_column(sample: Sample, field: Field, spare: list[Heading]) -> Heading | None:
    """The column that is named for it; or else, of the other ids, the one that tells most rows apart."""
    named = _named_ids(field, spare)
    of_a_fish = {FISH_ID.identifies, *FISH_ID.aliases.split()}
    others = [
        heading
        for heading in spare
        if set(words(heading.label)[-1:]) & _ID_WORDS or normalise(heading.label) in ("tripid", "sampleid", "eventid")
        if field.name == FISH_ID.name or not of_a_fish & set(words(heading.label))
        if len(sample.filled(heading)) >= 0.8 * _rows(sample)
    ]
    return max(
        named or others, key=lambda heading: (sample.filled(heading).n_unique(), -len(heading.label)), default=None
    )


def _rows(sample: Sample) -> int:
    return max(len(sample.filled(heading)) for heading in sample.table.header.headings)


def _make_id(draft: Draft, sample: Sample, field: Field) -> None:
    if field.numbered_by_line:
        sheet = "{sheet}-" if draft.sheets else ""
        numbered = f"{snake_case(PurePosixPath(sample.file.name).stem)}-{sheet}{{line}}"
        reason = (
            f"No column is an id, so each line is taken as one {field.identifies}. Do not sort the file afterwards."
        )
        draft.state({"set": {field.name: numbered}}, reason)
        return
    place = sample.record_type.sampling and sample.record_type.sampling.site
    parts = sample.headings_of("date", "river", place or "date") if field.name in sample.record_type.key else []
    if "date" in sample.given and parts and not sample.record_type.parent and sample.record_type.sampling:
        reason = "No column is an id, so one is made of these."
        draft.state({"map": {field.name: [sample.name_of(heading) for heading in parts]}}, reason)
    else:
        draft.lacking.append(field.name)
        question = f"Which column names the {field.identifies}? A list of headers joins several."
        draft.require(question, {"map": {field.name: "HEADER"}}, stand_in=None)


def _by_content(sample: Sample, field: Field, spare: list[Heading]) -> Heading | None:
    fitting = [heading for heading in spare if _looks_like(sample, field, heading)]
    return min(fitting, key=lambda heading: field.stem not in normalise(heading.label), default=None)


def _looks_like(sample: Sample, field: Field, heading: Heading) -> bool:
    """Whether most of a column's texts are plainly values of this field."""
    texts = [text for text in sample.values(heading)[:100] if len(text) < 60]
    if field.data_type == "date" and not _OFFICE_DATES.search(heading.label):
        formats = [DateFormat(order, sample.file.today) for order in ("mdy", "dmy")]
        is_named = "date" in normalise(heading.label)
        good = [
            is_named if re.fullmatch(r"[\d.]+", text) else any(read_date(text, form).value for form in formats)
            for text in texts
        ]
    elif field.calendar_year:
        good = [bool(re.fullmatch(r"(1[89]|20)\d\d", text)) for text in texts]
    elif field.vocabulary:
        known = known_spellings(field.vocabulary, sample.file.settings)
        good = [normalise(text) in known for text in texts]
    else:
        return False
    return sum(good) * 2 > len(good)


def _ask_for(draft: Draft, sample: Sample, field: Field, spare: list[Heading]) -> None:
    choices, stand_in = _choices(sample, field, spare), None
    if field.data_type == "date":
        has_year = "year" in sample.record_type
        choices = [{"map": {field.name: "HEADER"}}, {"set": {"year": "YEAR"} if has_year else {field.name: "DATE"}}]
        stand_in = {"set": {"year": "2000"}} if has_year else None
    elif "map" in choices[0] and choices[0]["map"][field.name] != "HEADER" and field.name in sample.record_type.key:
        stand_in = choices[0]
    elif not field.numeric or field.calendar_year:
        value = next(iter(field.vocabulary.codes)) if field.vocabulary else "2000"
        stand_in = {"set": {field.name: value}}
    draft.lacking.append(field.name)
    draft.require(f"No column gives the {field.name}. Keep one line.", *choices, stand_in=stand_in)


def _choices(sample: Sample, field: Field, spare: list[Heading]) -> list[Options]:
    """Columns that may give a field, and then one value for every row: any that the file's name or sheet suggests."""
    sampling = sample.record_type.sampling
    wanted = _SITE_WORDS if sampling and field.name == sampling.site else set(words(field.stem))
    wanted = _RIVER_WORDS if field.name == RIVER.name else wanted
    columns = [
        heading
        for heading in spare
        if (wanted & set(words(heading.label)) and field.numeric == bool(len(sample.numbers(heading))))
        or (field.vocabulary and _looks_like(sample, field, heading))
    ]
    values = _named_in_title(sample, field) or [field.name.upper()]
    return [
        *({"map": {field.name: sample.name_of(heading)}} for heading in columns[:3]),
        *({"set": {field.name: value}} for value in values),
    ]


def _named_in_title(sample: Sample, field: Field) -> list[str]:
    if not field.vocabulary:
        return []
    known = known_spellings(field.vocabulary, sample.file.settings)
    own = words(f"{PurePosixPath(sample.file.name).stem} {sample.table.grid.sheet or ''}")
    pairs = [one + other for one, other in zip(own, own[1:], strict=False) if one + other in known]
    found = pairs or [word for word in own if word in known and len(word) > 4 - (field.name == "river")]
    return list(dict.fromkeys(known[name] for name in found))
