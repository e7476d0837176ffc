"""The review workbook: writing its questions, and reading back what a person has filled in."""

import io
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ...errors import ShadbookError
from ...hashing import digest
from ...schemas.source_options import SourceOptions
from ..reading.formats.detect import read_grids
from .problem_lines import Line
from .questions import BY_KEYER, ReviewSheets

DECISIONS = {
    "this value": 'The cell should be what you type under "value", in the unit that "column" names unless you type '
    'another, as in 38 kg. To change a different column of the row, name it under "other column".',
    "use suggestion": "The suggestion is right. In a group, each row takes its own.",
    "use first": "Where two rows differ: the first is right, and the other is set to it. In a numbering slip: the "
    "first has the line in the right place, or counts rightly.",
    "use second": "The same, for the second.",
    "use third": "The same, for a third keying, which the problem names.",
    "line is real": "A line that one keyer lacks is on the page. Keep it.",
    "both lines are real": "The two keyings are of different lines, as each keyer skipped one. Keep both, and renumber "
    "the lines below.",
    "change first": 'Where two rows differ because one has the wrong date, say: "this value", for the first row alone.',
    "change second": "The same, for the second.",
    "accept": "It is right as it is: a warning, or an error that you can vouch for, such as a value beyond a limit.",
    "this value, accepted": "This value, although it is beyond a limit or close to a known name.",
    "blank": "The cell should be empty. Empty means missing, never zero.",
    "multiply": 'Multiply the figure by what you type under "value", such as 10 or 0.1.',
    "exclude": "Leave the record out, with all of its rows. The archive keeps them.",
    "exclude first": "Where two rows differ: leave out the first, and keep the other.",
    "exclude second": "The same, for the second.",
    "drop": "For a stale correction: it is no longer wanted where it does not fit.",
}
_ANSWERS = ("decision", "value", "reason", "by", "other column")
_READ = ("id", "record", *_ANSWERS, "problem")
_WIDTHS = {
    **{"state": 7, "where": 19, "column": 11, "first keyer": 8, "first": 15, "second keyer": 8, "second": 15},
    **{"suggestion": 11, "decision": 17, "value": 8, "reason": 16, "problem": 48, "choices": 26, "image": 6},
    **{"by": 10, "other column": 14},
    **{"first from": 36, "second from": 36, "whole row": 60, "rule": 16, "type": 12, "record": 26, "id": 22},
}
_WRAPPED = ("where", "first keyer", "first", "second keyer", "second", "suggestion", "problem", "choices")
_HIDDEN_IF_EMPTY = ("first keyer", "second keyer", "suggestion", "image")
_GUIDE = "How to"
_TALLEST = 61  # points: four lines
_SHEETS = {
    "Groups": "Problems that one decision can settle together. A decision on a single problem, or on a narrower "
    "group, comes before it.",
    "Problems": 'One problem a row. "held" is in quarantine; "warning" is loaded. "first" and "second" are the text '
    'as written, in each keying. "choices" are the decisions that fit.',
    "Pages": "The lines of pages that do not add up to their total, to check against the frame.",
    "Keyed once": "Lines that are loaded on one keyer's word. Those that another keyer skipped come first.",
    "Stale": 'Corrections that no longer fit their file. "first" is the old text and "second" the correction.',
}


@dataclass(frozen=True)
class Answer:
    """A row in which something has been filled in. `where` is its sheet and row, for messages only."""

    where: str
    id: str
    record: str
    decision: str
    value: str
    reason: str
    by: str
    other_column: str
    problem: str = ""

    @property
    def by_keyer(self) -> bool:
        """Whether "first" and "second" go by keyer. In workbooks that name no keyers, they go by file."""
        return self.id.endswith(BY_KEYER)

    @property
    def mark(self) -> str:
        """The ledger keeps this, so that a workbook can be handed in again with more of it filled in."""
        return f"{self.id} {digest(self.decision, self.value, self.other_column)}"


def review_workbook(questions: ReviewSheets, title: str, link: Callable[[str], str | None]) -> bytes:
    """`link` gives the path from the workbook to a copy of an archived image, if there is one."""
    import xlsxwriter

    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        names = [name for name, lines in questions.sheets.items() if lines or name == "Problems"]
        sheets = [book.add_worksheet(name) for name in names]
        choices = _write_guide(book, title, names, questions.unlisted)
        for name, sheet in zip(names, sheets, strict=True):
            _write_sheet(book, sheet, questions.sheets[name], ["drop"] if name == "Stale" else choices, link)
    return file.getvalue()


def _write_sheet(
    book: Any, sheet: Any, lines: list[Line], choices: str | list[str], link: Callable[[str], str | None]
) -> None:
    columns = list(_WIDTHS)
    cell = {"num_format": "@", "valign": "top", "border": 1, "border_color": "#CCCCCC"}
    plain, wrapped = book.add_format(cell), book.add_format(cell | {"text_wrap": True})
    to_fill = book.add_format(cell | {"bg_color": "#FFF8DC", "text_wrap": True})
    linked = book.add_format(cell | {"font_color": "#0563C1", "underline": 1})
    for at, column in enumerate(columns):
        colour = "#8A6D00" if column in _ANSWERS else "#1F3A5F"
        heading = {"bold": True, "font_color": "white", "bg_color": colour, "text_wrap": True, "valign": "top"}
        sheet.write_string(0, at, column, book.add_format(heading))
        hidden = column in _HIDDEN_IF_EMPTY and not any(line.get(column) for line in lines)
        sheet.set_column(at, at, _WIDTHS[column] + 2, None, {"hidden": hidden})
        style = to_fill if column in _ANSWERS else wrapped if column in _WRAPPED else plain
        for number, line in enumerate(lines, start=1):
            text = line.get(column)
            if text is None or (column == "image" and (text := link(str(text))) is None):
                sheet.write_blank(number, at, None, style)
            elif column == "image":
                sheet.write_url(number, at, f"external:{text}", linked, "frame")
            else:
                sheet.write_string(number, at, str(text)[:2000], style)
    # Sorting moves no heights, so every row is as tall as the tallest needs.
    longest = {name: max((str(line.get(name) or "") for line in lines), key=len, default="") for name in _WRAPPED}
    needed = max(_height(text, _WIDTHS[name]) for name, text in longest.items())
    for number in range(1, len(lines) + 1):
        sheet.set_row(number, min(needed, _TALLEST))
    sheet.set_row(0, 31)
    at = columns.index("decision")
    sheet.data_validation(1, at, max(len(lines), 1), at, {"validate": "list", "source": choices})
    sheet.autofilter(0, 0, len(lines), len(columns) - 1)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576", "two_digit_text_year": "A1:XFD1048576"})
    sheet.freeze_panes(1, 3)
    sheet.set_landscape()
    sheet.print_area(0, 0, len(lines), columns.index("by"))
    sheet.repeat_rows(0)
    sheet.fit_to_pages(1, 0)


def _write_guide(book: Any, title: str, sheets: list[str], unlisted: int) -> str:
    """Gives the cells that name the decisions. A drop-down that listed them itself would split one at its comma."""
    guide = book.add_worksheet(_GUIDE)
    bold, wrapped = (
        book.add_format({"bold": True, "valign": "top"}),
        book.add_format({"text_wrap": True, "valign": "top"}),
    )
    steps = (
        "Fill in the yellow cells of the rows that you can decide: a decision and a reason. Leave the others empty. "
        "You may sort, filter and delete rows, but keep each row with its id. Save, and run: shadbook correct FILE"
    )
    more = f"{unlisted:,} problems like those listed are not listed one by one. To list all: shadbook review --all"
    rows = [
        ("Review of", title),
        ("What to do", steps),
        *([("Not listed", more)] if unlisted else []),
        ("", ""),
        *((f"Sheet {name}", _SHEETS[name]) for name in sheets),
        ("", ""),
        *DECISIONS.items(),
    ]
    guide.set_column(0, 0, 22)
    guide.set_column(1, 1, 105)
    for number, (heading, text) in enumerate(rows):
        guide.write_string(number, 0, heading, bold)
        guide.write_string(number, 1, text, wrapped)
        guide.set_row(number, _height(text, 105))
    guide.set_landscape()
    guide.fit_to_pages(1, 0)
    return f"='{_GUIDE}'!$A${len(rows) - len(DECISIONS) + 1}:$A${len(rows) - 1}"  # all but "drop"


def _height(text: str, width: int) -> int:
    return 15 * max(len(textwrap.wrap(text, width)), 1) + 1


def read_answers(data: bytes, name: str) -> list[Answer]:
    """Columns are found by their headings and problems by their ids, so the order of neither matters."""
    try:
        grids = read_grids(data, SourceOptions(), lambda cells: sum(cell in _WIDTHS for cell in cells))
    except ShadbookError as error:
        raise ShadbookError(f"{name}: {error}") from None
    answers, is_review = [], False
    for grid in (grid for grid in grids if not grid.hidden):
        headings: list[str] = []
        for line, *texts in grid.cells.select("line", *grid.columns).iter_rows():
            texts = [(text or "").strip() for text in texts]
            if headings:
                cells = dict(zip(headings, texts, strict=True))
                if any(cells.get(column) for column in ("decision", "value", "reason", "other column")):
                    cells["decision"] = " ".join(cells["decision"].lower().split())
                    where = f"{grid.sheet or name} row {line}"
                    answers.append(Answer(where, *(cells.get(heading, "") for heading in _READ)))
            elif "decision" in (lowered := [text.lower() for text in texts]):
                headings, is_review = lowered, True
                if wrong := [
                    heading for heading in ("id", "decision", "value", "reason") if headings.count(heading) != 1
                ]:
                    raise ShadbookError(f'{name}: the sheet {grid.sheet} must have one column headed "{wrong[0]}".')
    if not is_review:
        raise ShadbookError(f"{name} is not a review workbook. Make one with: shadbook review -o review.xlsx")
    return answers
