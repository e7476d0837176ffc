"""Deciding on several lines of one file that have one key."""

import pytest

pytestmark = pytest.mark.slow
HEADER = "date,river,fisher,female_kg,Tide\n"


def test_one_line_of_a_sum_is_corrected_and_never_all_alike(shad, correct, review):
    path = shad.write("log.csv", HEADER + "1984-04-01,york,F,10,ebb\n1984-04-01,york,F,20?,flood\n")
    assert shad.run("load", "logbook", path, "--option", "add_up=true").exit_code == 0
    (record,) = shad.column("select record_id from logbook")
    correct(shad, "--record", record, "--field", "female", "--value", "5", refused="the sum of several lines")
    book = review(shad)
    book.decide("this value", "25", rule="uncertain")
    assert book.hand_in().exit_code == 0
    assert shad.column("select female_kg from logbook") == [35]
    assert "Other columns: Tide = flood" in shad.run("trace", record).output


def test_choosing_between_two_lines_of_a_file_makes_them_one_record(shad, review):
    shad.load("logbook", HEADER + "1984-04-01,york,F,10,ebb\n1984-04-01,york,F,20,flood\n")
    book = review(shad)
    book.decide("use second", rule="conflict")
    assert book.hand_in().exit_code == 0
    assert shad.column("select female_kg from logbook") == [20]
