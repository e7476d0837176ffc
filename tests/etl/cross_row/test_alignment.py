"""What is asked about two keyings of a page, and the numbers that follow."""

import pytest

from shadbook.etl.cross_row.alignment import Columns, TypedRow, align
from shadbook.etl.cross_row.slips import find_slips, line_numbers

COLUMNS = Columns(["day", "fisher"], ["catch"], [])


def keying(days, numbers=None, fisher="F", zeros=False):
    return [
        TypedRow(("load", row), number, {"day": day, "fisher": fisher, "catch": 0 if zeros else 10 * int(day)})
        for row, (number, day) in enumerate(zip(numbers or range(1, len(days) + 1), days, strict=True))
    ]


def asked(*keyings):
    page = align(keyings, COLUMNS)
    return [(kind, page.slots[place][0].cells["day"]) for place, kind in find_slips(page).questions.items()]


@pytest.mark.parametrize("zeros", [False, True])
@pytest.mark.parametrize(
    ("days", "numbers", "questions"),
    [
        ("2345", None, [("unmatched", "1")]),
        ("1234", None, []),
        ("15", None, [("unmatched", day) for day in "234"]),
        ("123455", None, [("unmatched", "5")]),
        ("1245", [1, 2, 4, 5], []),
        ("12345", [1, 2, 4, 5, 6], [("numbering", "3")]),
        ("12345", [1, 2, 8, 4, 5], [("moved", "3")]),
        ("6789", [6, 7, 8, 9], []),
    ],
)
def test_only_what_is_in_doubt_is_asked(days, numbers, questions, zeros):
    assert asked(keying("12345", zeros=zeros), keying(days, numbers, zeros=zeros)) == questions


def test_a_misread_heading_does_not_hide_a_skipped_line():
    assert asked(keying("12345"), keying("1245", fisher="G")) == [("unmatched", "3")]


def test_runs_of_lines_that_each_keyer_skipped_are_put_in_date_order():
    page = align([keying("1456"), keying("1236")], COLUMNS)
    numbers = line_numbers(page, dropped=(), split=(1, 2), counted_by={})
    assert {line.cells["day"]: number for line, number in numbers.items()} == {day: int(day) for day in "123456"}
