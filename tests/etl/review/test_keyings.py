"""Two keyings of one reel, with a different thing amiss on each frame."""

import pytest

from shadbook.schemas.records import RECORD_TYPES

HEADER = "reel,frame,line,date,river,female_lb,male_lb,keyer\n"
DAYS = [1, 2, 3, 4, 5]


def page(frame, keyer, lines=DAYS, days=DAYS, typed=(), total=None):
    """Day d caught 10 d pounds of females and d of males, so a whole page has 150 and 15."""
    catch = {day: f"{10 * day},{day}" for day in days} | dict(typed)
    rows = [
        f"R1,{frame},{line},1953-04-0{day},york,{catch[day]},{keyer}\n" for line, day in zip(lines, days, strict=True)
    ]
    return "".join(rows) + (f"R1,{frame},total,,,{total},{keyer}\n" if total else "")


B_PAGES = {
    1: {"lines": DAYS[::-1], "days": DAYS[::-1]},  # the same, in another order
    2: {"typed": {2: "70,2"}, "total": "150,15"},  # a figure misread
    3: {"lines": [1, 2, 4, 5], "days": [1, 2, 4, 5], "total": "150,15"},  # a line skipped
    4: {"lines": [1, 2, 4, 5, 6], "typed": {5: "58,5"}},  # a number skipped, and the last line mistyped
    5: {"lines": [1, 2, 3, 4], "days": [1, 3, 4, 5]},  # a line skipped, and the next ones numbered on
    6: {"lines": [1, 2, 3, 4, 5, 6], "days": [1, 2, 2, 3, 4, 5]},  # a line keyed twice
    7: {"lines": [1, 2, 2, 3, 4]},  # a number used twice
}


@pytest.fixture(scope="module")
def reel(new_shad):
    shad = new_shad()
    a = "".join(page(frame, "A", total="150,15") for frame in B_PAGES)
    a += page(9, "A", [1, 2, 5], [1, 2, 5], typed={5: "illeg.,5"}, total="80,8")
    b = "".join(page(frame, "B", **how) for frame, how in B_PAGES.items())
    shad.project.load("microfilm", shad.write("a.csv", HEADER + a), shad.write("b.csv", HEADER + b))
    return shad


def loaded(shad, frame):
    return shad.column(f"select line from microfilm where frame = {frame} order by line")


def test_keyings_that_agree_in_any_order_are_one_record_with_two_sources(reel):
    assert loaded(reel, 1) == DAYS
    assert reel.column("select count(*) from sources join microfilm using (record_id) where frame = 1") == [10]


def test_a_disagreement_holds_that_line_and_names_the_field(reel):
    assert loaded(reel, 2) == [1, 3, 4, 5]
    held = reel.rows(
        "select field, text from quarantine where rule = 'conflict' and source_line < 12 order by source_file"
    )
    assert held == [{"field": "female_kg", "text": "20"}, {"field": "female_kg", "text": "70"}]


def test_a_skipped_line_is_reported_and_upsets_no_other(reel):
    assert loaded(reel, 3) == DAYS
    assert reel.rows("select line, keyer, skipped_by, loaded from single_keyings where frame = 3") == [
        {"line": 3, "keyer": "A", "skipped_by": "B", "loaded": True}
    ]


def test_slips_are_named_and_their_last_lines_do_not_load(reel):
    slips = reel.project.query("select frame, keying, first_line, last_line, shift from numbering_slips").rows()
    assert slips == [
        (4, "A in a.csv", 3, 5, 1),
        (5, "B in b.csv", 2, 4, 1),
        (6, "A in a.csv", 3, 5, 1),
        (7, "B in b.csv", 2, 4, 1),
    ]
    assert [loaded(reel, frame) for frame in (4, 5, 6, 7)] == [[1, 2], [1], [1, 2], [1]]
    (message,) = reel.column("select distinct message from quarantine where message like '%frame 4%'")
    assert "Numbering slip" in message and "lines 3 to 5" in message and "4 to 6" in message


@pytest.mark.slow
def test_one_round_mends_each_slip_and_the_typing_error_within_it(reel, new_shad, review):
    shad = new_shad(reel)
    book = review(shad)
    for frame, decision in ((4, "use first"), (5, "line is real"), (6, "exclude"), (7, "use first")):
        book.decide(decision, rule="numbering_slip", where=f"reel R1 frame {frame}")
    book.decide("use first", where="reel R1 frame 4 line 5 or 6", first="50", second="58")
    assert book.hand_in().exit_code == 0
    assert [loaded(shad, frame) for frame in (4, 5, 6, 7)] == [DAYS] * 4
    assert shad.column("select count(*) from microfilm where day(date) <> line") == [0]
    assert shad.column("select text from quarantine order by text") == ["20", "70"]


@pytest.mark.slow
def test_accepting_one_keying_sets_the_other_to_it_and_agreement_stays_as_keyed(reel, new_shad, correct):
    shad = new_shad(reel)
    (record,) = shad.column("select distinct record_id from quarantine where text = '70'")
    correct(shad, "--record", record, "--accept", refused="Say which is right")
    correct(shad, "--record", record, "--file", "a.csv", "--accept")
    assert shad.project.query("select source_file, old, new from corrections").rows() == [("b.csv", "70", "20")]
    # Lines keyed twice outside the slips: 5 + 5 + 4 + 2 + 1 + 2 + 2.
    query = "select keyer, compared, agreed, unsettled, corrected from keying_agreement where field = 'female_kg'"
    assert reel.project.query(query).rows() == [("A", 21, 20, 1, 0), ("B", 21, 20, 1, 0)]
    assert shad.project.query(query).rows() == [("A", 21, 20, 0, 0), ("B", 21, 20, 0, 1)]


@pytest.mark.slow
def test_a_renumbering_is_not_applied_again_to_a_file_that_the_keyer_has_mended(new_shad, correct):
    shad = new_shad()
    shad.project.load(
        "microfilm",
        shad.write("a.csv", HEADER + page(1, "A")),
        shad.write("b.csv", HEADER + page(1, "B", lines=[1, 2, 4, 5, 6])),
    )
    correct(shad, "--file", "a.csv", "--rule", "numbering_slip", "--accept")
    assert loaded(shad, 1) == DAYS
    shad.load("microfilm", HEADER + page(1, "B"), "b.csv")
    assert shad.column("select state from corrections") == ["stale"] * 3
    assert loaded(shad, 1) == DAYS


def test_page_totals_check_each_keying_and_are_never_catches(reel):
    differing = reel.project.query("select frame, keyer, total, line_sum, unread from page_totals where not agrees")
    assert differing.rows() == [(2, "B", 150, 200, 0), (9, "A", 80, 30, 1)]
    assert reel.column("select text from flags where rule = 'page_total' order by text") == ["150", "80"]
    assert reel.column("select max(female_kg) from microfilm") == [pytest.approx(50 * 0.45359237)]


@pytest.mark.slow
def test_review_says_which_keying_the_page_total_supports(reel, new_shad, review):
    book = review(new_shad(reel))
    (line,) = book.lines(rule="conflict", where="reel R1 frame 2 line 2")
    assert (line["first"], line["second"]) == ("20", "70")
    assert "The page total agrees with the first" in line["problem"]
    # The total of frame 2 differs only through that line, and is not asked about again.
    assert [line["where"] for line in book.lines(rule="page_total")] == ["reel R1 frame 9 total"]
    book.decide("this value", "50", sheet="Pages", where="reel R1 frame 9 line 5")
    assert book.hand_in().exit_code == 0
    assert book.shad.column("select agrees from page_totals where frame = 9") == [True, True]


@pytest.mark.slow
def test_did_not_fish_against_a_days_fishing_is_one_question_a_line(shad, review):
    a = page(1, "A", typed={1: ",did not fish", 2: "did not fish,", 3: "did not fish,"})
    b = page(1, "B", typed={1: "10,", 2: "20,", 3: ","})
    shad.load("microfilm", HEADER + a + b)
    book = review(shad)
    assert len(book.lines()) == 3
    for line, decision in ((1, "use second"), (2, "use first"), (3, "use second")):
        book.decide(decision, where=f"reel R1 frame 1 line {line}")
    assert book.hand_in().exit_code == 0
    assert shad.column("select fished from microfilm order by line") == [True, False, True, True, True]


def test_gaps_in_frames_and_in_lines(reel):
    assert reel.project.query("from frame_gaps").rows() == [("R1", "frames", None, 8, 8), ("R1", "lines", 9, 3, 4)]


def test_two_keyings_can_be_required_and_a_single_one_vouched_for(reel, new_shad, correct):
    shad = new_shad(reel)
    shad.settings("[project]\nkeyings = 2\n")
    correct(shad, "--where", "frame = 3", "--rule", "too_few_keyings", "--accept")
    assert [loaded(shad, 3), loaded(shad, 9)] == [DAYS, []]


def test_withdrawing_one_keying_frees_the_other(reel, new_shad):
    shad = new_shad(reel)
    (load,) = shad.column("select load_id from loads where source_file = 'b.csv'")
    assert shad.run("withdraw", load, "--reason", "To be keyed again").exit_code == 0
    assert shad.column("select count(*) from microfilm") == [38]


def test_the_views_compare_every_field_that_the_key_rule_does(reel):
    record_type = RECORD_TYPES["microfilm"]
    cells = reel.column("select unnest(cells) from (from store.keyed_lines limit 1)")
    assert {cell.partition("=")[0] for cell in cells} == set(record_type.compared) - set(record_type.key)
