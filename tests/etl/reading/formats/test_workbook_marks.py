"""What a person sees in a workbook is what is read, and what they marked is flagged, in each of the three formats."""

import io
import shutil
import subprocess
from datetime import date

import pytest
import xlsxwriter

from shadbook.etl.reading.formats.workbooks import workbook_sheets
from shadbook.etl.reading.formats.workbooks.styles import Style, seen_text

APRIL = [f"1991-04-{day:02}" for day in range(1, 29)]


def add_sheet(book, name, header, rows):
    sheet = book.add_worksheet(name)
    for number, row in enumerate([header, *rows]):
        sheet.write_row(number, 1, row)  # from column B, as the readers drop empty columns on the left
    return sheet


def marked_workbook(options):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, options) as book:
        plain, struck, raised = (book.add_format(font) for font in ({}, {"font_strikeout": 1}, {"font_script": 1}))
        rich = add_sheet(book, "rich", ["Date"], [])
        rich.write_rich_string("C1", "Count", raised, "b")
        texts = [("64", raised, "3"), (struck, "70", plain, "75"), ("81", raised, "a")]
        for row, (day, runs) in enumerate(zip(APRIL, texts, strict=False), 1):
            rich.write(row, 1, day)
            rich.write_rich_string(row, 2, *runs)
        rich.write_row(4, 1, [APRIL[3], "210\n220"])
        rich.write(5, 1, APRIL[4])
        rich.write_rich_string(5, 2, "30", plain, " 35", struck)  # the first run has the cell's font
        if not options.get("constant_memory"):
            add_other_sheets(book, plain, struck)
    return out.getvalue()


def add_other_sheets(book, plain, struck):
    marked = add_sheet(book, "marked", ["Date", "Count", "Hours", "Tide"], [[day, 9, 8, "ebb"] for day in APRIL[:6]])
    marked.write_row(1, 1, [APRIL[0], 9, 8, "ebb"], struck)
    marked.write(2, 2, 9, struck)
    marked.set_row(3, options={"hidden": True})
    marked.write_comment("C5", "Gate jammed\nat noon")
    marked.write_comment("E6", "Spring tide")
    marked.set_column("D:E", options={"hidden": True})

    merged = add_sheet(book, "merged", ["Dam", "Date", "Count"], [[None, day, 5] for day in APRIL[:5]])
    merged.merge_range("B2:B3", "Safe Harbor", plain)
    merged.merge_range("B4:B7", "York Haven", plain)
    merged.merge_range("D5:D6", 60, plain)
    merged.write_row("C7", ["Total", 75])

    shown = add_sheet(book, "shown", ["Year", "Date", "River", "Roe (lb)"], [[1991, None, "York"]] * 3)
    for row, code in enumerate(['0.0 "kg"', r"0\ \l\b", '0" roe"'], 1):
        shown.write(row, 2, date(2025, 4, row), book.add_format({"num_format": "d-mmm"}))
        shown.write(row, 4, 20, book.add_format({"num_format": code}))

    add_sheet(book, "old", ["Date", "Count"], [[APRIL[0], 1]]).hide()


@pytest.fixture(
    scope="module", params=["xlsx", *(pytest.param(form, marks=pytest.mark.slow) for form in ("xls", "ods"))]
)
def saved(request, tmp_path_factory):
    data, form = marked_workbook({"in_memory": True}), request.param
    if form == "xlsx":
        return data
    if not (office := shutil.which("soffice")):
        pytest.skip("needs LibreOffice")
    folder = tmp_path_factory.getbasetemp()
    (folder / "marked.xlsx").write_bytes(data)
    command = [office, f"-env:UserInstallation={(folder / 'office').as_uri()}", "--headless", "--convert-to", form]
    subprocess.run([*command, "marked.xlsx"], cwd=folder, check=True, capture_output=True)
    return (folder / f"marked.{form}").read_bytes()


def flags(parsed):
    return parsed.problems.select("row", "field", "rule", "severity").rows()


def assert_rich_text_is_read(parsed):
    assert parsed.rows["count"].to_list() == [64, 75, 81, None, 35]
    assert parsed.problems.select("row", "rule", "text").rows() == [
        *((0, "footnote", "3"), (1, "struck_out", "70"), (2, "footnote", "a")),
        *((3, "not_a_number", "210\n220"), (4, "struck_out", "30")),
    ]


def test_raised_and_struck_out_text_is_not_the_value(read, saved):
    assert_rich_text_is_read(read("lift", saved, sheet="rich"))


def test_rich_text_that_is_stored_in_its_cell(read):
    assert_rich_text_is_read(read("lift", marked_workbook({"constant_memory": True})))


def test_marked_rows_load_with_a_flag(read, saved):
    parsed = read("lift", saved, sheet="marked")
    assert parsed.rows["count"].to_list() == [9] * 6
    assert flags(parsed) == [
        *((0, None, "hidden_column", "warning"), (0, None, "struck_out", "warning")),
        *((1, "count", "struck_out", "warning"), (2, None, "hidden_row", "warning")),
        *((3, None, "comment", "warning"), (4, None, "comment", "warning")),
    ]
    assert "Hours" in parsed.problems["message"][0]
    assert parsed.problems.filter(rule="comment")["text"].to_list() == ["Gate jammed\nat noon", "Spring tide"]


def test_a_merged_name_covers_its_rows_and_a_merged_catch_counts_once(read, saved):
    parsed = read("lift", saved, sheet="merged")
    assert parsed.rows["site"].to_list() == ["safe_harbor"] * 2 + ["york_haven"] * 3
    assert flags(parsed) == [(4, "count", "merged_catch", "error")]
    assert parsed.skipped["reason"].to_list() == ["total line"]


def test_units_and_years_are_those_shown(read, saved):
    parsed = read("logbook", saved, sheet="shown")
    assert parsed.rows["date"].to_list() == [date(1991, 4, day) for day in (1, 2, 3)]
    assert parsed.rows["female_kg"].to_list() == pytest.approx([20, 9.0718474, None])
    assert flags(parsed) == [(2, "female_kg", "not_a_number", "error")]  # 20 roe may be fish, not pounds


def test_a_hidden_sheet_is_known_as_hidden(read, saved):
    assert [name for name, hidden in workbook_sheets(saved).items() if hidden] == ["old"]
    assert 'The sheet "old" is hidden in the workbook.' in read("lift", saved, sheet="old").notes


def test_a_filter_left_on_is_one_flag(read, workbook):
    def hide_most(book, sheet):
        for row in range(3, 81):
            sheet.set_row(row, options={"hidden": True})

    parsed = read("lift", workbook([["Date", "Count"], *[[APRIL[0], n] for n in range(80)]], hide_most))
    assert (len(parsed.rows), flags(parsed)) == (80, [(2, None, "hidden_row", "warning")])
    assert parsed.problems["message"][0].startswith("78 of the 80 rows")


def test_a_catch_merged_across_two_columns_is_held_but_did_not_fish_is_not(read, workbook):
    def merge(book, sheet):
        sheet.merge_range("C2:D2", 90, book.add_format())
        sheet.merge_range("C3:D3", "did not fish", book.add_format())

    rows = [["Date", "River", "Roe (lb)", "Buck (lb)"], [APRIL[0], "York"], [APRIL[1], "York"]]
    assert flags(read("logbook", workbook(rows, merge))) == [(0, "female_kg", "merged_catch", "error")]


def test_comments_outside_the_rows_are_kept(read, workbook):
    def comment(book, sheet):
        sheet.write_comment("A1", "Provisional")
        sheet.write_comment("B2", "East lift only")

    parsed = read("lift", workbook([["Spring counts"], ["Date", "Count"], [APRIL[0], 4], [APRIL[1], 5]], comment))
    assert parsed.problems.select("row", "message").rows() == [(0, 'The header Count has a comment: "East lift only"')]
    assert 'A comment on row 1, which is not loaded, says "Provisional".' in parsed.notes


def test_a_mark_in_a_wide_sheet_flags_its_own_record(read, workbook):
    wide = [{"map": {"count": name}, "set": {"species": name}} for name in ("Shad", "Alewife")]
    data = workbook([["Date", "Shad", "Alewife"], [APRIL[0], 1, 2]], lambda book, sheet: sheet.write_comment("C2", "?"))
    assert flags(read("lift", data, wide=wide)) == [(1, None, "comment", "warning")]


@pytest.mark.parametrize(
    ("runs", "seen", "footnotes"),
    [
        ("Flow (m^3^/s)", "Flow (m3/s)", []),
        ("Area (km^2^)", "Area (km2)", []),
        ("April 1^st^ 1991", "April 1st 1991", []),
        ("14^o^C", "14°C", []),
        ("1^1^/16", "1 1/16", []),
        ("^1^ Estimated", "¹ Estimated", []),
        ("^2^125", "125", ["2"]),
        ("12^3^ kg", "12  kg", ["3"]),
        ("Holtwood Dam^2^", "Holtwood Dam", ["2"]),
    ],
)
def test_raised_text_is_a_footnote_unless_it_is_part_of_the_words(runs, seen, footnotes):
    styled = [(text, Style(script="superscript" if i % 2 else "")) for i, text in enumerate(runs.split("^"))]
    assert seen_text(styled) == (seen, [("footnote", mark) for mark in footnotes])
