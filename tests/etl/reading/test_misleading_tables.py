"""Tables whose cells, taken one at a time, would give a wrong number."""

from datetime import date

import pytest

LB = 0.45359237
JAMES = {"set": {"river": "james"}}
YEARS = {"across": {"year": "weight_lb"}, **JAMES}


def lines_with(parsed, rule):
    return sorted(set(parsed.rows["source_line"].gather(parsed.problems.filter(rule=rule)["row"])))


@pytest.mark.parametrize("second", ["Gear,1962,1970", "\nMethod,1962,1963", ",1963,1962", "Gear,1962,"])
def test_second_header_of_years_starts_another_table(read, second):
    parsed = read("landings", f"Gear,1960,1961\nfyke,5,6\n{second}\nweir,7,8\n", **YEARS)
    start = 3 + second.count("\n")
    assert lines_with(parsed, "second_table") == [start, start + 1]


def test_repeated_header_of_years_is_skipped_and_weights_like_years_are_data(read):
    parsed = read("landings", "Gear,1960,1961\nfyke,5,6\nGear,1960,1961\nweir,1962,1963\n\ntrap,1900,2050\n", **YEARS)
    assert parsed.problems.is_empty()
    assert parsed.rows["gear"].unique(maintain_order=True).to_list() == ["fyke_net", "weir", "trap"]


@pytest.mark.parametrize(
    ("labels", "last", "held"),
    [
        (("a", "b", "Month total"), 777, [4]),
        (("7", "8", "Mean"), 777, [4]),
        (("a", "b", "Average"), 410, [4]),
        (("a", "b", "Total"), 820, [4]),
        (("Fork", "Fork", "Total"), 410, []),
        (("Good", "Poor", "Average"), 480, []),
        (("Daily total",) * 3, 480, []),
    ],
)
def test_total_or_mean_in_an_unused_column_is_held_unless_it_is_an_ordinary_value(read, labels, last, held):
    lines = (f"1999,{label},{length}\n" for label, length in zip(labels, (400, 420, last), strict=True))
    assert lines_with(read("fish", "Year,Kind,FL mm\n" + "".join(lines), **JAMES), "maybe_total") == held


@pytest.mark.parametrize(
    ("title", "footnote", "fields"),
    [
        ("Catch (thousands of pounds)", "", {"weight_kg"}),
        ("Catch in 1,000 lb", "", {"weight_kg"}),
        ("Catch, in thousands of fish", "", {"count"}),
        ("Catch (000s)", "", {"weight_kg", "count"}),
        ("Catch", "Note: all figures x 1000", {"weight_kg", "count"}),
        ("Catch", "* In millions", {"count"}),
        ("Catch (value in thousands)", "", set()),
        ("Catch, with prices in thousands of dollars", "", set()),
        ("Catch per 1000 ft of net", "Note: we saw thousands of fish in 1,000 hauls", set()),
    ],
)
def test_amounts_said_to_be_in_thousands_are_held(read, title, footnote, fields):
    parsed = read("landings", f'"{title}"\nYear,Pounds,Count*,Value\n1950,12,4,9\n\n"{footnote}"\n', **JAMES)
    assert set(parsed.problems.filter(rule="scaled_amount")["field"]) == fields


def test_thousands_of_pounds_are_read_once_stated(read):
    parsed = read("landings", "In thousands\nYear,Roe (lb)\n1950,12\n", map={"weight_thousand_lb": "Roe (lb)"}, **JAMES)
    assert parsed.problems.is_empty()
    assert parsed.rows["weight_kg"][0] == pytest.approx(12_000 * LB)


def test_mapped_header_in_thousands_is_held(read):
    parsed = read("landings", "Year,Fish (thousands)\n1950,12\n", map={"count": "Fish (thousands)"}, **JAMES)
    assert lines_with(parsed, "scaled_amount") == [2]


@pytest.mark.parametrize(
    ("value", "shown", "pounds"),
    [
        (3, '0" boxes"', None),
        (3, '0" t"', None),
        (3, '"about "0', None),
        (3, '0",000"', 3000),
        (308, '0" lb "00" oz"', 3.5),
        (3000, '#,##0,"K"', 3000),
        (3, '#,##0.0_);[Red]\\(#,##0.0\\);"nil"', 3),
        (3, "0.00E+00", 3),
    ],
)
def test_words_in_a_number_format_are_read_or_held(read, workbook, value, shown, pounds):
    parsed = read("landings", workbook([["Year", "Pounds", "Count"], [1950, (value, shown), (2, '0" fish"')]]), **JAMES)
    assert parsed.rows.select("weight_kg", "count").row(0) == (pounds and pytest.approx(pounds * LB), 2)
    assert lines_with(parsed, "not_a_number") == ([] if pounds else [2])


@pytest.mark.parametrize(
    ("sheet", "named"),
    [("Alewife 2003", ["alewife"]), ("York Haven", ["york_haven"]), ("Conowingo shad", []), ("From James", [])],
)
def test_sheet_named_for_another_species_or_dam_is_flagged(read, workbook, sheet, named):
    parsed = read("lift", workbook(**{sheet: [["Date", "Count"], [date(2003, 5, 1), 4]]}))
    assert [message.split()[5].strip(",") for message in parsed.problems["message"]] == named


def test_raised_or_linked_marks_of_a_web_page_are_footnotes(read):
    counts = ['31<span class="n">4</span>', '32<a href="notes.html">5</a>', '<a href="#day">33</a>']
    rows = "".join(f"<tr><td>2003-05-0{day}<td>{count}" for day, count in enumerate(counts, 1))
    parsed = read(
        "lift", f"<html><style>.n {{vertical-align: super}}</style><table><tr><th>Date<th>Count{rows}</table>"
    )
    assert parsed.rows["count"].to_list() == [31, 32, 33]
    assert lines_with(parsed, "footnote") == [2, 3]


@pytest.mark.parametrize(
    ("header", "text", "hours"),
    [("(hh.mm)", "6.15", 6.25), ("(hh.mm)", "6.3", 6.5), ("(hh.mm)", "6.75", None), ("(hhmm)", "0645", 6.75)],
)
def test_hours_are_read_as_their_header_writes_them(read, header, text, hours):
    assert read("lift", f"Date,Hours {header},Count\n2003-05-01,{text},4\n").rows["hours"][0] == hours


def test_haul_with_a_count_of_na_is_held_and_a_blank_is_not(read):
    hauls = "Haul,Date,Count\n1,2003-07-01,{}\n2,2003-07-01,n/a\n3,2003-07-01,\n4,2003-07-01,DNF\n"
    assert lines_with(read("seine", hauls.format(6), **JAMES), "missing_count") == [3]
    assert read("seine", hauls.format("NA"), **JAMES).problems.is_empty()  # its counts are all in seine_catch


def test_dates_a_century_old_are_flagged_once_a_year(read):
    days = "Date,Count\n1902-05-01,4\n1902-05-02,4\n1903-05-01,4\n"
    assert lines_with(read("lift", days), "early_date") == [2, 4]
    assert read("lift", days.replace("190", "197")).problems.is_empty()


def test_columns_of_the_haul_do_not_make_its_catch_look_like_another_type(read):
    parsed = read("seine_catch", "Haul,Date,River,Species,Count\n1,2003-07-01,james,alewife,4\n")
    assert not any("look like" in note for note in parsed.notes)


def test_row_for_all_is_held_only_beside_its_parts(read):
    days = (
        "Date,Fisher,Roe lb\n1990-04-01,Allen,4\n1990-04-01,B,5\n1990-04-01,All fishers,9\n1990-04-02,All fishers,7\n"
    )
    assert lines_with(read("logbook", days, **JAMES), "maybe_total") == [4]
