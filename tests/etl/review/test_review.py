"""The review workbook, out and back."""

import pytest

LB = 0.45359237
HEADER = "date,river,fisher,hours,female_lb,note\n"
LINES = [
    "1984-04-01,york,Fisher 01,12,1O5,\n",
    *(f"1984-04-0{day},york,Fisher 01,maximum,{day}0,\n" for day in (2, 3, 4)),
    "1984-04-05,york,Fisher 01,12,50,\n",
    "1984-04-05,york,Fisher 01,12,55,\n",
    "1984-04-06,york,Fisher 01,12,=1+1,\n",
    *(f"1984-04-07,york,Fisher {number},12,,\n" for number in range(100, 160)),
]


@pytest.fixture(scope="module")
def logbook(new_shad):
    shad = new_shad()
    shad.load("logbook", HEADER + "".join(LINES), "log.csv")
    return shad


@pytest.fixture(scope="module")
def reviewed(logbook, review):
    return review(logbook).shad


@pytest.fixture
def book(new_shad, reviewed, review):
    return review(new_shad(reviewed))


def column(book, name):
    return book.shad.column(f"select {name} from logbook where day(date) < 7 order by date")


@pytest.mark.slow
def test_a_repeated_warning_is_one_group_and_a_few_examples(book, review):
    assert len(book.lines(rule="no_catch")) == 3
    assert [line["where"] for line in book.lines("Groups")] == ["3 rows of log.csv", "60 rows of log.csv"]
    assert len(review(book.shad, "all.xlsx", "--all").lines(rule="no_catch")) == 60
    book.decide("accept", sheet="Groups", rule="no_catch")
    assert book.hand_in().exit_code == 0
    assert book.shad.column("select accepted from flags") == [True] * 60


def test_text_that_looks_like_a_formula_stays_text(book):
    (row,) = book.cells(first="=1+1")
    assert row["first"].data_type == "s"


def test_a_single_decision_comes_before_its_groups(book):
    book.decide("this value", 24, sheet="Groups", first="maximum")
    book.decide("blank", where="log.csv line 4")
    book.decide("use suggestion", first="1O5")
    book.decide("exclude first", rule="conflict")
    assert book.hand_in().exit_code == 0
    assert column(book, "hours") == [12, 24, None, 24, 12]
    assert column(book, "female_kg") == pytest.approx([pounds * LB for pounds in (105, 20, 30, 40, 55)])


@pytest.mark.slow
def test_one_of_two_rows_with_one_key_can_be_given_another(book):
    book.decide("this value", "1984-04-06", other="date", rule="conflict")
    assert "in both rows" in book.hand_in().output
    book.decide("change second", "1984-04-04", other="date", rule="conflict")
    book.decide("exclude", sheet="Groups", first="maximum")
    assert book.hand_in().exit_code == 0
    assert column(book, "female_kg") == pytest.approx([55 * LB, 50 * LB])


@pytest.mark.slow
def test_a_workbook_can_be_handed_in_again_with_more_filled_in(book):
    book.decide("this value", "6", where="log.csv line 3")
    assert book.hand_in().exit_code == 0
    book.decide("this value", "24", sheet="Groups", first="maximum")
    result = book.hand_in()
    assert "recorded earlier" in result.output
    assert column(book, "hours") == [6, 24, 24]
    book.decide("this value", "7", where="log.csv line 3")
    assert "decided otherwise, by c3" in book.hand_in().output


def test_half_filled_rows_are_all_named_and_nothing_is_recorded_or_overwritten(book):
    book.decide("use suggestion", first="1O5")
    book.decide("this value", "24", reason=None, where="log.csv line 3")
    book.decide(None, "24", where="log.csv line 4")
    book.decide("this value", where="log.csv line 5")
    book.decide("accept", rule="conflict")
    book.decide("exclude", "2", first="=1+1")
    saved, result = book.path.read_bytes(), book.hand_in()
    assert result.exit_code == 1
    for number, fault in enumerate(("no reason", "no decision", "needs a value", "say which", "takes no value"), 3):
        assert any(f"Problems row {number}:" in line and fault in line for line in result.output.splitlines())
    assert book.shad.rows("from corrections") == []
    assert "not recorded yet" in book.shad.run("review", "-o", book.path).output
    assert book.path.read_bytes() == saved


def test_one_value_that_breaks_a_rule_refuses_them_all(book):
    book.decide("use suggestion", first="1O5")
    book.decide("this value", "900", where="log.csv line 3")
    result = book.hand_in()
    assert result.exit_code == 1
    assert 'Problems row 3: log.csv line 3 would be in error: hours "900" is above' in result.output
    assert book.shad.rows("from corrections") == []


@pytest.mark.slow
def test_an_outdated_decision_is_refused_and_one_whose_row_only_moved_is_not(book):
    book.decide("use suggestion", first="1O5")
    book.decide("this value", "60", first="=1+1")
    book.shad.load("logbook", HEADER + "".join(reversed(LINES)).replace("=1+1", "6l"), "log.csv")
    result = book.hand_in()
    assert result.exit_code == 1
    assert "Problems row 7: that problem has been settled, or its file has changed" in result.output
    assert book.hand_in("--skip-outdated").exit_code == 0
    assert column(book, "female_kg") == [pytest.approx(105 * LB)]


def test_a_group_does_not_reach_rows_loaded_since(book):
    book.decide("this value", "24", sheet="Groups", first="maximum")
    book.shad.load("logbook", HEADER + "1985-04-02,york,Fisher 02,maximum,5,\n")
    assert "out of date" in book.hand_in().output


def test_an_id_that_was_sorted_away_from_its_row_is_noticed(book):
    (one,), (other,) = book.cells(first="1O5"), book.cells(first="=1+1")
    one["id"].value, other["id"].value = other["id"].value, one["id"].value
    book.decide("this value", "105", first="1O5")
    assert "belongs to another row" in book.hand_in().output


def test_other_files_are_neither_taken_for_a_review_nor_overwritten(logbook):
    assert "not a review workbook" in logbook.run("correct", logbook.root / "log.csv").output
    path = logbook.write("mine.xlsx", b"not ours")
    assert logbook.run("review", "-o", path).exit_code == logbook.run("template", "fish", "-o", path).exit_code == 1
    assert path.read_bytes() == b"not ours"


def test_decisions_on_a_hidden_sheet_are_not_applied(book):
    book.decide("this value", "24", sheet="Groups", first="maximum")
    book.book["Groups"].sheet_state, book.book.active = "hidden", 1
    book.book.save(book.path)
    assert "No decision is filled in" in book.hand_in().output
