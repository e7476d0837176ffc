"""Suggest the options that a column's cells call for: codes, marks for no value, and the form of dates."""

import re
from datetime import datetime

from ...schemas.aliases import is_day_of_year, normalise
from ...schemas.declaration import Field
from ..reading.cells.codes import known_spellings
from ..reading.cells.dates import DateFormat, order_shown, read_date
from ..reading.layout.header import Heading
from .draft import Draft
from .sample import Sample

_MISSING_CODES = re.compile(r"-9{2,}(\.[09]+)?")
_PACKED_DATES = {"%m%d%y": 6, "%d%m%y": 6, "%y%m%d": 6, "%m%d%Y": 8, "%d%m%Y": 8}  # each with its number of figures


def suggest_for_values(draft: Draft, sample: Sample) -> None:
    for field in sample.record_type.fields:
        for heading in sample.headings_of(field.name)[:1]:
            texts = sample.values(heading)
            if field.data_type == "date" and len(sample.headings_of(field.name)) == 1:
                _suggest_date_form(draft, sample, heading, texts)
            elif field.numeric and "missing" not in draft.options:
                if codes := list(filter(_MISSING_CODES.fullmatch, texts)):
                    draft.offer("If this stands for no value:", {"missing": {field.name: codes}})
            elif field.name not in draft.options.get("recode", {}):
                _ask_about_codes(draft, sample, field, heading)


def lacks_years(sample: Sample) -> bool:
    """Whether the table's rows have no year, in their dates or in a column."""
    if "year" in sample.given or not ("year" in sample.record_type or "date" in sample.record_type):
        return False
    texts = [text for heading in sample.headings_of("date") for text in sample.values(heading)[:100]]
    form = DateFormat("mdy", sample.file.today)
    return sum(bool(order_shown(text) or read_date(text, form).value) for text in texts) * 2 <= len(texts)


def _ask_about_codes(draft: Draft, sample: Sample, field: Field, heading: Heading) -> None:
    vocabulary = field.vocabulary
    if not vocabulary or vocabulary.policy == "free":
        return
    known, is_closed = known_spellings(vocabulary, sample.file.settings), vocabulary.policy == "closed"
    unknown = [text for text in sample.values(heading) if normalise(text) not in known and len(text) < 30]
    codes = sorted(unknown if is_closed else (text for text in unknown if len(text) < 3 or text.isdigit()))[:12]
    if not codes:
        return
    choice = {"recode": {field.name: dict.fromkeys(codes, "CODE")}}
    question = f"What do these mean in {heading.label}? Each is one of {', '.join(vocabulary.codes)}."
    if not is_closed:
        draft.offer(f"{heading.label} has codes, which would load as they are. Write each one's name.", choice)
    elif sample.filled(heading).is_in(codes).sum() * 10 > len(sample.cells):
        draft.require(question, choice, stand_in={"recode": {field.name: dict.fromkeys(codes, _any_code(field))}})
    else:
        draft.offer(question, choice)


def _any_code(field: Field) -> str:
    return list(field.vocabulary.codes)[-1] if field.vocabulary else ""


def _suggest_date_form(draft: Draft, sample: Sample, heading: Heading, texts: list[str]) -> None:
    if {"date_order", "date_format"} & set(draft.options) or not texts or is_day_of_year(heading.label):
        return
    if {"mdy", "dmy"} <= set(map(order_shown, texts)):
        choices = [{"date_order": order} for order in ("mdy", "dmy")]
        draft.require("The dates are in both orders. Which is meant?", *choices, stand_in=choices[0])
    figures = [text.removesuffix(".0") for text in texts]
    if not all(text.isascii() and text.isdigit() for text in figures):
        if lacks_years(sample):
            draft.require("The dates have no year.", {"set": {"year": "YEAR"}}, stand_in={"set": {"year": "2000"}})
        return
    choices = [{"date_format": form} for form in _forms_that_fit(figures, has_year="year" in sample.given)]
    usual = [read_date(text, DateFormat("mdy", sample.file.today)).value for text in figures]
    if choices and all(usual):
        draft.offer(
            f"{figures[0]} is read as {usual[0]}, unless its header says otherwise. If that is wrong:", *choices
        )
    elif len(choices) == 1:
        draft.state(choices[0], f"The only form that fits dates such as {figures[0]}.")
    elif choices:
        draft.require(f"How are dates such as {figures[0]} written?", *choices, stand_in=choices[0])


def _forms_that_fit(figures: list[str], *, has_year: bool) -> list[str]:
    longest = max(map(len, figures))
    if longest <= 3:
        return ["day_of_year"] if has_year and all(1 <= int(text) <= 366 for text in figures) else []
    packed = [
        form
        for form, width in _PACKED_DATES.items()
        if all(width - 1 <= len(text) <= width and _is_date(text.zfill(width), form) for text in figures)
    ]
    # SAS counts days from 1960, so 25,000 is well past any sample taken so far.
    return [*packed, *(["sas"] if longest <= 5 and max(map(int, figures)) < 25_000 else [])]


def _is_date(text: str, form: str) -> bool:
    try:
        return datetime.strptime(text, form).year > 1600
    except ValueError:
        return False
