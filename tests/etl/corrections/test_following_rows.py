"""A decision belongs to the row that the person saw."""

import pytest

pytestmark = pytest.mark.slow
HAULS = "haul_id,date,river\nA,2003-07-01,james\nB,2003-07-02,james\n"
LOG = "date,river,fisher,female_kg\n1990-04-01,james,F1,3\n1990-05-02,james,F1,4\n1990-04-03,james,F1,800\n"
FISH = "date,river,sex,fork_length_mm,weight_g\n" + "".join(
    f"2010-04-0{day},james,F,{440 + day},{1200 + 7 * day}\n" for day in range(1, 6)
)


def tallies(*counts):
    return "haul_id,species,count\nB,alewife,9\n" + "".join(f"A,alewife,{count}\n" for count in counts)


def counts(shad):
    return shad.column("select count from seine_catch where haul_id = 'A' order by all")


def states(shad):
    return shad.column("select state from corrections")


def test_a_fix_made_in_the_ledger_and_in_the_file_applies_once(shad, decide):
    shad.load("seine", HAULS)
    shad.load("seine_catch", tallies(2, 2, 30, 30), "t.csv")
    decide(shad, "t.csv", 3, "count", "20")
    decide(shad, "t.csv", 5)
    shad.load("seine_catch", tallies(20, 2, 30), "t.csv")
    assert (counts(shad), states(shad)) == ([2, 20, 30], ["stale"] * 2)
    assert shad.column("select source_line from flags where rule = 'stale_decision'") == [4, 5]
    # Rows like those that were fixed come later, and are other fish.
    shad.load("seine_catch", tallies(20, 2, 30, 2, 30), "t.csv")
    assert counts(shad) == [2, 2, 20, 30, 30]


def test_a_decision_on_all_rows_alike_holds_for_those_that_are_left(shad):
    shad.load("seine", HAULS)
    shad.load("seine_catch", tallies(2, 2), "t.csv")
    shad.run(
        "correct", "--type", "seine_catch", "--field", "count", "--match", "2", "--value", "20", "--reason", "Paper"
    )
    shad.load("seine_catch", tallies(2, 20), "t.csv")
    assert counts(shad) == [20, 20]


def test_a_correction_stays_with_its_line_when_a_page_is_renumbered(shad, decide):
    page = "reel,frame,line,date,river,nets,female_kg\n"
    shad.load("microfilm", page + "R,1,1,1954-04-05,york,2,8\n", "f.csv")
    decide(shad, "f.csv", 2, "nets", "6")
    shad.load("microfilm", page + "R,1,1,1954-04-04,york,2,8\nR,1,2,1954-04-05,york,2,8\n", "f.csv")
    assert shad.column("select nets from microfilm order by date") == [2, 6]


@pytest.mark.parametrize("by_rule", [True, False])
def test_a_correction_stays_with_its_fish_when_ids_are_given_afresh(shad, decide, by_rule):
    def load(*lengths):
        lines = [f"{'' if by_rule else number},2010,james,F,{mm}\n" for number, mm in enumerate(lengths, 1)]
        text = f"{'spare' if by_rule else 'fish_id'},year,river,sex,fork_length_mm\n" + "".join(lines)
        shad.load("fish", text, "lab.csv", set={"fish_id": "lab-{line}"} if by_rule else {})

    load(470, 380)
    decide(shad, "lab.csv", 3, "sex", "M")
    load(455, 470, 380)
    assert shad.column("select fork_length_mm from fish where sex = 'male'") == [380]


def test_an_exclusion_does_not_pass_to_a_new_haul_of_the_same_day(shad, decide):
    shad.load("seine", HAULS, "h.csv")
    decide(shad, "h.csv", 2)
    shad.load("seine", HAULS.replace("A,", "C,"), "h.csv")
    assert shad.column("select haul_id from seine order by all") == ["B", "C"]


def test_an_exclusion_follows_a_time_of_day_among_equal_counts(shad, decide):
    def load(*hours):
        text = "date,count\n" + "".join(f"2011-05-01 {hour:02}:00,7\n" for hour in hours)
        shad.load("lift", text, "l.csv", options={"add_up": True}, allow_shrink=True)
        return shad.column("select source_line from sources order by all")

    load(6, 7)
    decide(shad, "l.csv", 2)
    assert load(7, 6) == [2]
    assert load(7, 8) == [2, 3]


def test_decisions_hold_in_a_cumulative_file_and_after_the_first_is_withdrawn(shad, decide):
    first = shad.load("logbook", LOG, "1990.csv")
    decide(shad, "1990.csv", 3, "date", "1990-04-02")
    decide(shad, "1990.csv", 4)
    later = shad.load("logbook", LOG + "1991-04-01,james,F1,5\n", "1990-91.csv")
    assert any("apply here too: 2" in note for note in later.notes)
    days = "select strftime(date, '%y-%m-%d') || ' ' || female_kg from logbook order by all"
    assert shad.column(days) == ["90-04-01 3.0", "90-04-02 4.0", "91-04-01 5.0"]
    assert "still apply" in shad.run("withdraw", first.load_id, "--reason", "Superseded").output
    assert shad.column(days) == ["90-04-01 3.0", "90-04-02 4.0", "91-04-01 5.0"]
    assert (states(shad), shad.rows("from quarantine"), shad.rows("from flags")) == (["applied"] * 2, [], [])


def test_a_correction_holds_in_a_cumulative_file_of_fish_with_no_id(shad, decide):
    shad.load("fish", FISH, "2010.csv")
    decide(shad, "2010.csv", 3, "weight_g", "1900")
    shad.load("fish", FISH + "2011-04-01,james,F,450,1300\n", "2010-11.csv")
    assert shad.column("select weight_g from fish order by date") == [1207, 1900, 1221, 1228, 1235, 1300]


def test_a_decision_does_not_reach_a_like_fish_in_another_sample(shad, decide):
    shad.load("fish", "year,river,sex,age\n2010,james,F,5\n2010,james,M,4\n2010,james,M,3\n", "a.csv")
    decide(shad, "a.csv", 2)
    shad.load("fish", "year,river,sex,age\n2010,james,F,5\n2010,james,F,6\n", "b.csv")
    assert shad.column("select age from fish order by all") == [3, 4, 5, 6]


def test_excluding_a_repeat_leaves_the_row_that_it_repeated(shad, decide):
    shad.load("fish", FISH, "a.csv")
    shad.load("fish", FISH + "2011-04-01,james,F,450,1300\n", "b.csv")
    shad.run("correct", "--rule", "repeated_rows", "--exclude", "--reason", "In a.csv")
    assert (shad.column("select count(*) from fish"), shad.rows("from quarantine")) == ([6], [])


def test_a_decision_about_one_keyers_line_leaves_the_others(shad, decide):
    page = "reel,frame,line,date,river,female_kg,keyer\nR,1,1,1954-04-05,york,8,{}\n"
    shad.load("microfilm", page.format("A"), "a.csv")
    decide(shad, "a.csv", 2)
    shad.load("microfilm", page.format("B"), "b.csv")
    assert shad.column("select keyer from microfilm") == ["B"]


def test_a_figure_typed_in_the_files_unit_goes_stale_when_the_unit_changes(shad, decide):
    text = "date,river,Roe shad caught\n1990-04-01,james,2O\n"
    shad.load("logbook", text, "l.csv", map={"female_kg": "Roe shad caught"})
    decide(shad, "l.csv", 2, "female", "20")
    shad.load("logbook", text, "l.csv", map={"female_lb": "Roe shad caught"})
    assert (shad.rows("from logbook"), states(shad)) == ([], ["stale"])


def test_an_exclusion_does_not_reach_an_equal_count_at_another_time_in_another_file(shad, decide):
    counts = "date,clock,count\n2011-05-01,{},12\n2011-05-02,9:00,{}\n"
    shad.load("lift", counts.format("9:00", 3), "a.csv", options={"add_up": True})
    decide(shad, "a.csv", 2)
    assert shad.load("lift", counts.format("14:00", 4), "b.csv", options={"add_up": True}).rows_skipped == 0


def test_a_file_can_be_withdrawn_for_one_that_has_its_correction_made_at_source(shad, decide):
    first = shad.load("logbook", LOG, "a.csv")
    decide(shad, "a.csv", 4, "female_kg", "80")
    shad.load("logbook", LOG.replace("800", "80"), "b.csv")
    assert shad.run("withdraw", first.load_id, "--reason", "Mended").exit_code == 0
    assert shad.column("select sum(female_kg) from logbook") == [87]


def test_a_correction_does_not_pass_to_a_line_that_takes_its_number_and_date(shad, decide):
    def load(*catches):
        lines = (f"R,1,{line},1954-04-0{line},york,{kg},0\n" for line, kg in enumerate(catches, 1))
        shad.load("microfilm", "reel,frame,line,date,river,female_kg,male_kg\n" + "".join(lines), "f.csv")

    load(1, 3, 4)
    decide(shad, "f.csv", 3, "male_kg", "8")
    load(1, 3, 4.5)
    assert shad.column("select male_kg from microfilm order by line") == [0, 8, 0]
    load(1, 2, 3, 4.5)
    assert (shad.column("select sum(male_kg) from microfilm"), states(shad)) == ([0], ["stale"])


def test_an_exclusion_that_a_copy_has_carried_out_does_not_pass_to_a_later_line_alike(shad, decide):
    def load(name, *numbers):
        lines = "".join(f"R,1,{number},1954-04-06,york,35,A\n" for number in numbers)
        text = "reel,frame,line,date,river,female_kg,keyer\nR,1,1,1954-04-01,york,7,A\n" + lines
        return shad.load("microfilm", text, name, allow_shrink=True)

    first = load("a.csv", 2, 3)
    decide(shad, "a.csv", 3)
    load("b.csv", 3)
    shad.run("withdraw", first.load_id, "--reason", "Mended")
    load("b.csv", 3, 4)
    assert shad.column("select line from microfilm order by all") == [1, 3, 4]
