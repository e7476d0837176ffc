import datetime

import pytest
import xlsxwriter

from shadbook.etl.reading.cells.times import read_time

READ = {
    "07:10:00": ("7:10", "07:10:00", "7:10 AM", "7:10a", "0710", "710", "7h10", "0.298611111", "7:10-7:20", "7.10 am"),
    "14:30:00": ("2:30 p.m.", "14:30", "1430 hrs", "2024-04-15 14:30:00", "45397.6041667", "2:30 to 2:40 pm"),
    "12:00:00": ("noon", "12 pm", "0.5", "1899-12-31T12:00:00"),
    "11:55:00": ("11:55-12:05 pm",),
    "00:05:00": ("12:05 am", "0005"),
}


@pytest.mark.parametrize(("time", "texts"), READ.items())
def test_times_as_people_and_spreadsheets_write_them(time, texts):
    assert {(read_time(text).value, read_time(text).rule) for text in texts} == {(time, None)}


@pytest.mark.parametrize("text", ["24:10", "7:60", "13:00 am", "7.30", "0.30", "dawn", "2024-04-15", "45397", "75"])
def test_what_is_not_plainly_a_time_is_an_error(text):
    assert (read_time(text).value, read_time(text).rule) == (None, "not_a_time")


def test_a_likely_slip_gets_a_suggestion_and_a_bare_hour_a_warning():
    assert read_time("7.30").suggestion == "7:30"
    assert (read_time("7").value, read_time("7").severity) == ("07:00:00", "warning")


@pytest.mark.slow
def test_time_cells_of_a_workbook(shad):
    with xlsxwriter.Workbook(shad.root / "counts.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Start Time", "Date", "Minutes", "Count", "River"])
        for row, (time, style) in enumerate([((7, 10), "h:mm"), ((14, 30), "h:mm AM/PM"), ((16, 0), "General")], 1):
            sheet.write_datetime(row, 0, datetime.time(*time), book.add_format({"num_format": style}))
            sheet.write_row(row, 1, ["2024-04-15", 10, 3, "york"])
    shad.project.load("timed_count", shad.root / "counts.xlsx")
    assert shad.column("select time from timed_count order by 1") == ["07:10:00", "14:30:00", "16:00:00"]
