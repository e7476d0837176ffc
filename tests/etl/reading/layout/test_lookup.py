import io
import zipfile
from datetime import date

import pytest

DAYS = [["Lift days, 2005"], ["DayID", "Date", "Crew"], ["a1", "5/1/2005", "AB"], [2, "5/2/2005", "CD"]]
LOOKUP = {"sheet": "Days", "on": "DayID"}
MAY_1, MAY_2 = date(2005, 5, 1), date(2005, 5, 2)


def counts(*keys):
    return [["DayID", "Count"], *([key, 10 * number] for number, key in enumerate(keys, 1))]


def zipped(**files):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        for name, text in files.items():
            archive.writestr(f"{name}.csv", text)
    return out.getvalue()


def test_each_detail_row_takes_its_header_rows_cells(read, workbook):
    parsed = read("lift", workbook(Days=DAYS, Counts=counts("A1 ", "2.0", "a1")), sheet="Counts", lookup=LOOKUP)
    assert parsed.rows.select("source_line", "date", "count").rows() == [(2, MAY_1, 10), (3, MAY_2, 20), (4, MAY_1, 30)]
    assert (len(parsed.problems), parsed.unread) == (0, ())
    assert "Crew" in parsed.extra_columns.values()


def test_a_row_with_no_match_is_held_even_where_a_filter_would_drop_it(read, workbook):
    book = workbook(Days=[*DAYS, [None, "5/9/2005", "AB"]], Counts=counts("a1", "02", None, 2))
    parsed = read("lift", book, lookup=LOOKUP, keep={"Crew": "AB"})
    assert parsed.rows["count"].to_list() == [10, 20, 30]
    assert parsed.skipped["source_line"].to_list() == [5]
    assert parsed.problems["message"].to_list() == [
        'No row of "Days" has DayID "02". Add that row, or put the key right.',
        'DayID is blank, so the row cannot be looked up in "Days". Fill it in.',
    ]


def test_repeated_header_rows_never_double_a_row_and_hold_it_if_they_differ(read, workbook):
    book = workbook(Days=[*DAYS, DAYS[2], [2, "5/2/2005", "EF"]], Counts=counts("a1", 2))
    parsed = read("lift", book, lookup=LOOKUP)
    assert parsed.rows.select("date", "count").rows() == [(MAY_1, 10), (None, 20)]
    assert parsed.problems["message"].item().startswith('Rows 4 and 6 of "Days" both have DayID "2", and they differ.')
    only_dates = read("lift", book, lookup=LOOKUP | {"columns": ["Date"]})
    assert (only_dates.rows["date"].to_list(), len(only_dates.problems)) == ([MAY_1, MAY_2], 0)


def test_header_rows_with_no_details_are_counted(read, workbook):
    notes = read("lift", workbook(Days=DAYS, Counts=counts("a1")), lookup=LOOKUP).notes
    assert 'No row here has the key of 1 of the rows of "Days". The first is row 4.' in notes


def test_a_key_of_two_columns_and_a_lookup_through_another(read, workbook):
    book = workbook(
        Counts=[["Yr no", "Trip", "Count", "Notes"], [1, 1, 5, "own"], [2, 1, 6, "own"]],
        Trips=[["Season", "No", "DayID", "Notes"], [2, 1, 2, "rain"], [1, 1, "a1", "sun"]],
        Days=DAYS,
    )
    lookups = [{"sheet": "Trips", "on": {"Yr no": "Season", "Trip": "No"}}, LOOKUP]
    assert read("lift", book, lookup=lookups).rows.select("date", "note").rows() == [(MAY_1, "own"), (MAY_2, "own")]
    assert read("lift", book, lookup=lookups, map={"note": "Trips.Notes"}).rows["note"].to_list() == ["sun", "rain"]


def test_a_key_that_the_rule_fills_down(read, workbook):
    book = workbook(Days=DAYS, Counts=counts("a1", None, 2))
    parsed = read("lift", book, lookup=LOOKUP, map={"note": "DayID"}, fill_down=["note"])
    assert parsed.rows["date"].to_list() == [MAY_1, MAY_1, MAY_2]


@pytest.mark.parametrize("option", ["sheet", "member"])
def test_files_of_one_archive_keep_their_repeated_headers_and_ragged_rows(read, option):
    data = zipped(
        days="DayID,Date\n1,5/1/2005\n2,May 2, 2005\n",
        counts="DayID,Count\n1,10\nDayID,Count\n1,1,200\n2,30\n1,40\nTotal,1280\n",
    )
    parsed = read("lift", data, lookup={"sheet": "days.csv", "on": "DayID"}, **{option: "counts.csv"})
    assert parsed.skipped.select("source_line", "reason").rows() == [(3, "repeated header"), (7, "total line")]
    assert parsed.problems.select("row", "rule").rows() == [(1, "ragged_row"), (2, "lookup_failed")]
    assert parsed.rows.select("date", "count").rows()[::3] == [(MAY_1, 10), (MAY_1, 40)]


@pytest.mark.parametrize(
    ("lookup", "says"),
    [
        ({"sheet": "Dais", "on": "DayID"}, 'lookup: it has no sheet "Dais"'),
        ({"sheet": "Days", "on": "Trip"}, 'lookup names "Trip", which is not a header'),
        (LOOKUP | {"columns": ["Tide"]}, 'in "Days", lookup names "Tide"'),
    ],
)
def test_a_lookup_that_names_what_is_not_there_is_refused(refusal, workbook, lookup, says):
    assert says in refusal("lift", workbook(Days=DAYS, Counts=counts(2)), sheet="Counts", lookup=lookup)


def test_a_file_of_one_table_has_nothing_to_look_up(refusal):
    assert "Zip the two files together" in refusal("lift", "DayID,Count\n1,10\n", lookup=LOOKUP)


def test_a_header_rows_total_is_not_counted_once_for_each_detail(refusal, workbook):
    book = workbook(Days=[["DayID", "Date", "Count"], [1, "5/1/2005", 2]], Fish=[["DayID", "Tag"], [1, "a"], [1, "b"]])
    assert "no column for count" in refusal("lift", book, sheet="Fish", lookup=LOOKUP)


def test_a_merged_key_serves_each_of_its_rows(read, workbook):
    def merge(book, sheet):
        sheet.merge_range("A2:A3", "a1")

    book = workbook(finish=merge, Days=DAYS, Counts=counts(None, None, 2))
    assert read("lift", book, lookup=LOOKUP).rows["date"].to_list() == [MAY_1, MAY_1, MAY_2]


def test_what_is_marked_in_the_header_table_reaches_its_details(read, workbook):
    def hide_last(book, sheet):
        sheet.set_row(2, options={"hidden": True})

    days = [["DayID", "Year", "Date"], [1, 1985, (date(2024, 5, 1), "d-mmm")], [2, 1985, "5/2/1985"]]
    parsed = read("lift", workbook(finish=hide_last, Counts=counts(2, 1), Days=days), lookup=LOOKUP)
    assert parsed.rows["date"].to_list() == [date(1985, 5, 2), date(1985, 5, 1)]
    assert parsed.problems.select("row", "rule").rows() == [(0, "lookup_marked")]
