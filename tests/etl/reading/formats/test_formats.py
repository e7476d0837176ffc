import io
import json
import struct
import zipfile
from datetime import date, datetime, time

import duckdb
import polars as pl
import pytest

from shadbook.etl.reading.formats import detect

CLEAN = "date,river,fisher,hours,catch_kg\n1985-04-01,york,Pêcheur é7,8.5,1200.5\n1985-04-23,james,Fisher 02,10,0\n"
EXPECTED = [(date(1985, 4, 1), "york", "Pêcheur é7", 8.5, 1200.5), (date(1985, 4, 23), "james", "Fisher 02", 10, 0)]
HEADER = ["date", "river", "fisher", "hours", "catch_kg"]


def records(parsed):
    assert parsed.problems.is_empty()
    return parsed.rows.select(HEADER).rows()


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "mac_roman"])
def test_encodings_and_line_ends(read, encoding, ending):
    parsed = read("logbook", CLEAN.replace("\n", ending).encode(encoding))
    assert records(parsed) == EXPECTED
    assert parsed.rows["source_line"].to_list() == [2, 3]


@pytest.mark.parametrize("encoding", ["cp1252", "mac_roman"])
@pytest.mark.parametrize("note", ["12 °C", "the fisher’s net", "“torn” – mended", "río ancho", "Île à l’été", "señal"])
def test_windows_and_mac_code_pages_are_told_apart(read, encoding, note):
    data = f"date,count,note\n1985-04-01,1,{note}\n".encode(encoding)
    assert read("lift", data).rows["note"][0] == note


def test_other_code_page_must_be_named(read, refusal):
    data = "date,count,note\n1985-04-01,1,сельдь\n".encode("cp1251")
    assert "line 2" in refusal("lift", data) and "encoding=" in refusal("lift", data)
    assert read("lift", data, encoding="cp1251").rows["note"][0] == "сельдь"


@pytest.mark.parametrize(
    "text",
    [
        *(CLEAN.replace(",", mark) for mark in (";", "\t", "|", ", ")),
        "sep=;\n" + CLEAN.replace(",", ";"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace("8.5", "8,5").replace("1200.5", "1.200,5"),
        CLEAN.replace("8.5", '"8,5"').replace("1200.5", '"1200,5"'),
        CLEAN.replace("\n", ",,\n"),
        CLEAN.replace("\n", ",\n").replace("kg,", "kg"),
        "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
        CLEAN.rstrip(),
    ],
)
def test_separators_and_decimal_marks(read, text):
    assert records(read("logbook", text)) == EXPECTED


def test_number_that_could_be_either_names_the_option(read):
    text = "date;river;catch_kg\n1985-04-01;york;1,250\n"
    assert "decimal=" in read("logbook", text).problems["message"][0]
    assert [read("logbook", text, decimal=mark).rows["catch_kg"][0] for mark in ",."] == [1.25, 1250]


def test_decimal_comma_option_does_not_make_a_workbook_s_fraction_thousands(read, workbook):
    data = workbook([["date", "catch_kg"], [19464, "1,250"], [19464, 1.234], [19464, 2.5]])
    assert read("logbook", data, set={"river": "york"}, decimal=",").rows["catch_kg"].to_list() == [1.25, None, 2.5]


def test_parquet_and_json(read):
    frame = pl.DataFrame(EXPECTED, HEADER, orient="row")
    parquet = io.BytesIO()
    frame.with_columns(pl.col("date").cast(pl.Datetime)).write_parquet(parquet)
    wrapped = json.dumps({"about": {"rows": 2}, "data": json.loads(frame.write_json())}, indent=1)
    for data in (parquet.getvalue(), frame.write_json(), frame.write_ndjson(), wrapped):
        assert records(read("logbook", data)) == EXPECTED


def test_workbook_keeps_row_numbers(read, workbook):
    parsed = read("logbook", workbook([[], [None, *HEADER], [None, *EXPECTED[0]], [], [None, *EXPECTED[1]]]))
    assert records(parsed) == EXPECTED
    assert parsed.rows["source_line"].to_list() == [3, 5]
    assert parsed.text["date"][0] == "1985-04-01"


def test_serial_dates_follow_the_workbook_s_epoch(read, workbook):
    for serial, options in [(19464, {}), (18002, {"date_1904": True})]:
        data = workbook([["date", "count"], [serial, 1], [date(1953, 4, 15), 1]], options=options)
        assert read("lift", data).rows["date"].to_list() == [date(1953, 4, 15)] * 2


def test_odd_cells_late_in_a_column_of_numbers_are_reported(read, workbook):
    def formulas(book, sheet):
        sheet.write_formula(152, 1, "=1/0", None, "#DIV/0!")
        sheet.write_formula(153, 1, "=1+1", None, "")

    rows = [["date", "count"], *[[19464, 5]] * 150, [19464, "12?"], [19464], [19464]]
    assert read("lift", workbook(rows, formulas)).problems.select("row", "text", "rule").rows() == [
        (150, "12?", "uncertain"),
        (151, "#DIV/0!", "spreadsheet_error"),
        (152, "#UNCALCULATED!", "spreadsheet_error"),
    ]


def test_workbook_cells_are_read_as_they_are_shown(read, workbook):
    tags = [["tag_id", "date"], [(417, "00000"), 19464], [900228000123456, 19464], [9002280001234567890, 19464]]
    assert read("tag_release", workbook(tags), set={"river": "york"}).rows["tag_id"].to_list() == [
        *("00417", "900228000123456", None)
    ]
    shares = workbook([["river", "year", "age", "percent"], ["york", 1990, 4, (0.25, "0%")]])
    assert read("age_composition", shares).rows["percent"][0] == 25
    assert read("lift", workbook([["date", "count", "hours"], [19464, 1, time(8, 30)]])).rows["hours"][0] == 8.5
    readings = [["site", "date", "temp_c"], ["a", datetime(2020, 5, 1), 9], ["a", datetime(2020, 5, 1, 6), 11]]
    assert read("environment", workbook(readings)).rows["time"].to_list() == ["00:00:00", "06:00:00"]


def test_the_sheet_with_records_is_found_and_two_are_never_chosen_between(read, refusal, workbook):
    table = [HEADER, *EXPECTED]
    parsed = read("logbook", workbook(About=[["Kept by the county"]], Data=table, Empty=[]))
    assert (parsed.sheet, records(parsed)) == ("Data", EXPECTED)
    both = workbook(Spring=table, Fall=table[:2])
    assert "Spring, Fall" in refusal("logbook", both) and "--sheet" in refusal("logbook", both)
    assert records(read("logbook", both, sheet="fall")) == EXPECTED[:1]
    assert "Did you mean Fall?" in refusal("logbook", both, sheet="Fal")


def ods_row(*cells, repeated=1):
    inner = "".join(f"<table:table-cell {about}><text:p>{text}</text:p></table:table-cell>" for text, about in cells)
    return f'<table:table-row table:number-rows-repeated="{repeated}">{inner}</table:table-row>'


def test_ods(read, refusal, ods):
    day = ("4/15/53", 'office:value-type="date" office:date-value="1953-04-15"')
    count = ("1,200", 'office:value-type="float" office:value="1200"')
    header = ods_row(("date", ""), ("count", ""))
    rows = (
        header + ods_row(day, count, repeated=2) + ods_row() + ods_row(day, ("#DIV/0!", "")) + ods_row(repeated=10**6)
    )
    parsed = read("lift", ods(rows))
    assert parsed.rows.select("source_line", "count").rows() == [(2, 1200), (3, 1200), (5, None)]
    assert parsed.problems["rule"].to_list() == ["spreadsheet_error"]
    assert "limit" in refusal("lift", ods(header + ods_row(day, count, repeated=10**9)))


def test_parquet_with_a_databases_own_types(read, tmp_path):
    tag, path = "123e4567-e89b-12d3-a456-426614174000", tmp_path / "tags.parquet"
    columns = f"'{tag}'::uuid tag_id, date '1985-04-01' date, 'york' river, '{{}}'::json note, interval 1 day soak"
    duckdb.sql(f"select {columns}").write_parquet(str(path))
    parsed = read("tag_release", path.read_bytes())
    assert parsed.rows.select("tag_id", "date", "note").rows() == [(tag, date(1985, 4, 1), "{}")]


STYLES = ["General", "00000", "0%", "[h]:mm", "m/d/yy", "m/d/yy h:mm"]


def xls(rows, from_1904=False):
    """The smallest BIFF8 workbook in a compound file, after Microsoft's [MS-XLS] and [MS-CFB]."""

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def start(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def book(sheet_at):
        sheet = record(0x85, struct.pack("<IHBB", sheet_at, 0, 1, 0) + b"S")
        codes = (struct.pack("<HHB", 164 + i, len(code), 0) + code.encode() for i, code in enumerate(STYLES))
        styles = b"".join(record(0x41E, code) for code in codes)
        styles += b"".join(record(0xE0, struct.pack("<HHH14x", 0, 164 + i, 0xFFF4)) for i in range(len(STYLES)))
        return start(5) + record(0x22, struct.pack("<H", from_1904)) + styles + sheet + record(0xA)

    def cell(r, c, value):
        if isinstance(value, str):
            return record(0x204, struct.pack("<HHHHB", r, c, 0, len(value), 1) + value.encode("utf-16-le"))
        number, style = value if isinstance(value, tuple) else (value, "General")
        return record(0x203, struct.pack("<HHHd", r, c, STYLES.index(style), number))

    def entry(name, kind, child, first, size):
        label = name.encode("utf-16-le")
        return struct.pack("<64sHBBiii36xiQ", label, len(label) + 2, kind, 1, -1, -1, child, first, size)

    cells = b"".join(cell(r, c, value) for r, row in enumerate(rows) for c, value in enumerate(row))
    stream = (book(len(book(0))) + start(0x10) + cells + record(0xA)).ljust(4096, b"\0")
    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + struct.pack(
        "<16x5H6x9i", 0x3E, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, -2, 0, -2, 0
    )
    table = struct.pack("<10i", -3, -2, *range(3, 10), -2).ljust(512, b"\xff")
    directory = (entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)).ljust(512, b"\0")
    return (header + bytes(4)).ljust(512, b"\xff") + table + directory + stream


@pytest.mark.parametrize(("serial", "from_1904"), [(19464, False), (18002, True)])
def test_xls(read, serial, from_1904):
    parsed = read("lift", xls([["Date", "Count"], [serial, 12], [(serial + 1, "m/d/yy"), 3]], from_1904))
    assert parsed.rows.select("date", "count").rows() == [(date(1953, 4, 15), 12), (date(1953, 4, 16), 3)]


@pytest.mark.parametrize("form", ["xls", "xlsx"])
def test_numbers_are_read_as_excel_shows_them(read, workbook, form):
    save = xls if form == "xls" else workbook
    tags = read(
        "tag_release", save([["tag_id", "date", "river"], [(417, "00000"), 19464, "york"], [9e18, 19464, "york"]])
    )
    assert tags.rows["tag_id"][0] == "00417"
    assert tags.problems.select("row", "field", "severity").rows() == [(1, "tag_id", "error")]
    assert read("lift", save([["date", "count", "hours"], [19464, 1, (1.5, "[h]:mm")]])).rows["hours"][0] == 36
    gauge = [["site", "date"], ["G", (19464, "m/d/yy h:mm")], ["G", (19464.25, "m/d/yy h:mm")]]
    assert read("environment", save(gauge)).rows["time"].to_list() == ["00:00:00", "06:00:00"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"\xef\xbb\xbf \r\n\r\n", "empty"),
        (b"date,count\n\n", "no rows"),
        (b"%PDF-1.7\n1 0 obj", "PDF"),
        (b"<!DOCTYPE html><html>", "web page"),
        (b"\xd0\xcf\x11\xe0" + bytes(600) + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"PK\x03\x04 cut short", "damaged"),
        (xls([["date"]])[:2000], "damaged"),
        (xls([["date"], [0]]).replace(b"\x03\x02\x0e\0\x01\0\0\0", b"\x03\x02\x0e\0\xff\xff\xff\xff"), "damaged"),
        (b"PAR1\0\0\0", "damaged"),
        (bytes(range(256)) * 4, "neither text nor a workbook"),
        (b'[{"date": "1985-04-01",', "line 1 is not valid JSON"),
        (b"[[1, 2]]", "not a list of records"),
        (b'[{"count": 1, "count": 2}]', "twice"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_file_is_refused_in_one_line(refusal, data, cause):
    assert refusal("lift", data).startswith("in/file.csv: ") and cause in refusal("lift", data)


def test_sizes_past_the_limits_are_refused(refusal, workbook, monkeypatch):
    assert "1,000" in refusal("lift", "date,count" + ",x" * 1000 + "\n")
    assert "line 2" in refusal("lift", "date,count,note\n1985-04-01,1," + "x" * 40_000)
    assert "line 2 is past the limit" in refusal("lift", "date,count\n" + "," * 2_000_000)
    far_cell = workbook([["date", "count"]], lambda book, sheet: sheet.write(1_000_000, 900, "x"))
    assert "stray cells" in refusal("lift", far_cell)
    monkeypatch.setattr(detect, "MAX_FILE_BYTES", 10)
    assert "limit is 10" in refusal("lift", CLEAN)


def test_workbook_that_unpacks_to_gigabytes_is_refused_unopened(refusal):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = 3 * 10**9
    assert "3,000,000,000 bytes once unpacked" in refusal("lift", out.getvalue())


def test_used_range_of_a_million_empty_rows_is_not_read(read, workbook):
    data = workbook([HEADER, *EXPECTED], lambda book, sheet: sheet.write_blank(10**6, 4000, None, book.add_format()))
    assert (records(read("logbook", data)), len(read("logbook", data).skipped)) == (EXPECTED, 0)
