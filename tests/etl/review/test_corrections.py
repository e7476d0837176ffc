"""Decisions given on the command line, and what becomes of them."""

import json

import pytest

LB = 0.45359237
HEADER = "date,river,fisher,hours,female_lb,male_lb\n"
LINES = [
    "1984-04-01,york,Fisher 01,12,1O5,1\n",
    "1984-04-02,york,Fisher 01,maximum,20,2\n",
    "1984-04-03,york,Fisher 01,Maximum ,30,3\n",
    "1984-04-04,york,Fisher 01,400,40,4\n",
    "1984-04-05,york,Fisher 01,12,-5,5\n",
    "1984-04-06,york,Fisher 01,12,60,6\n",
    "1984-04-06,york,Fisher 01,12,70,7\n",
    "1984-04-08,york,Fisher 01,12,did not fish,-\n",
    "1984-04-09,Yorks,Fisher 01,12,90,9\n",
    "1984-04-10,york,Fisher 01,12,1O0\n",
    "1984-04-11,york,Fisher 01,12,110,11\n",
]


@pytest.fixture(scope="module")
def logbook(new_shad):
    shad = new_shad()
    shad.load("logbook", HEADER + "".join(LINES), "log.csv")
    return shad


@pytest.fixture
def shad(new_shad, logbook):
    return new_shad(logbook)


def day(shad, number, column="female_kg"):
    return shad.column(f"select {column} from logbook where day(date) = {number}")


def id_of(shad, line):
    return shad.column(f"select distinct record_id from quarantine where source_line = {line}")[0]


@pytest.mark.slow
def test_a_value_is_in_the_files_unit_unless_another_is_named(shad, correct):
    correct(shad, "--record", id_of(shad, 2), "--field", "female", "--value", "105")
    output = correct(shad, "--line", 6, "--field", "female_kg", "--value", "50")
    assert 'female_lb "-5" -> "50 kg", stored as 50 kg' in output
    assert shad.column("select female_kg from logbook where day(date) < 6 order by date") == pytest.approx(
        [105 * LB, 50]
    )
    kept = shad.project.query("select old, new, author, reason from corrections").rows()
    assert kept == [("1O5", "105", "Manager", "Checked"), ("-5", "50 kg", "Manager", "Checked")]


@pytest.mark.parametrize(
    ("options", "refused"),
    [
        (("--line", 2, "--field", "female", "--value", "lots"), "is not a number"),
        (("--line", 2, "--field", "female", "--value", "1,050"), "decimal comma"),
        (("--line", 2, "--field", "female", "--value", "-3", "--accept"), "is negative"),
        (("--line", 2, "--field", "catch", "--value", "50"), "name the unit"),
        (("--line", 3, "--field", "hours", "--value", "500"), "above the most possible"),
        (("--line", 12, "--field", "date", "--value", "1984-04-06"), "which has the same"),
        (("--line", 9, "--field", "male", "--value", "5"), "no fishing"),
        (("--line", 2, "--accept"), "cannot be accepted"),
        (("--line", 6, "--accept"), "cannot be accepted"),
        (("--line", 11, "--accept"), "Correct that cell first"),
        (("--line", 12, "--accept"), "no open problem"),
        (("--where", "true); drop table store.problems; select (1", "--exclude"), "one condition"),
        (("--where", "weight > 3", "--exclude"), "--where cannot be used"),
        (("--record", "logbook-00000000000000", "--exclude"), "No row"),
        (("--revert", "c99"), "is not a correction"),
    ],
)
@pytest.mark.slow
def test_a_bad_decision_is_refused_and_changes_nothing(logbook, correct, options, refused):
    correct(logbook, *options, refused=refused)


@pytest.mark.slow
def test_errors_that_a_person_can_vouch_for_are_accepted_for_that_value_alone(shad, correct):
    correct(shad, "--line", 5, "--line", 10, "--accept")
    correct(shad, "--line", 3, "--field", "hours", "--value", "500", "--accept")
    assert day(shad, 4, "hours") + day(shad, 2, "hours") + day(shad, 9, "river") == [400, 500, "yorks"]
    assert shad.column("select accepted from flags") == [True] * 3
    correct(shad, "--line", 5, "--field", "hours", "--value", "4000", refused="above the most possible")


@pytest.mark.slow
def test_one_decision_covers_many_rows_and_can_be_tried_and_reverted(shad, correct):
    options = ("--field", "hours", "--match", "maximum", "--value", "24")
    assert "Rows in quarantine: 7 (were 9)" in correct(shad, *options, "--dry-run")
    assert shad.rows("from corrections") == []
    correct(shad, *options)
    assert day(shad, 2, "hours") + day(shad, 3, "hours") == [24, 24]
    (name,) = shad.column("select distinct correction_id from corrections")
    correct(shad, "--revert", name)
    assert day(shad, 2) == []
    assert shad.column("select state from corrections") == ["reverted"] * 2


@pytest.mark.slow
def test_a_cell_can_be_blanked_and_not_fished_undone(shad, correct):
    correct(shad, "--line", 3, "--field", "hours", "--blank")
    correct(shad, "--line", 9, "--field", "female", "--value", "0")
    assert day(shad, 2, "hours") + day(shad, 8, "fished") + day(shad, 8) == [None, True, 0]


@pytest.mark.slow
def test_one_row_of_a_conflict_is_picked_and_its_old_id_still_serves(shad, correct):
    old = id_of(shad, 7)
    options = ("--record", old, "--field", "date", "--value", "4/7/84")
    correct(shad, *options, refused="Pick one")
    correct(shad, *options, "--line", 8)
    correct(shad, "--record", old, "--line", 8, "--field", "male", "--multiply", "10")
    assert day(shad, 6, "male_kg") + day(shad, 7, "male_kg") == pytest.approx([6 * LB, 70 * LB])
    correct(shad, "--record", old, "--field", "date", "--value", "1984-03-31")
    trails = json.loads(shad.run("trace", old, "--format", "json").stdout)["records"]
    assert [trail["values"]["date"] for trail in trails] == ["1984-03-31", "1984-04-07"]


@pytest.mark.slow
def test_corrections_follow_moved_rows_and_go_stale_when_the_cell_changes(shad, correct, review):
    correct(shad, "--field", "hours", "--match", "maximum", "--value", "24")
    correct(shad, "--line", 8, "--exclude")
    shad.load("logbook", HEADER + "".join(reversed(LINES)).replace("Maximum ", "18"), "log.csv")
    assert day(shad, 2, "hours") + day(shad, 3, "hours") + day(shad, 6) == pytest.approx([24, 18, 60 * LB])
    assert shad.column("select state from corrections") == ["applied", "stale", "applied"]

    book = review(shad)
    book.decide("drop", sheet="Stale")
    assert book.hand_in().exit_code == 0
    assert "stale" not in shad.column("select state from corrections")
    assert day(shad, 2, "hours") == [24]


@pytest.mark.slow
def test_decisions_outlast_columns_added_to_their_file(shad, correct):
    correct(shad, "--line", 3, "--field", "hours", "--value", "24")
    correct(shad, "--line", 5, "--accept")
    correct(shad, "--line", 12, "--exclude")
    shad.load("logbook", "site,nets," + HEADER + "".join(f"Mid,2,{line}" for line in reversed(LINES)), "log.csv")
    assert day(shad, 2, "hours") + day(shad, 4, "hours") + day(shad, 11) == [24, 400]
    assert shad.column("select state from corrections") == ["applied"] * 3


@pytest.mark.slow
def test_a_decision_is_stale_when_a_new_column_shows_that_it_could_mean_either_of_two_rows(new_shad, correct):
    shad = new_shad()
    shad.load("fish", "year,river,fork_length_mm\n1998,york,450\n1998,york,450\n1998,york,470\n", "fish.csv")
    correct(shad, "--line", 3, "--line", 4, "--exclude")
    with_ids = "fish_id,year,river,fork_length_mm\nc,1998,york,470\nb,1998,york,450\na,1998,york,450\n"
    shad.load("fish", with_ids, "fish.csv")
    assert shad.column("select fish_id from fish order by all") == ["a", "b"]
    assert shad.column("select state from corrections") == ["stale", "applied"]


def test_fish_with_no_id_are_multiplied_each_once(new_shad, correct):
    shad = new_shad()
    shad.load("fish", "year,river,fork_length_mm\n1998,york,45\n1998,york,45\n1998,york,450\n1998,york,47.5\n")
    correct(shad, "--type", "fish", "--where", "fork_length_mm < 100", "--field", "fork_length", "--multiply", "10")
    assert shad.column("select fork_length_mm from fish order by source_line") == [450, 450, 450, 475]


def test_a_value_that_two_files_would_read_differently_is_refused(shad, correct):
    shad.load("logbook", "date,river,female_kg\n1985-04-01,york,1O5\n")
    correct(shad, "--field", "female", "--match", "1O5", "--value", "105", refused="Give its unit")


def test_ditto_marks_follow_a_correction_on_their_own_frame_only(new_shad, correct):
    shad = new_shad()
    text = """
        reel,frame,line,date,river,nets,female_lb
        R1,1,3,4/3/53,york,do.,3
        R1,1,1,4/1/53,york,2,1
        R1,2,1,4/5/53,york,2,5
        R1,1,2,4/2/53,york,do.,2
        R1,2,2,4/6/53,york,do.,6
    """
    shad.load("microfilm", text)
    correct(shad, "--line", 3, "--field", "nets", "--value", "7")
    assert shad.column("select nets from microfilm order by date") == [7, 7, 7, 2, 2]
    assert shad.column("select state from corrections order by source_line") == ["dittoed", "applied", "dittoed"]


def test_a_numbered_page_total_is_still_no_catch_after_lines_are_renumbered(new_shad, correct):
    shad = new_shad()
    text = """
        reel,frame,line,date,river,fisher,female_kg
        R1,1,1,4/1/53,york,Fisher 01,10
        R1,1,2,4/2/53,york,Fisher 01,20
        R1,1,9,4/2/53,york,Total,30
    """
    shad.load("microfilm", text)
    correct(shad, "--line", 3, "--field", "line", "--value", "3")
    assert shad.project.query("select line, female_kg from microfilm order by line").rows() == [(1, 10), (3, 20)]
    assert shad.column("select agrees from page_totals") == [True]
