from datetime import date

REPORT = """\
Fish lift count by date, spring 2005

DATE       COUNT LIFT  Hours lifted  NOTE
---------- ----- ----- ------------  ----
05/01/2005   100 east          12.5  high, muddy water
05/02/2005       east          13.0
05/03/2005 12000 west
Total      12100
Note: the west lift was repaired on 2 May and is not counted.
"""


def test_columns_lined_up_under_a_header_need_no_option(read):
    parsed = read("lift", REPORT, map={"hours": "Hours lifted"})
    assert parsed.rows.select("source_line", "count", "lift", "hours", "note").rows() == [
        (5, 100, "east", 12.5, "high, muddy water"),
        (6, None, "east", 13.0, None),
        (7, 12000, "west", None, None),
    ]
    assert parsed.skipped["source_line"].to_list() == [1, 2, 4, 8, 9]
    assert parsed.problems.is_empty()


def test_a_line_out_of_step_is_held_and_not_cut_in_two(read):
    lines = ["DATE       COUNT LIFT", *(f"05/0{day}/2005 10000 east" for day in range(1, 5)), "05/05/2005   12345 east"]
    parsed = read("lift", "\n".join(lines))
    assert parsed.problems.select("row", "rule").rows() == [(4, "ragged_row")]
    assert parsed.rows["count"].to_list()[:4] == [10000] * 4


def test_a_header_with_spaces_over_one_column_is_not_cut(read):
    parsed = read("fish", "Fork Length mm\n412\n398\n", set={"river": "york", "year": "2005", "fish_id": "a-{line}"})
    assert parsed.rows["fork_length_mm"].to_list() == [412, 398]


def test_cards_with_no_header_are_cut_at_their_widths(read):
    columns = {"date": "column 1", "lift": "column 2", "count": "column 3"}
    parsed = read("lift", "20050501east0100\n20050502west  40\n20050503east\n", widths=[8, 4, 4], map=columns)
    assert parsed.rows.select("source_line", "date", "count").rows() == [
        (1, date(2005, 5, 1), 100),
        (2, date(2005, 5, 2), 40),
        (3, date(2005, 5, 3), None),
    ]


def test_widths_cut_a_header_too_and_count_letters_not_bytes(read):
    parsed = read("lift", "Note Date    Count\nglacé2005050100012\n", widths=[5, 8, 5])
    assert parsed.rows.select("note", "count").rows() == [("glacé", 12)]


def test_text_past_the_last_width_and_tabs_are_not_passed_over(read):
    lines = ["20050501 100", "20050502 2005", "20050503\t300", "20050504 400"]
    parsed = read("lift", "\n".join(lines), widths=[8, 4], map={"date": "column 1", "count": "column 2"})
    assert parsed.problems.select("row", "rule").rows() == [(1, "stray_cell"), (2, "ragged_row")]


def test_cards_with_no_widths_are_refused_with_that_remedy(refusal):
    assert "--option widths=" in refusal("lift", "20050501east0100  40\n20050502west0100 120\n")
