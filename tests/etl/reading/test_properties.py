import csv
import io
from datetime import date

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from shadbook.errors import ShadbookError
from shadbook.etl.reading.cells.read_column import FEW
from shadbook.etl.reading.formats.encoding import to_utf8
from shadbook.etl.reading.formats.text import read_delimited, split_line

quick = settings(
    derandomize=True, deadline=None, max_examples=100, database=None, suppress_health_check=list(HealthCheck)
)

DATE_FORMS = ["%Y-%m-%d", "%m/%d/%Y", "%m/%d/%y", "%d/%m/%Y", "%d.%m.%y", "%d-%b-%y", "%B %d, %Y", "%Y%m%d", "serial"]
RIVERS = {"york": "York River", "james": "JAMES"}
LOGBOOK = st.tuples(
    st.dates(date(1953, 1, 1), date(2025, 12, 31)),
    st.sampled_from(list(RIVERS)),
    st.sampled_from(["007", "12E3", "1A,8", "Pêcheur 07", 'Fisher "B"']),
    st.none() | st.integers(0, 2_000_000).map(lambda hundredths: hundredths / 100),
    st.sampled_from([None, '5" mesh', "torn; then, mended", "two\nlines", "=1+1", "a|b\tc"]),
)
FORM = st.fixed_dictionaries(
    {
        "separator": st.sampled_from(",;\t|"),
        "encoding": st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252", "mac_roman"]),
        "ending": st.sampled_from(["\n", "\r\n", "\r"]),
        "quoting": st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        "date": st.sampled_from(DATE_FORMS),
        "number": st.sampled_from(["{:.2f}", "{:,.2f}", "{:.2f} kg"]),
        "header": st.sampled_from(
            [
                ("date", "river", "fisher", "female_kg", "note"),
                ("DATE", "River Name", "Fisherman", "Roe (kg)", "Remarks"),
            ]
        ),
        "order": st.permutations(range(5)),
        "extras": st.sets(st.sampled_from(["title", "blank", "repeat", "total", "footnote", "comma", "xlsx", "many"])),
    }
)


def written(record, form):
    day, river, fisher, weight, note = record
    number = "" if weight is None else form["number"].format(weight)
    if "comma" in form["extras"] and form["separator"] == ";" and "xlsx" not in form["extras"]:
        number = number.translate(str.maketrans(",.", ".,"))
    day = str((day - date(1899, 12, 30)).days) if form["date"] == "serial" else day.strftime(form["date"])
    return [day, RIVERS[river], fisher, number, note or ""]


@quick
@given(st.lists(LOGBOOK, max_size=6), FORM)
@pytest.mark.slow
def test_records_written_in_any_form_read_back_the_same(read, workbook, records, form):
    extras = form["extras"]
    records = [(date(1985, 4, 23), "york", "1A", 1.25, None), *records] * (FEW + 1 if "many" in extras else 1)
    first, *others = (written(record, form) for record in records)
    table = [form["header"], first, *[[""] * 5] * ("blank" in extras), *[form["header"]] * ("repeat" in extras)]
    table += [*others, *[["Total", "", "", "99", ""]] * ("total" in extras)]
    table = [[row[i] for i in form["order"]] for row in table]
    table = [["Shad log, York"], []] * ("title" in extras) + table + [["* Weighed wet"]] * ("footnote" in extras)
    out = io.StringIO()
    csv.writer(out, delimiter=form["separator"], quoting=form["quoting"], lineterminator="\r\n").writerows(table)
    data = out.getvalue().replace("\r\n", form["ending"]).encode(form["encoding"])
    parsed = read("logbook", workbook(table, options={"strings_to_formulas": False}) if "xlsx" in extras else data)
    assert set(parsed.problems["rule"]) <= {"far_date"}  # the dates are drawn at random
    assert parsed.rows.select("date", "river", "fisher", "female_kg", "note").rows() == records


PIECES = [*',,,;\t\n\n\n"" ?#-', "\r", "\0", "1985-04-01", "4/5/85", "12", "york", "Total", "do.", "date", "line", "é"]
JUNK = st.binary(max_size=200) | st.lists(st.sampled_from(PIECES), max_size=60).map(lambda each: "".join(each).encode())
STARTS = [b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1", b"\xff\xfe", b'[{"'] + [b"line,date,female_kg,note\n"] * 9


@settings(quick, max_examples=250)
@given(st.sampled_from(STARTS), JUNK)
@pytest.mark.slow
def test_any_bytes_are_refused_or_every_line_is_accounted_for(read, start, junk):
    try:
        parsed = read("microfilm", start + junk, set={"reel": 1, "frame": 1, "river": "york"})
    except ShadbookError as refusal:
        assert str(refusal).startswith("in/file.csv: ") and "\n" not in str(refusal)
        return
    lines = [*parsed.rows["source_line"], *parsed.skipped["source_line"]]
    assert len(lines) == len(set(lines)) and len(parsed.text) == len(parsed.rows)
    if b'"' not in junk and b"\r\r" not in junk.replace(b"\0", b""):
        assert len(lines) + 1 == len((start + junk).replace(b"\0", b"").removesuffix(b"\x1a").splitlines())


SPELLINGS = st.lists(
    st.sampled_from(
        [*"0112359..,-+eE /?\t", "00", "1985-", "04-", "inf", "NaN", "NA", "do", "null", "Apr", "_", "٣", "#REF!"]
    ),
    max_size=5,
).map("".join)


@pytest.mark.parametrize("column", ["lift.count", "fish.year", "logbook.catch_kg", "lift.date", "microfilm.fisher"])
@settings(quick, max_examples=10)
@given(texts=st.lists(SPELLINGS | st.dates().map(str), min_size=FEW + 1, max_size=2 * FEW, unique=True))
def test_whole_columns_are_read_as_single_cells_are(cells, column, texts):
    assert cells(column, texts) == cells(column, texts[:FEW]) + cells(column, texts[FEW:])


CELLS = st.sampled_from(["", "12", "york", " a b ", '"x,y"', '"say ""so"""', '5" mesh'])


@quick
@given(st.lists(st.lists(CELLS, min_size=2, max_size=4).map(",".join), min_size=1, max_size=6))
def test_whole_files_are_split_as_single_lines_are(lines):
    lines = ["a,b,c", *lines]
    grid = read_delimited("".join(f"{line}\n" for line in lines).encode(), ",", len)
    for line, row in zip(lines, grid.cells.iter_rows(named=True), strict=True):
        assert [row[key] or "" for key in grid.columns[: row["width"]]] == split_line(line, ",")[0]


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman"])
@pytest.mark.parametrize("text", ["1985-04-23,Fisher É,12\n", "1985-04-23,É. Fisher,12\n"])
def test_an_accented_initial_is_read_as_a_letter(text, encoding):
    assert to_utf8(text.encode(encoding), None)[0].decode() == text
