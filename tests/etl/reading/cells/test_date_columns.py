from dataclasses import replace
from datetime import date

import polars as pl
import pytest

from shadbook.etl.reading import follow_corrected_dates
from shadbook.schemas.records import RECORD_TYPES


def lifts(*dates, header="Date"):
    return f"{header},Count\n" + "".join(f"{text},1\n" for text in dates)


def days(parsed):
    return [day and day.isoformat() for day in parsed.rows["date"]]


def faults(parsed):
    return parsed.problems.select("row", "rule").rows()


def typed_in_2025(*days):
    return [["Date", "Count"], *([(date(2025, month, day), "d-mmm"), 1] for month, day in days)]


def test_a_cell_that_shows_no_year_takes_the_one_set_or_the_sheets(read, workbook):
    rows = [*typed_in_2025((5, 3)), [date(1997, 5, 4), 1]]
    assert days(read("lift", workbook(rows), set={"year": "97"})) == ["1997-05-03", "1997-05-04"]
    named = read("lift", workbook(**{"Lifts 1997": rows}), date_order="ymd")
    assert (days(named), faults(named), named.text["date"][0]) == (["1997-05-03", "1997-05-04"], [], "3-May")


def test_with_no_other_year_the_stored_one_is_read_and_flagged_once(read, workbook):
    parsed = read("lift", workbook(**{"1997-98": typed_in_2025((5, 3), (5, 4))}))
    assert (days(parsed), faults(parsed)) == (["2025-05-03", "2025-05-04"], [(0, "year_not_shown")])


def test_a_gap_in_the_year_column_is_not_filled_by_the_year_of_typing(read, workbook):
    rows = [[year, *row] for year, row in zip(["Year", 1997, None], typed_in_2025((5, 3), (5, 4)), strict=True)]
    assert faults(read("lift", workbook(rows))) == [(1, "not_a_date")]
    assert days(read("lift", workbook(rows), fill_down=["year"])) == ["1997-05-03", "1997-05-04"]


def test_a_date_that_is_filled_down_also_takes_the_year(read, workbook):
    data = workbook([*typed_in_2025((5, 3)), [None, 2]])
    assert days(read("lift", data, fill_down=["date"], set={"year": 1997})) == ["1997-05-03"] * 2


def test_a_cell_that_shows_no_day_is_flagged(read, workbook):
    data = workbook([["Date", "Count"], [(date(1997, 5, 1), "mmm-yy"), 1], [date(1997, 6, 1), 1]])
    assert faults(read("lift", data)) == [(0, "day_not_shown")]


@pytest.mark.parametrize(
    "record_type", [each for each in RECORD_TYPES.values() if "date" in each], ids=lambda t: t.name
)
def test_a_year_column_is_compared_with_the_date_in_every_type(read, record_type):
    others = [name for name in record_type.names if name not in ("date", "year")]
    blanks = "," * len(others)
    parsed = read(record_type.name, f"date,year,{','.join(others)}\n1997-05-03,97{blanks}\n1979-05-04,1997{blanks}\n")
    has_own_rule = any(rule.code == "year_differs" for rule in record_type.rules)
    assert faults(parsed) == ([] if has_own_rule else [(1, "year_differs")])


def test_month_and_day_columns_are_compared_unless_they_mean_something_else(read):
    rows = "1997-05-03,May,03,1\n1997-04-05,5,4,1\n1997-05-06,5,5,1\n1997-05-07,5,7,1\n"
    assert faults(read("lift", "Date,Month,Day,Count\n" + rows)) == [(1, "month_differs"), (2, "day_differs")]
    assert (
        faults(read("lift", "Date,M,Day,Y,Count\n1997-05-03,2,1,44,1\n1997-05-04,5,2,45,1\n1997-05-05,1,Mon,45,1\n"))
        == []
    )
    assert faults(read("lift", "Date,Year,Count\n1996-12-30,1997,1\n", ignore="Year")) == []
    assert faults(read("lift", lifts("1996-12-30"), set={"year": 1997})) == [(0, "year_differs")]


@pytest.mark.parametrize(
    ("date_format", "text", "day"),
    [
        ("%m%d%y", "11285", "1985-01-12"),
        ("%m%d%y", "110253.0", "1953-11-02"),
        ("%m%d%y", "1985-04-23", "1985-04-23"),
        ("%m%d%y", "23085", None),
        ("%m%d%y", "4185", None),
        ("MMDDYY", "42385", "1985-04-23"),
        ("%d%m%Y", "3041985", "1985-04-03"),
        ("%y%m%d", "423", "2000-04-23"),
        ("%d%b%Y", "03APR1985", "1985-04-03"),
        ("%d/%m/%y %H:%M", "3/4/85 06:30", "1985-04-03"),
        ("%Y%j", "1984366", "1984-12-31"),
        ("day_of_year", "85032", "1985-02-01"),
        ("day_of_year", "1985366", None),
        ("sas", "366", "1961-01-01"),
        ("sas", "-1", "1959-12-31"),
        ("excel", "19464", "1953-04-15"),
    ],
)
def test_date_format(read, date_format, text, day):
    parsed = read("lift", lifts(text), date_format=date_format)
    assert (days(parsed), len(parsed.problems)) == ([day], day is None)


@pytest.mark.parametrize("date_format", ["%m%y", "%d%d%m", "%Q", "julian", "%d%m%"])
def test_a_pattern_that_gives_no_date_is_refused(refusal, date_format):
    assert "date_format cannot be" in refusal("lift", lifts("1985-04-23"), date_format=date_format)


def test_a_header_can_give_the_pattern(read):
    assert days(read("lift", lifts("30485", header="Date (DDMMYY)"))) == ["1985-04-03"]
    parsed = read("lift", "Year,DOY,Count\n1984,61,1\n1985,61,1\n1985,366,1\n,61,1\n")
    assert days(parsed) == ["1984-03-01", "1985-03-02", None, None]


def test_five_digits_that_all_end_in_one_year_are_held(read):
    figures = lifts("42285", "42385", "50185")
    assert faults(read("lift", figures)) == [(row, "ambiguous_date") for row in range(3)]
    assert faults(read("lift", figures, date_format="excel")) == faults(read("lift", lifts(*range(42284, 42290)))) == []


@pytest.mark.parametrize(("date_format", "figures"), [("%m%d%y", "50385"), ("sas", "9254"), ("%m%d%Y", "5031985")])
def test_a_correction_may_be_typed_plainly_or_as_its_file_writes_dates(read, cells, date_format, figures):
    order = read("lift", lifts(figures), date_format=date_format).date_order
    typed = cells("lift.date", [figures, "1985-05-03", "5/3/85", "3 May 1985", "19850503"], order=order)
    assert {cell["value"] for cell in typed} == {date(1985, 5, 3)}


SEASON = [f"1997-05-{day:02}" for day in range(1, 9)]


@pytest.mark.parametrize(
    ("dates", "found"),
    [
        ([*SEASON, "1979-05-09"], [(8, "far_date")]),
        ([*SEASON[:4], "1996-05-05", *SEASON[5:]], [(4, "far_date")]),
        ([*SEASON[:2], "1905-06-19", "1905-06-19"], [(2, "year_as_date"), (3, "year_as_date")]),
        ([*SEASON, "1998-04-30"], []),
        ([f"{year}-05-01" for year in range(1880, 2020)], []),
        ([f"{year}-05-01" for year in (1880, 1896, 1905, 1920, 1950, 1962, 1990, 2004)], []),
        ([*SEASON, *(day.replace("1997", "1953") for day in SEASON)], []),
    ],
)
def test_a_date_far_from_the_rest_speaks_up(read, dates, found):
    assert faults(read("lift", lifts(*dates))) == found


def page(*lines):
    """From (frame, line, date)."""
    return "reel,frame,line,date,river,female_lb\n" + "".join(f"1,{f},{n},{text},york,5\n" for f, n, text in lines)


def test_dates_on_a_page_are_completed_from_the_line_above(read):
    parsed = read("microfilm", page((7, 3, "4/2"), (7, 1, "3/28/56"), (7, 2, "29?"), (7, 4, "3"), (7, 5, "do.")))
    assert days(parsed) == ["1956-04-02", "1956-03-28", "1956-03-29", "1956-04-03", "1956-04-03"]
    assert faults(parsed) == [(2, "uncertain")]


def test_a_page_turns_the_month_with_a_flag_and_is_never_completed_from_another(read):
    parsed = read("microfilm", page((7, 1, "3/31/56"), (7, 2, "2"), (7, 3, "20"), (7, 4, "12"), (8, 1, "Apr 22")))
    assert days(parsed) == ["1956-03-31", "1956-04-02", "1956-04-20", None, None]
    assert faults(parsed) == [(1, "next_month"), (2, "next_month"), (3, "not_a_date"), (4, "not_a_date")]


def test_a_bare_day_is_not_completed_across_a_line_that_cannot_be_read(read):
    parsed = read("microfilm", page((7, 1, "12/3/56"), (7, 2, "?"), (7, 3, "9"), (7, 4, "Dec 20"), (7, 5, "Jan 4")))
    assert days(parsed) == ["1956-12-03", None, None, "1956-12-20", None]


def with_first_date_corrected(parsed, day):
    rows = parsed.rows.with_columns(parsed.rows["date"].clone().scatter(0, day))
    corrected = replace(parsed, rows=rows, problems=parsed.problems.filter(pl.col("row") != 0))
    return follow_corrected_dates(corrected, pl.Series([0]))


@pytest.mark.parametrize("first", ["3/28/65", "3/82/56"])
def test_completed_dates_follow_a_correction_to_the_date_above(read, first):
    parsed = read("microfilm", page((7, 1, first), (7, 2, "29"), (7, 3, "4/2"), (7, 4, "4/3/57"), (7, 5, "4")))
    corrected = with_first_date_corrected(parsed, date(1956, 3, 28))
    assert days(corrected) == ["1956-03-28", "1956-03-29", "1956-04-02", "1957-04-03", "1957-04-04"]
    assert "not_a_date" not in corrected.problems["rule"]


def test_a_day_that_no_longer_follows_the_corrected_date_is_held(read):
    corrected = with_first_date_corrected(read("microfilm", page((7, 1, "3/2/56"), (7, 2, "9"))), date(1956, 3, 12))
    assert (days(corrected), faults(corrected)) == (["1956-03-12", None], [(1, "not_a_date")])


def test_only_transcribed_pages_are_completed(read):
    assert read("lift", lifts("3/28/1956", "29")).rows["date"].equals(pl.Series([date(1956, 3, 28), None]))
