"""A documented view, and how one is read from a .sql file."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field

_COLUMN_LINE = re.compile(r"@(\w+)(?: \[(.+?)\])?: (.+)")
_START_HERE = "Start here: "


@dataclass(frozen=True)
class Column:
    meaning: str
    unit: str | None = None


@dataclass(frozen=True)
class View:
    """`sql` is a SELECT, or else whole statements that create what they please.

    `left_out` is a query for the reasons that an estimator's view leaves records out; see docs/accounting.md.
    `topic` groups views in the dictionary, and `start_here` says why a newcomer should look at this one first.
    """

    name: str
    sql: str
    grain: str = ""
    meaning: str = ""
    columns: Mapping[str, Column] = field(default_factory=dict)
    left_out: str = ""
    topic: str = "own"
    start_here: str = ""


# These mean the same in every view, so a .sql file need not describe them.
USUAL_COLUMNS = {
    "species": Column("Species"),
    "river": Column("River or river system"),
    "year": Column("Calendar year"),
    "date": Column("Day of fishing or sampling"),
    "type": Column("Record type"),
    "load_id": Column("The load, as listed in loads"),
    "record_id": Column("The record; shadbook trace RECORD_ID shows where it came from"),
    "record_ids": Column("The records behind this row"),
    "source_file": Column("The file that the row came from"),
    "source_line": Column("Line of that file, or row of its sheet, counted from 1"),
}


def parse_view(name: str, sql: str) -> View:
    """The opening comment documents the view: its grain, then prose, then `@column [unit]: meaning` lines.

    A line "-- Start here: WHY" among them recommends the view to a newcomer.
    A line "-- Left out:" ends the view, and what follows it is the query `left_out`.
    """
    sql, _, left_out = sql.partition("\n-- Left out:\n")
    prose: list[str] = []
    columns: dict[str, Column] = {}
    start_here = ""
    for line in sql.splitlines():
        if not line.startswith("--"):
            break
        text = line.removeprefix("--").strip()
        if described := _COLUMN_LINE.fullmatch(text):
            columns[described[1]] = Column(described[3], described[2])
        elif text.startswith(_START_HERE):
            start_here = text.removeprefix(_START_HERE)
        elif text:
            prose.append(text)
    grain = prose[0].rstrip(".") if prose else ""
    return View(name, sql, grain, " ".join(prose[1:]), columns, left_out, start_here=start_here)
