import io
import struct
import zipfile
from datetime import date

import pytest

LIFT = [("DATE", "D", 8), ("COUNT", "N", 5), ("NOTE", "C", 12)]


def dbf(fields, records, version=0x03, code_page=0, count=None):
    """A field is a name, type, length and perhaps flags. A record starts with its mark: a space, or * if deleted."""
    size = 1 + sum(field[2] for field in fields)
    header = struct.pack(
        "<4BIHH17xB2x", version, 99, 1, 31, count or len(records), 33 + 32 * len(fields), size, code_page
    )
    for name, kind, length, *flags in fields:
        header += struct.pack("<11sc4xBxB13x", name.encode(), kind.encode(), length, sum(flags))
    return header + b"\r" + b"".join(record.ljust(size) for record in records) + b"\x1a"


def test_records_are_read_as_written(read):
    records = [b" 20050501  100ok", b" 20050502     ", b" 20050231   12", b" 20050503*****"]
    parsed = read("lift", dbf(LIFT, records))
    assert parsed.rows.select("date", "count").rows()[:2] == [(date(2005, 5, 1), 100), (date(2005, 5, 2), None)]
    assert sorted(parsed.problems.select("row", "text").rows()) == [(2, "2005-02-31"), (3, "*****")]


def test_a_deleted_record_is_skipped_with_its_number_and_text(read):
    parsed = read("lift", dbf(LIFT, [b" 20050501  100", b"*20050502  200", b" 20050503  300"]))
    assert parsed.rows.select("source_line", "count").rows() == [(1, 100), (3, 300)]
    assert parsed.skipped.rows() == [(2, "record marked as deleted", "2005-05-02,200")]


@pytest.mark.parametrize(
    ("encoding", "code_page", "is_judged"),
    [("cp850", 2, False), ("cp1252", 3, False), ("cp437", 0, True), ("cp1252", 0, True), ("utf-8", 0, True)],
)
def test_text_is_in_the_stated_code_page_or_else_the_likeliest(read, encoding, code_page, is_judged):
    parsed = read("lift", dbf(LIFT, [b" 20050501  100" + "Rivière".encode(encoding)], code_page=code_page))
    assert parsed.rows["note"].to_list() == ["Rivière"]
    assert any(encoding in note for note in parsed.notes) == is_judged


def test_a_null_in_visual_foxpro_is_not_a_zero(read):
    fields = [("DATE", "D", 8), ("NOTE", "V", 6, 2), ("COUNT", "I", 4, 2), ("_NullFlags", "0", 1, 5)]
    records = [b" 20050501ok   \2" + struct.pack("<iB", 0, 0b001), b" 20050502cloudy" + struct.pack("<iB", 0, 0b100)]
    assert read("lift", dbf(fields, records, 0x32)).rows.select("note", "count").rows() == [("ok", 0), ("cloudy", None)]


WITH_MEMO = dbf([*LIFT[:2], ("NOTE", "M", 10)], [b" 20050501  100         1", b" 20050502  200"], 0x83)


def test_text_in_a_missing_memo_file_is_counted(read):
    parsed = read("lift", WITH_MEMO)
    assert parsed.rows.select("count", "note").rows() == [(100, None), (200, None)]
    assert any(note.startswith("NOTE has text in 1 of the records") for note in parsed.notes)


def zipped_with(memos):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as archive:
        archive.writestr("LIFT.DBF", WITH_MEMO)
        archive.writestr("lift.dbt", bytes(512) + memos)
    return out.getvalue()


def test_a_memo_file_zipped_with_its_table_is_read(read):
    parsed = read("lift", zipped_with(b"High water\x1a\x1a"))
    assert (parsed.rows["note"].to_list(), parsed.notes) == (["High water", None], ())


def test_text_that_the_memo_file_lacks_is_counted(read):
    assert "1 of the records, which the memo file lacks" in read("lift", zipped_with(b"")).notes[0]
    assert read("lift", zipped_with(b"\x1a\x1a")).notes == ()  # an empty memo is not a missing one


@pytest.mark.parametrize(
    ("data", "says"),
    [
        (dbf(LIFT, [b" 20050501  100"] * 3)[:-30], "should have 3 records, and has 1"),
        (dbf(LIFT, [b" 20050501  100"] * 3, count=2), "should have 2 records, and has 3"),
        (dbf(LIFT, [b" 20050501  100", b"20050502  100"]), "damaged dBase table"),
        (dbf(LIFT, [b" 20050501  100"])[:70], "damaged dBase table"),
        (dbf(LIFT, []), "no rows of data"),
    ],
    ids=["cut short", "count too low", "shifted record", "cut in the header", "empty"],
)
def test_a_damaged_table_is_refused(refusal, data, says):
    assert says in refusal("lift", data)


def test_a_table_past_the_limit_is_refused(refusal, monkeypatch):
    monkeypatch.setattr("shadbook.etl.reading.formats.databases.dbase.MAX_SHEET_CELLS", 5)
    assert "6 cells, and the limit is 5" in refusal("lift", dbf(LIFT, [b" 20050501  100"] * 2))
