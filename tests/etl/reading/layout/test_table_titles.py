import pytest


def held_as_second_table(read, between, **options):
    data = f"Fish lift counts,\nDate,Count\n1997-05-01,10\n{between}1997-05-02,20\n"
    parsed = read("lift", data, **options)
    return "second_table" in parsed.problems.filter(row=len(parsed.rows) - 1)["rule"]


@pytest.mark.parametrize(
    "between", ["Holtwood,\nDate,Count\n", ",\nSpecies: Alewife,\n", "Gizzard shad,\n", "West lift,\n,\nDATE,COUNT\n"]
)
def test_rows_under_another_heading_are_held(read, between):
    assert held_as_second_table(read, between)


@pytest.mark.parametrize(
    "between",
    [
        "Date,Count\n",
        "Page 2 of 3,\nDate,Count\n",
        "Fish lift counts (continued),\nDate,Count\n",
        "June 1997,\nDate,Count\n",
        "Lift closed for repairs,\n",
    ],
)
def test_a_page_break_or_a_remark_starts_no_table(read, between):
    assert not held_as_second_table(read, between)


def test_a_year_starts_a_table_where_one_year_is_set_for_all(read):
    data = "Date,Count\n1-May,10\n1998,\nDate,Count\n1-May,20\n"
    assert read("lift", data, set={"year": 1997}).problems.filter(row=2)["rule"].to_list() == ["second_table"]


def test_a_heading_that_the_rows_repeat_starts_no_table(read):
    header = "Date,Species,Count\n"
    parsed = read("lift", f"{header}1997-05-01,shad,1\nAlewife,,\n{header}1997-05-01,alewife,2\n")
    assert "second_table" not in parsed.problems["rule"]


@pytest.mark.parametrize(
    ("title", "options", "rules"),
    [
        ("Hickory shad passed in 1997", {}, ["title_differs"]),
        ("Hickory shad passed in 1997", {"set": {"species": "hickory_shad"}}, []),
        ("Hickory shad passed in 1997", {"set": {"species": "Gizzard shad"}}, ["title_differs"]),
        ("Shad passed in 1997", {}, []),
        ("American shad (not gizzard shad)", {}, []),
    ],
)
def test_a_title_that_names_another_species_than_the_default_is_flagged(read, title, options, rules):
    parsed = read("lift", f"{title},\nDate,Count\n1997-05-01,10\n1997-05-02,20\n", **options)
    assert parsed.problems["rule"].to_list() == rules
