"""Deciding on keyings that are aligned by content: what is asked, what is said, and what can be found again."""

import json

import openpyxl
import pytest

from shadbook.api.folder import open_warehouse
from shadbook.api.state import read_history
from shadbook.archive.originals import read_original
from shadbook.etl.review.side_by_side import side_by_side
from shadbook.etl.review.source_files import SourceFiles

pytestmark = pytest.mark.slow
HEADER = "reel,frame,line,date,river,female_lb,keyer,image\n"


def page(frame, keyer, days, typed=(), total=None, first=1):
    """Day d caught 10 d pounds."""
    pounds = {day: 10 * day for day in days} | dict(typed)
    lines = [f"R,{frame},{line},1953-04-0{day},york,{pounds[day]},{keyer},\n" for line, day in enumerate(days, first)]
    return "".join(lines) + (f"R,{frame},total,,,{total},{keyer},\n" if total else "")


@pytest.fixture(scope="module")
def reel(new_shad, review):
    """Z's file comes before Y's. Frame 1: each skips a line, with a typing error between. Frame 2: each skips one of
    two neighbours. Frame 3: a typing error. Frame 4: Y stops early. Frame 5: they share the page out between them."""
    shad = new_shad()
    shad.write("1.png", b"a frame")
    z = page(1, "Z", [1, 2, 3, 4, 6, 7], total=280).replace("Z,", "Z,1.png", 1) + page(2, "Z", [1, 2, 4])
    z += page(3, "Z", [1, 2], total=30) + page(4, "Z", [1, 2, 3]) + page(5, "Z", [1, 2], {1: 0, 2: 0})
    y = page(1, "Y", [1, 3, 4, 5, 6, 7], {4: 48}, total=280) + page(2, "Y", [1, 3, 4])
    y += page(3, "Y", [1, 2], {2: 70}) + page(4, "Y", [1, 2]) + page(5, "Y", [3, 4], {3: 0, 4: 0}, first=3)
    shad.project.load("microfilm", shad.write("a.csv", HEADER + z), shad.write("b.csv", HEADER + y))
    return review(shad).shad


@pytest.fixture
def book(new_shad, reel, review):
    return review(new_shad(reel))


def pounds(shad, frame):
    query = f"select line, round(female_kg / 0.45359237) from microfilm where frame = {frame} order by line"
    return dict(shad.project.query(query).rows())


def test_two_skips_and_a_typing_error_are_settled_together(book):
    book.decide("line is real", second="line 2: 1953-04-02, 20 lb")
    assert "so decide Y's line 4 too" in book.hand_in().output
    book.decide("use second", first="line 4: 1953-04-05, 50 lb")
    assert "Choose one of: line is real; exclude" in book.hand_in().output
    book.decide("both lines are real", first="line 4: 1953-04-05, 50 lb")
    book.decide("use second", first="48", second="40")
    book.decide("both lines are real", where="reel R frame 2 line 2", column="date")
    assert "page total" not in book.hand_in().output
    assert pounds(book.shad, 1) == {day: 10 * day for day in range(1, 8)}
    assert pounds(book.shad, 2) == {1: 10, 2: 20, 3: 30, 4: 40}
    assert book.shad.column("select agrees from page_totals where frame = 1") == [True, True]


def test_correct_says_what_a_decision_costs(book):
    for column in ("date", "female_lb"):
        book.decide("use first", where="reel R frame 2 line 2", column=column)
    book.decide("use first", first="70")
    said = book.hand_in().output
    assert "a.csv line 10 (1953-04-02, 20) is replaced" in said
    assert "breaks the page total on reel R frame 3: female_lb totals 30, but the lines add up to 80" in said


def test_options_keep_both_lines_and_never_drop_one(book, correct):
    correct(book.shad, "--file", "a.csv", "--rule", "numbering_slip", "--accept", refused="would be lost")
    correct(book.shad, "--where", "frame = 2 and line = 2", "--both-lines-real")
    assert pounds(book.shad, 2) == {1: 10, 2: 20, 3: 30, 4: 40}


def test_the_workbook_names_each_keyer_on_one_side_and_offers_whole_decisions(book):
    assert {(line["first keyer"], line["second keyer"]) for line in book.lines()} == {("Y", "Z")}
    assert "female_lb 70" in book.lines(first="70")[0]["whole row"]
    assert book.lines(rule="page_total") == []
    (drop_down,) = book.book["Problems"].data_validations.dataValidation
    sheet, cells = drop_down.formula1.split("!")
    offered = {cell.value for (cell,) in book.book[sheet.strip("'")][cells]}
    assert {"this value", "this value, accepted", "both lines are real", "exclude second"} <= offered
    link = book.cells(first="48")[0]["image"].hyperlink.target.replace("\\", "/")
    assert link.startswith("review_frames/") and (book.shad.root / link).read_bytes() == b"a frame"


def test_lines_keyed_once_are_listed_until_they_are_checked(book, review):
    assert "frame 4: line 3 by Z, skipped by Y" in book.shad.run("status").output
    assert pounds(book.shad, 5) == dict.fromkeys((1, 2, 3, 4), 0)
    assert len(book.lines("Keyed once")) == 5
    book.decide("line is real", sheet="Keyed once", where="reel R frame 4 line 3")
    assert book.hand_in().exit_code == 0
    assert len(review(book.shad, "next.xlsx").lines("Keyed once")) == 4


def test_a_frame_side_by_side_has_gaps_differences_and_running_sums(reel):
    with open_warehouse(reel.root) as connection:
        files = SourceFiles(read_history(reel.root), lambda stored: read_original(reel.root, stored))
        frame = side_by_side(connection, files, "R", 1)
    sums = [[side and side.running["female_kg"] for side in line.sides] for line in frame.lines]
    assert sums == [[10, 10], [None, 30], [40, 60], [88, 100], [138, None], [198, 160], [268, 230]]
    assert [line.place for line in frame.lines if line.question] == [1, 4]
    assert [(line.place, line.differing) for line in frame.lines if line.differing] == [(3, ["female_kg"])]
    assert [(total["keyer"], total["total"]) for total in frame.totals] == [("Y", 280), ("Z", 280)]


def test_trace_finds_a_line_on_the_film_and_shows_an_estimates_catches(book):
    run = book.shad.run
    (record,) = json.loads(run("trace", "--reel", "R", "--frame", 3, "--line", 2, "--format", "json").stdout)["records"]
    assert [row["catch"]["female_lb"] for row in record["rows"]] == [20, 70]
    assert "lines run from 1 to 2" in run("trace", "--reel", "R", "--frame", 3, "--line", 9).output
    assert run("trace", "--reel", "R").exit_code == 2
    book.shad.load("logbook", "date,river,nets,female_lb\n1984-04-01,york,1,137\n1984-04-02,york,1,149\n")
    book.shad.estimate("auc")
    shown = run("trace", "--method", "auc", "--year", 1984).stdout
    assert all(text in shown for text in ("female_lb", " 137 ", " 149 "))


def test_a_workbook_that_names_no_keyers_has_its_sides_in_file_order(shad):
    """These are the cells that release addf517 wrote for these files."""
    z, y = page(1, "Z", [1]) + page(2, "Z", [2, 3]), page(1, "Y", [1], {1: 70}) + page(2, "Y", [2, 3], first=2)
    shad.project.load("microfilm", shad.write("a.csv", HEADER + z), shad.write("b.csv", HEADER + y))
    slip = "Numbering slip on reel R frame 2: what Z in a.csv has as lines 1 to 2, Y in b.csv has as 2 to 3."
    book = openpyxl.Workbook()
    for row in (
        ("problem", "first", "second", "decision", "value", "reason", "record", "id"),
        ("The keyings differ.", "10", "70", "use first", None, "Read", "microfilm-56f8d727fc6f99", "p6088ee57d37e-3"),
        (slip, "Z", "Y", "use first", None, "Read", "microfilm-05f0adbad5c407", "p755e37652814-3"),
    ):
        book.active.append(row)
    book.save(shad.root / "old.xlsx")
    assert shad.run("correct", shad.root / "old.xlsx", "--by", "Manager").exit_code == 0
    assert [pounds(shad, 1), pounds(shad, 2)] == [{1: 10}, {1: 20, 2: 30}]
