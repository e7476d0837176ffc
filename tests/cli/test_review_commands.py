"""From an empty template to an estimate that can be defended, by commands alone."""

import json
import shutil
import subprocess
from urllib.parse import unquote

import openpyxl
import pytest

IMAGE = b"\x89PNG a frame"
HEADERS = ("reel", "frame", "line", "date", "river", "fisher", "nets", "net_length_ft", "female_lb", "image")
PAGE = [
    ("007", "12", "1", "4/1/53", "York", "Fisher 07", "2", "500", "100", "frames/12.png"),
    ("007", "12", "2", "4/3/53", '"', '"', '"', '"', "210", None),
    ("007", "12", "3", "4/5/53", '"', '"', '"', '"', "did not fish", None),
    ("007", "12", "4", "4/6/53", '"', '"', '"', '"', "150?", None),
    ("007", "12", "5", "4/8/53", '"', '"', '"', '"', "illeg.", None),
    ("007", "12", "6", "4/10/53", '"', '"', '"', '"', "40", None),
    ("007", "12", "total", None, None, None, None, None, "500", None),
]
PLANTED = {"A": {0: "1OO"}, "B": {1: "270"}}
# Trapezoids over 1, 3, 6 and 10 April: 2 x 155 + 3 x 180 + 4 x 95 = 1230 pound-days, on 1,000 feet of net.
AUC = 1230 * 0.45359237 / 304.8 * 2.16


def succeed(shad, *arguments):
    result = shad.run(*arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


def key_both(shad):
    shad.write("frames/12.png", IMAGE)
    for keyer, planted in PLANTED.items():
        path = shad.root / f"{keyer}.xlsx"
        succeed(shad, "template", "microfilm", "--units", "us", "-o", path)
        book = openpyxl.load_workbook(path)
        for number, line in enumerate(PAGE):
            cells = dict(zip(HEADERS, line, strict=True)) | {"keyer": keyer}
            cells["female_lb"] = planted.get(number, cells["female_lb"])
            book.active.append([cells.get(heading.value) for heading in book.active[1]])
        book.save(path)
    return [shad.root / f"{keyer}.xlsx" for keyer in PLANTED]


def problems(book):
    headings, *rows = book["Problems"].iter_rows()
    return [{heading.value: cell for heading, cell in zip(headings, row, strict=True)} for row in rows]


def decide(path):
    book = openpyxl.load_workbook(path)
    for row in problems(book):
        if decision := {"1OO": "use suggestion", "210": "use first"}.get(row["first"].value):
            row["decision"].value, row["reason"].value, row["by"].value = decision, "Read on the frame", "Manager"
    book.save(path)


def linked_images(path):
    links = {row["image"].hyperlink.target for row in problems(openpyxl.load_workbook(path))}
    return [(path.parent / unquote(link).replace("\\", "/").removeprefix("file://")).read_bytes() for link in links]


@pytest.mark.slow
def test_a_reel_goes_from_template_to_a_traced_estimate_and_survives_a_rebuild(shad):
    succeed(shad, "load", "microfilm", *key_both(shad))
    assert shad.column("select line from microfilm order by line") == [3, 4, 5, 6]
    shutil.rmtree(shad.root / "frames")

    review = shad.root / "desk work" / "review.xlsx"
    succeed(shad, "review", "-o", review)
    assert linked_images(review) == [IMAGE]
    decide(review)
    assert "Rows in quarantine: 0 (were 4)" in succeed(shad, "correct", review)
    succeed(shad, "estimate", "auc")
    assert shad.column("select agrees from page_totals") == [True, True]

    command = ("trace", "--method", "auc", "--river", "york", "--year", "1953")
    traced = json.loads(succeed(shad, *command, "--format", "json"))
    assert [each["value"] for each in traced["estimates"] if each["quantity"] == "index"] == [pytest.approx(AUC)]
    (record,) = (each for each in traced["records"] if each["values"]["line"] == 2)
    assert (record["values"]["reel"], record["values"]["frame"]) == ("007", 12)
    assert (shad.root / record["images"][0]["archived_file"]).read_bytes() == IMAGE
    keyed = [
        (row["keyer"], row["source_line"], row["written"]["female_lb"], row["written"]["nets"])
        for row in record["rows"]
    ]
    assert keyed == [("A", 3, "210", '"'), ("B", 3, "270", '"')]
    (correction,) = record["rows"][1]["corrections"]
    assert [correction[name] for name in ("old", "new", "author")] == ["270", "210", "Manager"]
    for shown in (succeed(shad, *command), succeed(shad, "trace", record["record_id"])):
        assert all(
            text in shown for text in ("A.xlsx", "B.xlsx", '"270" -> "210"', "Read on the frame", "frames/12.png")
        )

    (shad.root / "warehouse.duckdb").unlink()
    succeed(shad, "rebuild")
    assert json.loads(succeed(shad, *command, "--format", "json")) == traced

    (archived,) = shad.column("select distinct archived_file from frame_images")
    succeed(shad, "verify")
    (shad.root / archived).chmod(0o644)
    (shad.root / archived).write_bytes(IMAGE + b"!")
    assert "frames/12.png" in shad.run("verify").output


@pytest.mark.slow
def test_trace_lists_the_rows_that_an_estimate_went_without(shad):
    lines = "".join(f"1984-04-0{day},york,1,{catch}\n" for day, catch in enumerate(("10", "2O", "30", "40"), start=1))
    shad.load("logbook", "date,river,nets,female_lb\n" + lines + "1985-04-01,york,1,5O\n")
    succeed(shad, "correct", "--line", 5, "--exclude", "--reason", "Another river's")
    assert "no estimate by auc yet" in shad.run("trace", "--method", "auc").output
    succeed(shad, "estimate", "auc")
    assert "river york" in shad.run("trace", "--method", "auc", "--river", "james").output
    traced = json.loads(succeed(shad, "trace", "--method", "auc", "--year", 1984, "--format", "json"))
    assert [each["rows"][0]["source_line"] for each in traced["records"]] == [2, 4]
    assert [each["state"] for each in traced["left_out"]] == ["quarantined", "excluded"]


@pytest.mark.parametrize(
    "arguments",
    [
        ("correct",),
        ("correct", "review.xlsx", "--record", "x"),
        ("correct", "--record", "x", "--exclude"),
        ("correct", "--field", "hours", "--value", "1", "--reason", "All of them?"),
        ("correct", "--record", "x", "--value", "1", "--reason", "Which column?"),
        ("correct", "--record", "x", "--accept", "--exclude", "--reason", "Both?"),
        ("trace",),
        ("trace", "x", "--year", "1953"),
    ],
)
def test_options_that_make_no_sense_together_are_wrong_usage(shad, arguments):
    assert shad.run(*arguments).exit_code == 2


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice (soffice) is not installed")
@pytest.mark.slow
def test_both_workbooks_work_after_libreoffice_has_saved_them_sorted_and_filtered(shad, tmp_path):
    def saved(*paths):
        profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
        command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path, *paths]
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        return [tmp_path / path.name for path in paths]

    keyings = key_both(shad)
    succeed(shad, "load", "microfilm", *keyings)
    review = shad.root / "review.xlsx"
    succeed(shad, "review", "-o", review)
    decide(review)
    book = openpyxl.load_workbook(review)
    rows = list(book["Problems"].iter_rows(min_row=2, values_only=True))
    for number, row in enumerate(reversed(rows), start=2):
        for at, value in enumerate(row, start=1):
            book["Problems"].cell(number, at).value = value
        book["Problems"].row_dimensions[number].hidden = row[0] == "held"
    book["Problems"].auto_filter.add_filter_column(0, ["warning"])
    book.save(review)

    review, *copies = saved(review, *keyings)
    for copy, keying in zip(copies, keyings, strict=True):
        assert copy.read_bytes() != keying.read_bytes()
        shutil.copyfile(copy, keying)
    succeed(shad, "load", "microfilm", *keyings)
    assert linked_images(review) == [IMAGE]
    succeed(shad, "correct", review)
    assert shad.estimate("auc", quantity="index")[0]["value"] == pytest.approx(AUC)
