"""Two rows of a file become one only if nothing tells them apart."""

import pytest

from shadbook import ShadbookError

ADD_UP = {"options": {"add_up": True}}
HOURLY = (
    "date,clock,hours,count\n2011-05-01,06:00,1,7\n2011-05-01,07:00,1,7\n2011-05-02,06:00,1,3\n2011-05-02,07:00,1,9\n"
)


def rules(shad, view="quarantine"):
    return shad.project.query(f"select distinct source_line, rule from {view} order by all").rows()


@pytest.mark.parametrize(
    ("type_name", "text"),
    [
        ("lift", "date,count\n2011-05-01 06:00,7\n2011-05-01 07:00,7"),
        ("lift", "date,count,note\n2011-05-01,7,morning\n2011-05-01,7,evening"),
        ("logbook", "date,river,tide,female_kg\n1985-04-01,york,ebb,7\n1985-04-01,york,flood,7"),
        ("landings", "river,year,county,weight_kg\nyork,1960,Upper,7\nyork,1960,Lower,7"),
    ],
)
def test_rows_that_differ_only_as_written_are_held_until_they_are_said_to_add_up(shad, type_name, text):
    shad.load(type_name, text, "a.csv")
    assert rules(shad) == [(2, "same_key"), (3, "same_key")]
    assert all("add_up" in message for message in shad.column("select message from quarantine"))
    summary = shad.load(type_name, text, "a.csv", **ADD_UP)
    assert (summary.rows_loaded, summary.records) == (2, 1)
    assert 14 in shad.rows(f"from {type_name}")[0].values()
    assert shad.column("select source_line from sources order by all") == [2, 3]


def test_rows_that_differ_in_their_catch_name_the_remedy_too(shad):
    shad.load("lift", HOURLY)
    assert rules(shad) == [(2, "same_key"), (3, "same_key"), (4, "conflict"), (5, "conflict")]
    assert all("add_up" in message for message in shad.column("select message from quarantine"))


def test_a_line_that_is_repeated_whole_counts_once_with_a_warning(shad):
    path = shad.write("a.csv", "date,count\n2011-05-01,7\n2011-05-01,7\n")
    assert "2 rows became 1 lift record" in shad.run("load", "lift", path).output
    assert shad.column("select count from lift") == [7]
    assert rules(shad, "flags") == [(3, "duplicate_row")]


@pytest.mark.slow
def test_each_line_of_a_sum_can_be_corrected_or_excluded(shad, decide):
    shad.load("lift", HOURLY, "a.csv", **ADD_UP)
    sums = "select hours, count from lift order by date"
    assert shad.project.query(sums).rows() == [(2, 14), (2, 12)]
    decide(shad, "a.csv", 3, "count", "70")
    decide(shad, "a.csv", 4)
    assert shad.project.query(sums).rows() == [(2, 77), (1, 9)]
    decide(shad, "a.csv", 5, "date", "2011-05-01")
    assert shad.project.query(sums).rows() == [(3, 86)]


def test_a_sum_with_a_part_missing_is_flagged_and_its_effort_is_not_guessed(shad):
    text = """
        date,river,tide,hours,female_kg
        1985-04-01,york,ebb,6,10
        1985-04-01,york,flood,6,
        1985-04-02,york,ebb,6,10
        1985-04-02,york,flood,6,1O
        1985-04-03,york,ebb,6,10
        1985-04-03,york,flood,,20
        1985-04-04,york,ebb,,did not fish
        1985-04-04,york,flood,6,20
    """
    shad.load("logbook", text, **ADD_UP)
    days = shad.project.query("select hours, female_kg, fished from logbook order by date").rows()
    assert days == [(12, 10, True), (6, 10, True), (None, 30, True), (6, 20, True)]
    assert shad.column("select source_line from flags where rule = 'incomplete_sum'") == [2, 4, 6]
    assert shad.column("select source_line from quarantine") == [5]


def test_a_sum_that_is_impossible_is_held(shad):
    shad.load("lift", "date,sex,hours,count\n2011-05-01,F,14,7\n2011-05-01,M,14,8\n", **ADD_UP)
    assert rules(shad) == [(2, "too_large"), (3, "too_large")]


def test_what_does_not_add_up_must_still_agree(shad):
    shad.load("logbook", "date,river,nets,female_kg\n1985-04-01,york,1,7\n1985-04-01,york,2,7\n", **ADD_UP)
    assert shad.column("select distinct field from quarantine") == ["nets"]


def test_a_summed_file_agrees_with_a_file_of_the_totals(shad):
    shad.load("lift", HOURLY, **ADD_UP)
    totals = shad.load("lift", "date,hours,count\n2011-05-01,2,14\n2011-05-02,2,12\n")
    assert (totals.records, totals.records_shared) == (2, 2)
    assert shad.column("select sum(count) from lift") == [26]


def test_columns_that_give_no_field_reach_sql_unless_ignored(shad):
    text = "date,Tide,count,Clerk\n2011-05-01,ebb,7,A\n2011-05-02,,8,B\n"
    shad.load("lift", text, "a.csv", options={"ignore": ["Clerk"]})
    (record_id,) = shad.column("select record_id from lift where count = 7")
    assert shad.project.query("from extra_columns").rows() == [(record_id, "lift", "a.csv", 2, "Tide", "ebb")]


@pytest.mark.parametrize("label", ["Total", "daily total", ""])
def test_a_subtotal_is_not_added_to_its_parts(shad, label):
    shad.load("lift", f"date,clock,count\n2011-05-01,6:00,4\n2011-05-01,7:00,5\n2011-05-01,{label},9\n", **ADD_UP)
    assert (shad.column("select count from lift"), rules(shad), rules(shad, "flags")) == ([9], [(4, "subtotal")], [])


def test_equal_sums_of_other_parts_in_two_files_are_not_one_record(shad):
    shad.load("landings", "river,year,county,count\nyork,1960,Upper,50\n", **ADD_UP)
    shad.load("landings", "river,year,county,count\nyork,1960,Middle,20\nyork,1960,Lower,30\n", **ADD_UP)
    assert (shad.rows("from landings"), shad.column("select distinct rule from quarantine")) == ([], ["same_key"])


def test_losing_the_parts_of_sums_needs_permission(shad):
    shad.load("lift", HOURLY, "a.csv", **ADD_UP)
    shad.load("lift", HOURLY.replace(",9", ",19"), "a.csv", **ADD_UP)
    with pytest.raises(ShadbookError, match="no longer has 2 of the 4 rows"):
        shad.load("lift", "\n".join(HOURLY.splitlines()[::2]), "a.csv", **ADD_UP)
