"""Hours that a file gives once for several lines of a sum count once."""

import io

import pytest
import xlsxwriter

pytestmark = pytest.mark.slow

SUMS = "select hours, count from lift order by date"


def workbook():
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        counts, days = book.add_worksheet("Counts"), book.add_worksheet("Days")
        rows = [["2012-05-01", 1, 3], ["2012-05-01", 1, 4], ["2012-05-01", 2, 5], ["2012-05-02", 3, 6]]
        for number, row in enumerate([["Date", "Shift", "Count", "Open"], *rows]):
            counts.write_row(number, 0, row)
        counts.merge_range("D2:D3", 5)
        counts.write_column("D4", [5, 2])
        for number, row in enumerate([["Shift", "Ran"], [1, 4], [2, 4], [3, 7]]):
            days.write_row(number, 0, row)
    return out.getvalue()


@pytest.mark.parametrize(
    ("options", "sums"),
    [
        ({"map": {"hours": "Open"}}, [(10, 12), (2, 6)]),
        ({"map": {"hours": "Ran"}, "lookup": [{"sheet": "Days", "on": "Shift"}]}, [(8, 12), (7, 6)]),
    ],
)
def test_merged_or_looked_up_hours_count_once(shad, options, sums):
    shad.load("lift", workbook(), "a.xlsx", options={"add_up": True, "sheet": "Counts"} | options)
    assert shad.project.query(SUMS).rows() == sums


def test_hours_that_wide_entries_share_count_once(shad):
    wide = [{"map": {"count": header}, "set": {"note": header}} for header in ("am", "pm")]
    shad.load("lift", "date,hours,am,pm\n2012-05-01,9,3,4\n", options={"add_up": True, "wide": wide})
    assert shad.project.query(SUMS).rows() == [(9, 7)]


def test_filled_hours_count_once_through_corrections(shad, decide):
    text = "date,hours,count\n2012-05-01,9,3\n2012-05-01,,4\n2012-05-01,,5\n"
    shad.load("lift", text, "a.csv", options={"add_up": True, "fill_down": ["hours"]})
    assert shad.project.query(SUMS).rows() == [(9, 12)]
    decide(shad, "a.csv", 2, "hours", "7")
    assert shad.project.query(SUMS).rows() == [(7, 12)]
