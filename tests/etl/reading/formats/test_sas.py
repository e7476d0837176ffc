import io
import math
import struct
from datetime import date

import pytest

from shadbook.etl.reading.formats.detect import read_grids
from shadbook.schemas.source_options import SourceOptions

PAGE = 1024
MAGIC = bytes(12) + bytes.fromhex("c2ea8160b31411cfbd92080009c7318c181f1011")


def sas(columns, rows, deleted=(), count=None):
    """A 32-bit data set with a page of metadata and one of rows. `columns` has each one's format, and $ for text."""
    size, texts, names, attributes, formats = 8 * len(columns), bytes(28), b"", b"", []
    for i, (name, sas_format) in enumerate(columns.items()):
        names += struct.pack("<HHH2x", 0, len(texts), len(name))
        attributes += struct.pack("<II2xBx", 8 * i, 8, 2 if sas_format == "$" else 1)
        formats.append(b"\xfe\xfb\xff\xff" + struct.pack("<30xHHH12x", 0, len(texts) + 8, len(sas_format)))
        texts += name.encode().ljust(8) + sas_format.encode().ljust(8)
    counts = (size, count or len(rows), len(deleted), len(columns))
    subheaders = [
        (b"\xf7" * 4 + struct.pack("<16xIII4xI", *counts)).ljust(480, b"\0"),
        b"\xf6" * 4 + struct.pack("<I4x", len(columns)),
        b"\xfd\xff\xff\xff" + struct.pack("<H", len(texts) - 8) + texts[2:],
        b"\xff" * 4 + struct.pack("<H6x", len(names) + 8) + names + bytes(8),
        b"\xfc\xff\xff\xff" + struct.pack("<H6x", len(attributes) + 8) + attributes + bytes(8),
        *formats,
    ]
    pointers, body = struct.pack("<16xHHH2x", 0, len(subheaders), len(subheaders)), b""
    for subheader in subheaders:
        body = subheader + body
        pointers += struct.pack("<II4x", 2 * PAGE - len(body), len(subheader))
    page = struct.pack("<16xHH4x", 0x180 if deleted else 0x100, len(rows))
    for row in rows:
        page += b"".join(v.encode("cp1252").ljust(8) if isinstance(v, str) else struct.pack("<d", v) for v in row)
    page += bytes([sum(0x80 >> number for number in deleted)])
    header = bytearray(MAGIC.ljust(PAGE, b"\0"))
    header[32:40], header[70], header[84:92] = b'""\0""\1\0012', 62, b"SAS FILE"
    struct.pack_into("<III8x8s", header, 196, PAGE, 2 * PAGE, 2, b"9.0401M0")
    return bytes(header) + pointers.ljust(2 * PAGE - len(body), b"\0") + body + page.ljust(2 * PAGE, b"\0")


LIFT = {"date": "MMDDYY", "count": "", "note": "$"}
ROWS = [(16557, 100, "Rivière"), (16558, math.nan, ""), (16559, 0, "")]


def test_dates_numbers_and_missing_values(read):
    assert read("lift", sas(LIFT, ROWS)).rows.select("source_line", "date", "count", "note").rows() == [
        (1, date(2005, 5, 1), 100, "Rivière"),
        (2, date(2005, 5, 2), None, None),
        (3, date(2005, 5, 3), 0, None),
    ]


def test_the_test_file_is_one_that_pandas_reads_alike():
    import pandas

    frame = pandas.read_sas(io.BytesIO(sas(LIFT, ROWS)), format="sas7bdat", encoding="cp1252")
    assert (frame["date"][0].date(), frame["count"][0], frame["note"][0]) == (date(2005, 5, 1), 100, "Rivière")


def test_a_format_says_what_a_number_is():
    columns = {"a": "DATE", "b": "DATETIME", "c": "TIME", "d": "BEST", "e": "DATE"}
    (grid,) = read_grids(sas(columns, [(-1, 86_400 + 3_661, 30_600, 12.5, 1e12)]), SourceOptions(), lambda _: 0)
    assert grid.cells.row(1) == (1, "1959-12-31", "1960-01-02 01:01:01", "08:30:00", "12.5", "SAS date 1000000000000")


def test_a_row_deleted_in_sas_is_not_data(read):
    assert read("lift", sas(LIFT, ROWS, deleted=[0])).rows["date"].to_list() == [date(2005, 5, 2), date(2005, 5, 3)]


@pytest.mark.parametrize("size", [40, PAGE + 10, 3 * PAGE, 3 * PAGE + 50])
def test_a_data_set_cut_short_is_refused(refusal, size):
    assert "damaged SAS data set" in refusal("lift", sas(LIFT, ROWS)[:size])


def test_rows_that_are_counted_but_absent_are_damage(refusal):
    assert "damaged SAS data set" in refusal("lift", sas(LIFT, ROWS, count=4))


def test_a_data_set_past_the_limit_is_refused_by_its_count(refusal):
    assert "21,000,000 cells, and the limit is 20,000,000" in refusal("lift", sas(LIFT, ROWS, count=7_000_000))
