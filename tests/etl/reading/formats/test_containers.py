import gzip
import io
import struct
import tarfile
import zipfile

import pytest

from shadbook.etl.reading.formats.detect import sheet_names
from shadbook.schemas.source_options import SourceOptions

LIFT = b"Date,Count\n5/1/2005,100\n5/2/2005,200\n"
OTHER = b"Date,Count\n5/1/2006,7\n"


def zipped(files, method=zipfile.ZIP_DEFLATED):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def counts(parsed):
    return parsed.rows["count"].to_list()


@pytest.mark.parametrize(
    "data",
    [
        gzip.compress(LIFT),
        gzip.compress(LIFT[:20]) + gzip.compress(LIFT[20:]),
        zipped({"lift.csv": LIFT}),
        zipped({"2005/": b"", "2005/lift.csv": LIFT, "__MACOSX/2005/._lift.csv": b"\0\5", ".DS_Store": b"\0"}),
    ],
    ids=["gzip", "gzip in parts", "zip", "zip from a Mac"],
)
def test_a_packed_file_reads_as_the_file(read, data):
    parsed = read("lift", data)
    assert parsed.rows.equals(read("lift", LIFT).rows)
    assert parsed.sheet is None


def test_the_one_file_that_fits_is_read_and_the_others_are_named(read):
    parsed = read("lift", zipped({"README.txt": b"About these files", "map.pdf": b"%PDF-1.4", "lift.csv": LIFT}))
    assert (parsed.sheet, counts(parsed)) == ("lift.csv", [100, 200])
    assert "README.txt, map.pdf (cannot be read)" in parsed.notes[0]


def test_each_of_several_files_that_fit_is_a_source(read, refusal):
    data = zipped({"a/2005.csv": LIFT, "a/2006.csv": OTHER})
    assert sheet_names(data, SourceOptions()) == ["a/2005.csv", "a/2006.csv"]
    assert "a/2005.csv, a/2006.csv" in refusal("lift", data)
    for option in ({"member": "2006.CSV"}, {"sheet": "a/2006.csv"}):
        parsed = read("lift", data, **option)
        assert (parsed.sheet, counts(parsed)) == ("a/2006.csv", [7])
    assert "Name one of: a/2005.csv, a/2006.csv." in refusal("lift", data, member="2007.csv")


def test_a_workbook_in_an_archive(read, refusal, workbook):
    book = workbook(A=[["Date", "Count"], ["5/1/2005", 1]], B=[["Date", "Count"], ["5/1/2006", 2]])
    assert counts(read("lift", zipped({"lifts.xlsx": book}), sheet="B")) == [2]
    data = zipped({"lifts.xlsx": book, "README.txt": b"About these files"})
    assert '--option "member=lifts.xlsx"' in refusal("lift", data)
    assert counts(read("lift", data, member="lifts.xlsx", sheet="A")) == [1]


@pytest.mark.parametrize("data", [gzip.compress(LIFT * 100), zipped({"a.csv": LIFT * 100})], ids=["gzip", "zip"])
def test_the_limit_is_on_the_size_unpacked(refusal, monkeypatch, data):
    monkeypatch.setattr("shadbook.etl.reading.formats.containers.MAX_UNPACKED_BYTES", 1000)
    assert "1,000" in refusal("lift", data)


def changed(data, offset, value):
    """With a number changed in the zip archive's directory."""
    data = bytearray(data)
    struct.pack_into("<H", data, data.index(b"PK\1\2") + offset, value)
    return bytes(data)


def tarred():
    out = io.BytesIO()
    with tarfile.open(fileobj=out, mode="w:gz") as archive:
        archive.addfile(tarfile.TarInfo("a.csv"))
    return out.getvalue()


REFUSED = [
    (gzip.compress(LIFT)[:-6], "damaged gzip file"),
    (gzip.compress(LIFT)[:-8] + bytes(8), "damaged gzip file"),
    (zipped({"a.csv": LIFT})[:-30], "damaged zip archive"),
    (zipped({"a.csv": LIFT}, zipfile.ZIP_STORED).replace(b",100", b",900"), "damaged zip archive"),
    (changed(zipped({"a.csv": LIFT}), 24, 24), "damaged zip archive"),
    (changed(zipped({"a.csv": LIFT}), 8, 1), "password"),
    (zipped({"a.csv": LIFT}, zipfile.ZIP_BZIP2), "Deflate"),
    (zipped({"a.zip": zipped({"a.csv": LIFT})}), "archive inside an archive"),
    (zipped({}), "no table in it"),
    (tarred(), "tar archive"),
]


@pytest.mark.parametrize(("data", "says"), REFUSED, ids=[says for _, says in REFUSED])
def test_an_archive_that_cannot_be_read_is_refused(refusal, data, says):
    assert says in refusal("lift", data)
