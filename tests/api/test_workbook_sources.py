import io
import os
from pathlib import Path

import pytest
import xlsxwriter

from shadbook.api.records.load import load_incoming
from shadbook.api.state import read_history
from shadbook.errors import ShadbookError
from shadbook.etl.incoming import gone_sheets, incoming_files_at, scan_incoming
from shadbook.schemas.settings import parse_settings
from shadbook.schemas.source_options import SourceOptions

HAULS = [["haul_id", "date", "river"], ["A", "2019-07-01", "james"], ["B", "2019-07-08", "james"]]
CATCH = [["haul_id", "species", "count"], ["A", "alewife", 4], ["B", "alewife", 9]]


def workbook(sheets):
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(number, 0, row)
    return out.getvalue()


def counts(**by_sheet):
    return workbook({name.strip("_"): [["Date", "Count"], ["4/20", count]] for name, count in by_sheet.items()})


def rule(type_name, files, more=""):
    return f'[[source]]\ntype = "{type_name}"\nfiles = "{files}"\n{more}\n'


def scanned(shad):
    settings = parse_settings((shad.root / "shadbook.toml").read_text())
    return scan_incoming(shad.root, read_history(shad.root), settings)


def offered(shad):
    return sorted((source.type, source.options.sheet) for source in scanned(shad).new)


def test_sheet_pattern_makes_a_source_of_each_sheet_and_notices_those_that_come_and_go(shad):
    path = shad.write("incoming/lift/years.xlsx", counts(_1991=5, _1992=7, Notes=99))
    summaries = shad.project.load("lift", path, sheet="19*", set={"year": "{sheet}"})
    assert [summary.sheet for summary in summaries] == ["1991", "1992"]
    assert not scanned(shad).new and not scanned(shad).remarks()
    path.write_bytes(counts(_1992=7, _1993=11))
    load_incoming(shad.root)
    assert shad.project.query("select year, count from lift order by 1").rows() == [(1991, 5), (1992, 7), (1993, 11)]
    (remark,) = scanned(shad).remarks()
    assert '"1991" has gone' in remark and summaries[0].load_id in remark
    shad.run("withdraw", summaries[0].load_id, "--reason", "moved")
    assert not scanned(shad).remarks()


def test_rule_that_names_a_sheet_comes_before_a_pattern(shad):
    shad.settings(rule("lift", "*.xlsx", 'sheet = "19*"') + rule("lift", "*.xlsx", 'sheet = "1992"\nheader_row = 1'))
    shad.write("incoming/lift/a.xlsx", counts(_1991=5, _1992=7))
    assert {new.options.sheet: new.options.header_row for new in scanned(shad).new} == {"1991": None, "1992": 1}


def test_pattern_that_matches_no_sheet_is_refused_with_the_names(shad):
    with pytest.raises(ShadbookError, match=r'no sheet "20\*".*1991'):
        shad.project.load("lift", shad.write("a.xlsx", counts(_1991=5)), sheet="20*")


def test_renamed_sheet_is_reported_gone(shad):
    shad.settings(rule("seine", "a.xlsx", 'sheet = "Old"'))
    path = shad.write("incoming/seine/a.xlsx", workbook({"Old": HAULS}))
    load_incoming(shad.root)
    shad.settings(rule("seine", "a.xlsx", 'sheet = "New"'))
    path.write_bytes(workbook({"New": HAULS}))
    assert '"Old" has gone' in scanned(shad).remarks()[0]
    assert '"Old" has gone' in gone_sheets(read_history(shad.root), scanned(shad).new[0])[0]
    path.write_bytes(workbook({"New": HAULS, "Old": HAULS}))
    assert '"Old" is no longer read' in scanned(shad).remarks()[0]


@pytest.mark.parametrize("folder", ["seine/", "seine_catch/", "lift/", "surveys/", ""])
@pytest.mark.parametrize("files", ["survey.xlsx", "*.xlsx"])
def test_one_workbook_gives_each_type_that_its_rules_name(shad, folder, files):
    shad.settings(rule("seine", files, 'sheet = "Hauls"') + rule("seine_catch", files, 'sheet = "Catch"'))
    shad.write(f"incoming/{folder}survey.xlsx", workbook({"Hauls": HAULS, "Catch": CATCH}))
    assert offered(shad) == [("seine", "Hauls"), ("seine_catch", "Catch")]
    assert bool(scanned(shad).remarks()) == (folder == "lift/")


def test_load_takes_a_workbooks_other_types_from_one_archived_copy(shad):
    shad.settings(rule("seine_catch", "survey.xlsx", 'sheet = "Catch"'))
    shad.project.load("seine", shad.write("survey.xlsx", workbook({"Hauls": HAULS, "Catch": CATCH})))
    assert shad.column("select sum(count)::int from seine_catch") == [13]
    assert len({load["stored"] for load in read_history(shad.root).current.values()}) == 1
    assert not scanned(shad).remarks()


def test_broad_rule_leaves_other_types_files_alone(shad):
    shad.settings(rule("lift", "20*.csv") + rule("lift", "*.xlsx", 'sheet = "Data"'))
    shad.write("incoming/fish/2019.csv", "year,river\n2019,york\n")
    shad.write("incoming/fish/b.xlsx", workbook({"Data": HAULS, "Notes": []}))
    assert offered(shad) == [("fish", None)] * 2


def test_copy_in_each_types_folder_is_read_once_as_each(shad):
    shad.settings(rule("seine", "s.xlsx", 'sheet = "Hauls"') + rule("seine_catch", "s.xlsx", 'sheet = "Catch"'))
    for folder in ("seine", "seine_catch"):
        shad.write(f"incoming/{folder}/s.xlsx", workbook({"Hauls": HAULS, "Catch": CATCH}))
    assert offered(shad) == [("seine", "Hauls"), ("seine_catch", "Catch")]


def test_rule_that_reads_nothing_is_reported_with_the_cause(shad):
    first = rule("lift", "a.xlsx", 'sheet = "1991"')
    shad.settings(first + first + rule("lift", "a.xlsx", 'sheet = "20*"') + rule("lift", "b.csv"))
    shad.write("incoming/lift/a.xlsx", counts(_1991=5))
    shadowed, no_sheet, no_file = scanned(shad).remarks()
    assert "number 2" in shadowed and "another rule" in shadowed
    assert 'no sheet "20*"' in no_sheet and "no file" in no_file


@pytest.fixture
def ignoring_case(monkeypatch, shad):
    """Within the project, a path finds its file in any case, and `resolve` does not correct it, as on macOS."""
    stat, listdir = os.stat, os.listdir

    def own(path):
        if isinstance(path, int) or not Path(os.fsdecode(path)).is_relative_to(shad.root):
            return path
        found = shad.root
        for part in Path(path).relative_to(shad.root).parts:
            names = listdir(found) if os.access(found, os.X_OK) else []
            found /= next((name for name in names if name.lower() == part.lower()), part)
        return found

    monkeypatch.setattr(os, "stat", lambda path, **more: stat(own(path), **more))
    monkeypatch.setattr(os, "listdir", lambda path=".": listdir(own(path)))


def test_file_typed_in_another_case_is_one_source(shad, ignoring_case):
    shad.write("incoming/lift/Counts.csv", "date,count\n2020-05-01,3\n")
    typed = shad.root / "Incoming/LIFT/counts.CSV"
    (source,) = incoming_files_at(shad.root, parse_settings(""), "lift", typed, SourceOptions())
    assert source.source_file == "incoming/lift/Counts.csv"


def test_file_renamed_in_case_alone_is_the_same_source(shad, ignoring_case):
    path = shad.write("incoming/lift/counts.csv", "date,count\n2020-05-01,3\n")
    load_incoming(shad.root)
    path = path.rename(path.with_name("COUNTS.csv"))
    assert (scanned(shad).new, scanned(shad).unchanged, scanned(shad).remarks()) == ([], 1, [])
    (source,) = incoming_files_at(shad.root, parse_settings(""), "lift", path, SourceOptions(), read_history(shad.root))
    assert source.source_file == "incoming/lift/counts.csv"


def test_names_that_differ_in_case_are_two_sources_where_they_are_two_files(shad):
    shad.write("incoming/lift/a.csv", "date,count\n2020-05-01,3\n")
    load_incoming(shad.root)
    if (shad.root / "incoming/lift/A.csv").exists():
        pytest.skip("this file system ignores case")
    shad.write("incoming/lift/A.csv", "date,count\n2020-05-02,4\n")
    assert [source.source_file for source in scanned(shad).new] == ["incoming/lift/A.csv"]
