import csv
import io
import shutil
import struct
import subprocess
from datetime import date, datetime
from decimal import Decimal

import pytest
from pyopenvba.access import AccessDatabase, ColumnSpec

from shadbook.etl.reading.formats.detect import read_grids, sheet_names
from shadbook.schemas.source_options import SourceOptions

PAGE = 4096
TABLES = {
    "Days": ({"DayID": "long", "Date": "datetime"}, [(1, datetime(2005, 5, 1)), (2, datetime(2005, 5, 2))]),
    "Counts": (
        {"DayID": "long", "Lift": "text", "Count": "long"},
        [(1, "east", 100), (1, "west", 0), (2, "east", None), (3, "east", 7)],
    ),
    "Kinds": (
        {"A": "single", "B": "double", "C": "currency", "D": "datetime", "E": "boolean", "F": "memo", "G": "ole"},
        [
            (12.3, 900228000123456.0, Decimal("1250.5"), datetime(1899, 12, 30, 8, 30), True, "Rivière " * 900, b"\1"),
            (None, 0.25, Decimal(100), datetime(1953, 4, 15, 6, 10, 1), False, None, None),
        ],
    ),
}


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    path = tmp_path_factory.mktemp("access") / "lifts.accdb"
    database = AccessDatabase.create_new(path)
    for name, (columns, rows) in TABLES.items():
        table = database.create_table(name, [ColumnSpec(column, kind) for column, kind in columns.items()])
        for row in rows:
            table.insert_row(dict(zip(columns, row, strict=True)))
    database.save()
    return path


def cells(path, table):
    (grid,) = read_grids(path.read_bytes(), SourceOptions(sheet=table), lambda _: 0)
    return [list(row) for row in grid.cells.drop("line").rows()], grid.notes


def test_tables_are_listed_without_the_systems_own(path):
    assert sheet_names(path.read_bytes(), SourceOptions()) == ["Counts", "Days", "Kinds"]


def test_values_are_read_as_access_shows_them(path):
    rows, notes = cells(path, "kinds")
    assert rows[1] == ["12.3", "900228000123456", "1250.5", "08:30:00", "true", "Rivière " * 900, None]
    assert rows[2] == [None, "0.25", "100", "1953-04-15 06:10:01", "false", None, None]
    assert notes == ("Columns of objects, attachments or lists are not read: G.",)


@pytest.mark.skipif(not shutil.which("mdb-export"), reason="needs MDB Tools")
@pytest.mark.parametrize("table", ["Days", "Counts"])
def test_tables_agree_with_mdbtools(path, table):
    command = ["mdb-export", "-D", "%Y-%m-%d", "-T", "%Y-%m-%d", path, table]
    exported = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert cells(path, table)[0] == [[cell or None for cell in row] for row in csv.reader(io.StringIO(exported))]


def test_details_take_their_dates_from_the_header_table(read, path):
    parsed = read("lift", path.read_bytes(), lookup={"sheet": "Days", "on": "DayID"})
    assert parsed.sheet == "Counts"
    assert parsed.rows.select("source_line", "date", "count").rows() == [
        (1, date(2005, 5, 1), 100),
        (2, date(2005, 5, 1), 0),
        (3, date(2005, 5, 2), None),
        (4, None, 7),
    ]
    assert parsed.problems.select("row", "rule").rows() == [(3, "lookup_failed")]


def test_a_table_that_is_not_there_is_refused_with_those_that_are(refusal, path):
    assert "Its tables are: Counts, Days, Kinds." in refusal("lift", path.read_bytes(), sheet="Count")


def test_a_lost_page_is_not_a_shorter_table(refusal, path):
    data = bytearray(path.read_bytes())
    (page,) = AccessDatabase(path).table("Counts").data_pages()
    data[page * PAGE : (page + 1) * PAGE] = bytes(PAGE)
    assert "only 0 of its 4 records are there" in refusal("lift", bytes(data), sheet="Counts")


def test_a_table_past_the_limit_is_refused_by_its_count(refusal, path):
    data = bytearray(path.read_bytes())
    struct.pack_into("<I", data, AccessDatabase(path).table("Counts").definition.page * PAGE + 16, 7_000_000)
    assert "21,000,000 cells, and the limit is 20,000,000" in refusal("lift", bytes(data), sheet="Counts")


def test_a_damaged_count_of_indexes_is_refused_before_it_is_used(refusal, path):
    data = bytearray(path.read_bytes())
    data[AccessDatabase(path).table("Counts").definition.page * PAGE + 54] = 0x7F
    assert "damaged" in refusal("lift", bytes(data), sheet="Counts")


@pytest.mark.parametrize("size", [100, 3 * PAGE, 50_001])
def test_a_database_cut_short_is_refused(refusal, path, size):
    assert "damaged" in refusal("lift", path.read_bytes()[:size])


def test_access_97_is_refused_with_a_remedy(refusal):
    assert "Save it as Access 2000" in refusal("lift", b"\0\1\0\0Standard Jet DB\0" + bytes(8172))
