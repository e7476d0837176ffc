"""One frame as a keyer types it, and the ordinary CSV file that it becomes."""

import csv
import io
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from typing import Any

from ....errors import ShadbookError
from ....etl.reading import ParsedFile, read_records
from ....schemas.aliases import option_column
from ....schemas.declaration import Field
from ....schemas.records.adults import MICROFILM
from ....schemas.records.shared_fields import DATE, YEAR
from ....schemas.settings import Settings
from ....schemas.source_options import SourceOptions
from ....warehouse.spreadsheet_text import as_csv_text

DITTO, NEXT_DAY, NOT_FISHED = "*", "+", "/"  # all on the number pad
FILLED_IN = (*MICROFILM.key, "keyer", "image")  # by the desk
Cells = dict[str, str]  # by column, such as female_lb


@dataclass(frozen=True)
class KeyedPage:
    """`page` has what is typed once, under `page_columns`; `lines` and the page's `total` are under `line_columns`."""

    page_columns: list[str] = field(default_factory=lambda: ["year", "river", "fisher", "nets", "net_length_ft"])
    line_columns: list[str] = field(default_factory=lambda: ["date", "female_lb", "male_lb"])
    page: Cells = field(default_factory=dict)
    lines: list[Cells] = field(default_factory=list)
    total: Cells = field(default_factory=dict)
    ruler: dict[str, float] | None = None
    finished: bool = False

    @classmethod
    def from_dict(cls, content: Mapping[str, Any]) -> "KeyedPage":
        try:
            typed = cls(**content)
            columns = [*typed.page_columns, *typed.line_columns]
            names = [field_of(column).name for column in columns]
            cells = [cell for row in (typed.page, typed.total, *typed.lines) for cell in row.items()]
            filled = {column for column, text in cells if text.strip()}
        except (TypeError, AttributeError, KeyError):
            raise ShadbookError("That is not a keyed frame. Reload the page.") from None
        if len(set(names)) < len(names) or set(names) & set(FILLED_IN) or not filled <= set(columns):
            raise ShadbookError(
                "Something is typed in a column that the frame does not have. Choose its columns again."
            )
        return typed

    @property
    def filled_lines(self) -> dict[int, Cells]:
        """By line number. An empty line keeps its number, as it does on the page."""
        return {number: line for number, line in enumerate(self.lines, 1) if any(map(str.strip, line.values()))}

    @property
    def cells(self) -> dict[tuple[object, str], str]:
        """All that is typed, by line and column."""
        rows = {"page": self.page, "total": self.total, **self.filled_lines}
        return {(line, name): text.strip() for line, row in rows.items() for name, text in row.items() if text.strip()}

    @property
    def has_total(self) -> bool:
        return any(map(str.strip, self.total.values()))


def field_of(column: str) -> Field:
    name = option_column(MICROFILM, column, "column").name
    return YEAR if name == YEAR.name else MICROFILM[name]


def read_page(typed: KeyedPage, given: Cells, settings: Settings) -> tuple[bytes, ParsedFile]:
    """The page's file, and how a load will read it. `given` has the reel, frame, keyer and image.

    The day after a date is known only once that date is read, and a bare day below may then fall in another month.
    So the file is read again until its dates stand still, which is nearly always at the second reading.
    """
    dates: dict[int, str] = {}
    while True:
        data = _as_csv(_with_dates(typed, dates), given)
        parsed = read_records(data, "This frame", MICROFILM, SourceOptions(), settings, date.today())
        if dates == (dates := _next_days(typed, parsed)):
            return data, parsed


def _with_dates(typed: KeyedPage, dates: Mapping[int, str]) -> KeyedPage:
    lines = [
        line | {DATE.name: dates[number]} if number in dates else line for number, line in enumerate(typed.lines, 1)
    ]
    return replace(typed, lines=lines)


def _next_days(typed: KeyedPage, parsed: ParsedFile) -> dict[int, str]:
    """The date of each line marked as the next day. A mark with no date above it stays, and is held as unreadable.

    It is a bare day, which follows a correction to the month or year above it. A month's first day is written in full,
    as a bare day would be flagged there.
    """
    read, found, above = dict(parsed.rows.select("line", DATE.name).rows()), {}, None
    for number, line in typed.filled_lines.items():
        text = line.get(DATE.name, "").strip()
        if text == NEXT_DAY and above and above < date.max:
            above += timedelta(days=1)
            found[number] = above.isoformat() if above.day == 1 else str(above.day)
        elif text not in (DITTO, NEXT_DAY):
            above = read.get(number)
    return found


def _as_csv(typed: KeyedPage, given: Cells) -> bytes:
    columns = [*MICROFILM.key, *typed.page_columns, *typed.line_columns, "keyer", "image"]
    rows = [typed.page | _in_words(line) | {"line": str(number)} for number, line in typed.filled_lines.items()]
    rows += [typed.total | {"line": "total"}] if typed.has_total else []
    file = io.StringIO()
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([given.get(name) or as_csv_text(row.get(name, "").strip()) for name in columns] for row in rows)
    return file.getvalue().encode(errors="replace")


def _in_words(line: Cells) -> Cells:
    def written(column: str, text: str) -> str:
        return '"' if text == DITTO else "did not fish" if text == NOT_FISHED and field_of(column).catch else text

    return {column: written(column, text.strip()) for column, text in line.items() if text.strip()}
