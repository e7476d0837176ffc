"""Slips of the kind that people make when they copy records, planted where we can list them."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl
from numpy.random import Generator

from ..schemas.records import RECORD_TYPES
from .microfilm import frame_image
from .sheet import Sheet

KEYER_A, KEYER_B = "york_keyer_a.csv", "york_keyer_b.csv"
_LISTED = ("file", "line", "field", "text", "kind", "expected")


@dataclass(frozen=True)
class Mistake:
    """`typed` gives the wrong text from the row's right text. It is planted in one row of those that meet `where`."""

    sheet: str
    column: str
    kind: str
    typed: str | pl.Expr
    where: pl.Expr | bool = True
    expected: str = "quarantine"


def _like(column: str, pattern: str) -> pl.Expr:
    return pl.col(column).str.contains(pattern)


def _edit(column: str, pattern: str, replacement: str) -> pl.Expr:
    return pl.col(column).str.replace(pattern, replacement)


def _same_as_above(column: str) -> pl.Expr:
    return pl.col(column) == pl.col(column).shift()


_ROE = "female_lb"
_A_CATCH = _like(_ROE, r"^\d\d+$") & (pl.col("line") != "total")
_UNLIKE_DIGITS = _A_CATCH & (pl.col(_ROE).str.slice(0, 1) != pl.col(_ROE).str.slice(1, 1)) & ~_like(_ROE, "^.0")
_MALE = pl.col("sex") == "M"

MISTAKES = (
    Mistake(KEYER_A, _ROE, "letter_for_digit", _edit(_ROE, "0", "O"), _A_CATCH & _like(_ROE, "0")),
    Mistake(KEYER_B, _ROE, "letter_for_digit", _edit(_ROE, "1", "l"), _A_CATCH & _like(_ROE, "1")),
    Mistake(KEYER_A, _ROE, "digits_swapped", _edit(_ROE, r"^(\d)(\d)", "${2}${1}"), _UNLIKE_DIGITS),
    Mistake(KEYER_B, _ROE, "seven_for_one", _edit(_ROE, "1", "7"), _A_CATCH & _like(_ROE, "1")),
    Mistake(KEYER_B, "date", "impossible_date", _edit("date", r"^\d+/\d+", "4/31"), _A_CATCH & _like("date", "^4/")),
    Mistake(KEYER_A, _ROE, "illegible", "illeg.", _A_CATCH, "flag"),
    Mistake(KEYER_A, _ROE, "illegible", "[?]", _A_CATCH, "flag"),
    Mistake(KEYER_A, _ROE, "uncertain", pl.col(_ROE) + "?", _A_CATCH, "flag"),
    Mistake(KEYER_A, _ROE, "uncertain", "[" + pl.col(_ROE) + "]", _A_CATCH, "flag"),
    Mistake(KEYER_A, _ROE, "added_up_wrongly", pl.col(_ROE).cast(pl.Int64, strict=False).add(100).cast(pl.String),
            pl.col("line") == "total", "flag"),
    Mistake("logbooks_james.csv", _ROE, "letter_for_digit", _edit(_ROE, "0", "O"), _like(_ROE, "^.+0")),
    Mistake("logbooks_james.csv", "date", "impossible_date", _edit("date", r"^\d+/\d+", "2/30"), _like("date", "^2/")),
    Mistake("logbooks_james.csv", "nets", "catch_without_effort", "0", pl.col(_ROE) != "0", "flag"),
    Mistake("logbooks_york.csv", "male_lb", "negative_catch", "-" + pl.col("male_lb"), pl.col("male_lb") != "0"),
    Mistake("logbooks_york.csv", _ROE, "spreadsheet_error", "#DIV/0!"),
    Mistake("logbooks_york.csv", "date", "date_repeated", pl.col("date").shift(),
            _same_as_above("fisher") & ~_same_as_above(_ROE)),
    Mistake("logbooks_rappahannock.csv", "river", "misspelt_name", "Rappahanock"),
    Mistake("sets_james.csv", "water_temp_c", "wrong_unit", "58.1", _like("date", "^4/2")),
    Mistake("fish_york.csv", "fork_length_mm", "wrong_unit", pl.col("fork_length_mm").str.head(2)),
    Mistake("fish_york.csv", "stage", "hydrated_male", "hydrated", _MALE),
    Mistake("fish_james.csv", "weight_g", "digit_dropped", pl.col("weight_g").str.head(3),
            _MALE & _like("weight_g", r"^1\d{3}$"), "flag"),
    Mistake("fish_rappahannock.csv", "set_id", "letter_for_digit", _edit("set_id", "-0", "-O")),
    Mistake("fish_susquehanna.csv", "spawn_marks", "marks_exceed_age", pl.col("age"), pl.col("age").is_not_null()),
    Mistake("fish_hickory.csv", "sex", "unknown_code", "femal", pl.col("sex") == "female"),
    Mistake("scale_readings.csv", "age", "key_struck_twice", pl.col("age") + pl.col("age")),
    Mistake("gear_trials.xlsx", "count", "letter_for_digit", _edit("count", "1", "l"), _like("count", "^1.")),
    Mistake("pound_nets_york.csv", "count", "fraction_of_a_fish", pl.col("count") + ".5"),
    Mistake("landings.xlsx", "year", "footnote_mark", pl.col("year") + "*", pl.col("year") == "1977", "flag"),
    Mistake("pushnet_mattaponi.csv", "revolutions", "digit_dropped", pl.col("revolutions").str.head(-1),
            pl.col("count") == "0", "flag"),
    Mistake("pushnet_mattaponi.csv", "count", "fraction_of_a_fish", pl.col("count") + ".5"),
    Mistake("otoliths.csv", "fork_length_mm", "point_dropped", _edit("fork_length_mm", r"\.", ""),
            _like("fork_length_mm", "^[3-9]")),
    Mistake("seine_hauls.csv", "date", "impossible_date", _edit("date", r"^\d+/\d+", "9/31"), _like("date", "^9/")),
    Mistake("seine_tallies.csv", "species", "misspelt_name", "Amercan shad", _like("species", "^American")),
    Mistake("plankton.csv", "eggs", "negative_catch", "-" + pl.col("eggs"), pl.col("eggs") != "0"),
    Mistake("broodstock.xlsx", "nets", "catch_without_effort", "0", pl.col("hydrated_females") != "0", "flag"),
    Mistake("temperatures.csv", "water_temp_f", "point_dropped", _edit("water_temp_f", r"\.", "")),
    Mistake("lift_east.csv", "hours", "point_dropped", _edit("hours", r"\.", "")),
    Mistake("lift_west.csv", "count", "letter_for_digit", _edit("count", "0", "O"), _like("count", "^.+0")),
    Mistake("tags_released.csv", "date", "impossible_date", _edit("date", r"^\d+/\d+", "4/31"), _like("date", "^4/")),
    Mistake("tags_recaptured.csv", "tag_id", "letter_for_digit", _edit("tag_id", "-0", "-O"), _like("tag_id", "-0")),
    Mistake("tags_recaptured.csv", "tag_id", "digits_lost_in_spreadsheet", "9.00228E+14"),
    Mistake("angler_trips.csv", "hours", "minutes_for_hours", "90", pl.col("hours") == "1.5"),
)  # fmt: skip


def plant(rng: Generator, clean: dict[str, Sheet]) -> tuple[dict[str, Sheet], pl.DataFrame]:
    """The sheets with their mistakes, and a list of every row that should be held or flagged because of one."""
    sheets, listed = dict(clean), {}
    texts = {name: sheet.text().with_row_index("row") for name, sheet in clean.items()}
    for mistake in MISTAKES:
        sheet = clean[mistake.sheet]
        taken = [row for name, row in listed if name == sheet.name]
        typed = pl.lit(mistake.typed) if isinstance(mistake.typed, str) else mistake.typed
        free = ~pl.col("row").is_in(taken + [row + 1 for row in taken])
        choices = texts[sheet.name].with_columns(typed=typed).filter(mistake.where, free)
        row, text = choices.select("row", "typed").row(int(rng.integers(choices.height)))

        # What is doubtful on the film itself is doubtful in both keyings.
        on_film = sheet.type == "microfilm" and mistake.expected == "flag"
        for name in (KEYER_A, KEYER_B) if on_film else (sheet.name,):
            sheets[name] = replace(sheets[name], typed={**sheets[name].typed, (row, mistake.column): text})
            listed[name, row] = (mistake.column, text, mistake.kind, mistake.expected)
            if sheet.type == "microfilm" and mistake.column == _ROE and mistake.kind != "uncertain":
                total = row + sheet.rows["line"][row:].to_list().index("total")
                listed.setdefault((name, total), (_ROE, texts[name][total, _ROE], "page_total", "flag"))
        if mistake.expected == "quarantine":
            for name, other, column, kind in _held_with(mistake, row, clean):
                listed.setdefault((name, other), (column, texts[name][other, column], kind, "quarantine"))

    doubtful = [row for (name, row), (*_, expected) in listed.items() if name == KEYER_A and expected == "quarantine"]
    sheets |= {name: _with_images(sheets[name], doubtful) for name in (KEYER_A, KEYER_B)}
    rows = [
        (clean[name].path, clean[name].line(row), _field(clean[name], column), *rest)
        for (name, row), (column, *rest) in listed.items()
    ]
    return sheets, pl.DataFrame(rows, schema=_LISTED, orient="row").sort("file", "line")


def _held_with(mistake: Mistake, row: int, sheets: dict[str, Sheet]) -> Iterator[tuple[str, int, str, str]]:
    """The sound rows that must wait with a bad one: sheet, row, column and why."""
    sheet = sheets[mistake.sheet]
    if sheet.type == "microfilm":
        yield KEYER_B if sheet.name == KEYER_A else KEYER_A, row, mistake.column, "other_keying"
    if mistake.kind == "date_repeated":
        yield sheet.name, row - 1, mistake.column, "same_key"
    for child in sheets.values():
        parent = RECORD_TYPES[child.type].parent
        if parent and parent.type == sheet.type and parent.by in child.rows:
            for other in (child.rows[parent.by] == sheet.rows[row, parent.by]).arg_true():
                yield child.name, other, parent.by, "parent_held"


def _field(sheet: Sheet, column: str) -> str:
    """The field that a column fills, which may be in another unit: female_kg for female_lb."""
    record_type = RECORD_TYPES[sheet.type]
    return (
        column
        if column in record_type
        else next(f.name for f in record_type.fields if f.stem == column.rpartition("_")[0])
    )


def _with_images(keying: Sheet, rows: list[int]) -> Sheet:
    """Name a picture for the frames that hold these rows, so that a reviewer can settle them."""
    image = pl.lit(None, pl.String)
    for reel, frame in keying.rows[rows].select("reel", "frame").iter_rows():
        on_frame = (pl.col("reel") == reel) & (pl.col("frame") == frame)
        image = pl.when(on_frame).then(pl.lit(frame_image(reel, frame))).otherwise(image)
    return replace(keying, rows=keying.rows.with_columns(image=image))
