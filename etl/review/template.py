"""An entry workbook for a record type, written from its declaration.

Its checks warn and never forbid: a keyer must be able to type what the page says, and `load` judges it afterwards.
"""

import io
from datetime import date
from typing import Any

from ...schemas.declaration import Field, RecordType
from ...schemas.settings import Settings
from ...schemas.units import UNITS, conversion
from ..validation.defaults import defaults_of

ROWS = 20_000  # that have drop-downs and limits
US_UNITS = {"kg": "lb", "m": "ft", "cm": "in", "c": "f", "cms": "cfs"}  # fish are measured in mm and g everywhere
_DITTO = "ditto"
_SETTINGS_TABLES = {"river": "rivers", "species": "species"}
_MARKS = (
    ("(nothing)", "Nothing is written. An empty cell is missing, never zero."),
    ("12?", "Probably 12. It loads with a warning."),
    ("illeg.", "Something is written, but cannot be read."),
)
_CATCH_MARKS = (("0", "Fished, and caught none."), ("did not fish", "In a catch column: no effort, and no zero."))
_PAGE_MARKS = (
    ('" or ditto', "The same as the line above, on this frame."),
    ("total", "In the line column, for a total written on the page; give its reel and frame too. It checks the lines."),
)


def template_workbook(record_type: RecordType, settings: Settings, units: str) -> bytes:
    """`units` is metric or us."""
    import xlsxwriter
    from xlsxwriter.utility import xl_col_to_name, xl_range_abs

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        entry, guide, lists = (book.add_worksheet(name) for name in (record_type.name, "How to", "Lists"))
        heading = {"bold": True, "bottom": 1, "num_format": "@"}
        needed = book.add_format(heading | {"font_color": "white", "bg_color": "#1F3A5F"})
        optional = book.add_format(heading | {"bg_color": "#DCE6F1"})
        explained = []
        for at, field in enumerate(record_type.fields):
            unit = US_UNITS.get(field.unit or "", field.unit) if units == "us" else field.unit
            header = f"{field.stem}_{unit}" if unit else field.name
            # Excel would take 4/15/28 for 2028, and 1/2 for a date, so a page's cells are kept as typed.
            as_typed = record_type.transcribed or not (field.numeric or field.data_type == "date")
            style = "@" if as_typed else "yyyy-mm-dd" if field.data_type == "date" else "General"
            width = 30 if field.data_type == "text" else max(len(header) + 3, 8 if field.numeric else 14)
            entry.set_column(at, at, width, book.add_format({"num_format": style}))
            entry.write_string(0, at, header, needed if field.required else optional)
            choices, limits = _choices(record_type, field, settings), _limits(record_type, field, settings, unit)
            allowed = _allowed(field, choices, limits)
            if choices:
                lists.write_column(0, at, choices)
                check = {"validate": "list", "source": f"=Lists!{xl_range_abs(0, at, len(choices) - 1, at)}"}
            else:
                check = _check(field, f"{xl_col_to_name(at)}2", limits, as_typed=as_typed)
            if check:
                advice = f"Expected: {allowed}. If that is what the original says, keep it."
                warning = {"error_type": "warning", "error_title": header, "error_message": advice[-255:]}
                entry.data_validation(1, at, ROWS, at, check | warning)
            meaning = field.meaning + (f" ({UNITS[unit].label})" if unit else "")
            explained.append((header, meaning, _whether_needed(record_type, field, settings), allowed))
        entry.freeze_panes(1, 0)
        entry.ignore_errors({"number_stored_as_text": "A1:XFD1048576", "two_digit_text_year": "A1:XFD1048576"})
        lists.hide()
        _write_guide(book, guide, record_type, explained)
        for sheet in (entry, guide):
            sheet.set_landscape()
            sheet.fit_to_pages(1, 0)
    return file.getvalue()


def _choices(record_type: RecordType, field: Field, settings: Settings) -> list[str]:
    """The project's own names come first."""
    if not field.vocabulary:
        return ["yes", "no"] if field.data_type == "boolean" else []
    table = _SETTINGS_TABLES.get(field.vocabulary.name)
    own = [settings.get("project.species")] if table == "species" else []
    own += settings.named(table) if table else []
    return list(dict.fromkeys([*own, *field.vocabulary.codes, *(['"', _DITTO] if record_type.transcribed else [])]))


def _limits(
    record_type: RecordType, field: Field, settings: Settings, unit: str | None
) -> tuple[float | None, float | None]:
    """For the project's species, in the template's unit. Where nothing is impossible, what is unusual is the limit."""
    if not field.numeric:
        return None, None
    by_species = settings.limits(record_type, field)
    limits = by_species.get(settings.get("project.species"), by_species[None])
    factor, offset = conversion(field.unit, unit) if field.unit and unit else (1.0, 0.0)
    low, high = limits.min, limits.usual_max if limits.max is None else limits.max

    def converted(limit: float | None) -> float | None:
        return None if limit is None else round(limit * factor + offset, 0 if abs(limit * factor) > 100 else 2)

    return converted(low), converted(high)


def _allowed(field: Field, choices: list[str], limits: tuple[float | None, float | None]) -> str:
    if choices:
        names = [name for name in choices if name not in ('"', _DITTO)]
        is_open = field.vocabulary and field.vocabulary.policy != "closed"
        return "a name from the list, or a new one" if is_open else ", ".join(names)
    if field.data_type == "date":
        return "a date, such as 1953-04-15"
    if not field.numeric:
        return "any text"
    bounds = [
        f"{word} {limit:,.10g}" for word, limit in zip(("from", "up to"), limits, strict=True) if limit is not None
    ]
    return " ".join(["a whole number" if field.data_type == "integer" else "a number", *bounds])


def _check(
    field: Field, cell: str, limits: tuple[float | None, float | None], *, as_typed: bool
) -> dict[str, Any] | None:
    """Text that is no number passes without a word: it may be a ditto mark, 12?, illeg. or "did not fish"."""
    if field.data_type == "date" and not as_typed:
        first = (date(1900, 3, 1) - date(1899, 12, 30)).days
        return {"validate": "custom", "value": f"=IF(ISNUMBER({cell}),AND({cell}>={first},{cell}<TODAY()+1),TRUE)"}
    number = f"VALUE({cell})"
    tests = [
        f"{number}{sign}{limit:.10g}" for sign, limit in zip((">=", "<="), limits, strict=True) if limit is not None
    ]
    tests += [f"{number}=INT({number})"] if field.data_type == "integer" else []
    return {"validate": "custom", "value": f"=IFERROR(AND({','.join(tests)}),TRUE)"} if tests else None


def _whether_needed(record_type: RecordType, field: Field, settings: Settings) -> str:
    if field.required:
        return "needed"
    default = defaults_of(record_type, settings).get(field.name)
    return "optional" if default is None else f"optional; {str(default).removesuffix('.0')} if no row says otherwise"


def _write_guide(book: Any, guide: Any, record_type: RecordType, columns: list[tuple[str, str, str, str]]) -> None:
    bold, wrapped = book.add_format({"bold": True}), book.add_format({"text_wrap": True, "valign": "top"})
    marks = [
        *_MARKS,
        *(_CATCH_MARKS if record_type.has_catch else ()),
        *(_PAGE_MARKS if record_type.transcribed else ()),
    ]
    blocks = [
        [(f"Each row of the sheet {record_type.name}: {record_type.grain[0].lower()}{record_type.grain[1:]}.",)],
        [("Column", "Meaning", "Needed?", "Expected"), *columns],
        [("You may type", "Which means"), *marks],
        [(f"Keep the headings. When done: shadbook load {record_type.name} FILE",)],
    ]
    for at, width in enumerate((20, 62, 36, 42)):
        guide.set_column(at, at, width)
    number = 0
    for block in blocks:
        for place, row in enumerate(block):
            for at, text in enumerate(row):
                guide.write_string(number + place, at, text, wrapped if place else bold)
        number += len(block) + 1
