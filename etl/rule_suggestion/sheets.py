"""Choose a workbook's sheet, a pattern for several alike, and another sheet to look columns up in."""

import os
import re
from glob import escape

from ...schemas.aliases import normalise
from ...schemas.source_options import sheet_matches
from ..reading.layout.across import value_in_header
from ..reading.layout.header import Heading
from ..reading.layout.table_titles import default_code, named_in
from .draft import Draft
from .sample import Sample, listed, words
from .values import lacks_years

_YEAR = re.compile(r"[12]\d{3}")
_NOT_A_NAME = re.compile(r"(?i)\d|\b(totals?|all|both|combined|summary|data)\b")


def fit(draft: Draft, sample: Sample) -> tuple[int, ...]:
    """How well a sheet suits the record type, once its draft is applied. A greater one is better."""
    record_type, sheet = sample.record_type, sample.table.grid.sheet or ""
    ids = [name for name in record_type.key if record_type[name].identifies]
    # A sheet is often named for what its own id identifies: trip_id in Trips.
    subjects = {*words(record_type.name)[-1:], *(record_type[name].identifies for name in ids)}
    subjects |= {word for name in ids for heading in sample.headings_of(name) for word in words(heading.label)[:1]}
    is_about = any(word in subjects or word.removesuffix("s") in subjects for word in words(sheet))
    is_named = normalise(sheet) == normalise(record_type.name)
    has_rows = bool(len(sample.cells) and sample.mapping.columns())
    return has_rows, -len(draft.lacking), is_named, is_about, len(sample.mapping.columns()), len(sample.cells)


def pattern_for(alike: list[str], every: list[str]) -> str | None:
    """A pattern that matches just these sheets, and will match the next of their kind."""
    start = re.sub(r"\d+$", "", os.path.commonprefix(alike))
    end = re.sub(r"^\d+", "", os.path.commonprefix([name[::-1] for name in alike])[::-1])
    patterns = ["[12]???"] if all(_YEAR.fullmatch(name.strip()) for name in alike) else []
    patterns += [f"{escape(start)}*{escape(end)}"] if len((start + end).strip()) > 1 else []
    fitting = (pattern for pattern in patterns if [name for name in every if sheet_matches(name, pattern)] == alike)
    return next(fitting, None)


def suggest_from_name(draft: Draft, sample: Sample, others: list[Sample]) -> None:
    """A sheet's name may be the year, river, species, dam or lift that its rows leave unsaid."""
    record_type, sheet = sample.record_type, (sample.table.grid.sheet or "").strip()
    if _YEAR.fullmatch(sheet) and lacks_years(sample):
        draft.state({"set": {"year": "{sheet}"}}, "No year was found in the rows, and the sheet is named for one.")
    for field in record_type.fields:
        is_open = field.vocabulary and field.vocabulary.policy != "closed" and field.name not in sample.given
        if is_open and value_in_header(sheet, record_type, field.name, sample.file.settings):
            draft.state({"set": {field.name: "{sheet}"}}, f"No column gives the {field.name}, and the sheet names one.")
            return
    named = {name: code for name, code in named_in([sheet], sample.table).items() if default_code(sample.table, name)}
    for name, code in named.items():
        if code != default_code(sample.table, name):
            draft.state({"set": {name: code}}, f"No column gives the {name}, and the sheet names one.")
    if sheet and not named and not _NOT_A_NAME.search(sheet):
        _suggest_like_other_sheets(draft, sample, others)


def _suggest_like_other_sheets(draft: Draft, sample: Sample, others: list[Sample]) -> None:
    """Beside a sheet named for a dam, one with the same headers is named for a dam too, though we do not know it."""
    alike = [
        other.table.grid.sheet or "" for other in others if other.table.header.labels == sample.table.header.labels
    ]
    for name in sample.record_type.names:
        if default_code(sample.table, name):
            known = [sheet for sheet in alike if value_in_header(sheet, sample.record_type, name, sample.file.settings)]
            if known:
                reason = f"The sheet {known[0]} is named for its {name}, so this one is taken to be. Check it."
                draft.state({"set": {name: "{sheet}"}}, reason)
                return


def suggest_lookup(draft: Draft, sample: Sample, others: list[Sample]) -> bool:
    """Take the fields that a sheet lacks from the one that has a row for each of its ids. Says whether it did."""
    lacking = set(sample.mapping.missing)
    found = []
    for other in others if lacking and "lookup" not in draft.options else ():
        wanted = other.headings_of(*(lacking & other.given)) if lacking & other.given else []
        if wanted and (link := _link(sample, other)):
            found.append((other, wanted, link))
    if not found:
        return False
    other, wanted, link = max(found, key=lambda option: (len(option[1]), len(option[0].cells)))
    columns = [heading.label for heading in wanted]
    lookup = {"sheet": other.table.grid.sheet, "on": link.label, "columns": columns}
    draft.state({"lookup": [lookup]}, f"That sheet has {listed(columns)}, and one row for each {link.label}.")
    return True


def _link(sample: Sample, other: Sample) -> Heading | None:
    """An id that both sheets have, which is unique in the other and is found there for nearly every row."""
    theirs = {normalise(heading.label): heading for heading in other.table.header.headings if heading.label}
    for heading in sample.table.header.headings:
        if (match := theirs.get(normalise(heading.label))) and re.search(
            r"(id|no|number|ref\w*)$", normalise(heading.label)
        ):
            own, keys = sample.filled(heading), other.filled(match)
            if len(own) and keys.is_unique().all() and own.is_in(keys.implode()).sum() >= 0.9 * len(sample.cells):
                return heading
    return None
