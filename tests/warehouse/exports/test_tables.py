import csv
import json
from datetime import datetime

import frictionless
import openpyxl
import polars as pl
import pytest

from shadbook.warehouse.exports import workbook


@pytest.mark.parametrize(("form", "options"), [("csv", ()), ("parquet", ()), ("csv", ("--public",))])
@pytest.mark.slow
def test_frictionless_accepts_the_package(export, form, options):
    report = frictionless.validate(str(export(form, "out", *options) / "datapackage.json"))
    assert report.valid, report.flatten(["message"])
    assert {"logbook", "fish", "estimates"} <= {task.name for task in report.tasks}


@pytest.mark.parametrize(("form", "profile"), [("csv", "tabular-data-resource"), ("parquet", "data-resource")])
def test_only_csv_claims_the_tabular_profile(export, form, profile):
    (resource,) = json.loads((export(form, "out", "--view", "fish") / "datapackage.json").read_bytes())["resources"]
    assert (resource["profile"], "schema" in resource) == (profile, True)


def test_parquet_holds_the_view_exactly(export, named):
    folder = export("parquet", "out")
    assert pl.read_parquet(folder / "logbook.parquet").equals(named.project.query("from logbook order by source_line"))
    assert pl.read_parquet(folder / "quarantine.parquet").height == 2
    assert pl.read_parquet(folder / "qzxa_s_days.parquet")["pair"][0] == "[1,2]"
    assert "SYNTHETIC" in pl.read_parquet_metadata(folder / "logbook.parquet")["description"]


def test_csv_guards_formulas_and_the_package_says_so(export):
    folder = export("csv", "out")
    with (folder / "logbook.csv").open(encoding="utf-8", newline="") as file:
        notes = [row["note"] for row in csv.DictReader(file)]
    assert notes[0] == '\'=HYPERLINK("Qzxa")'
    assert "-5" in notes
    package = json.loads((folder / "datapackage.json").read_bytes())
    assert "apostrophe" in package["description"]
    assert package["description"].startswith("SYNTHETIC")
    assert package["licenses"][0]["name"] == "CC-BY-4.0"


def test_workbook_keeps_text_as_text_and_dates_that_excel_lacks(export):
    book = openpyxl.load_workbook(export("xlsx", "out.xlsx"))
    logbook = {column[0].value: column[1:] for column in book["logbook"].columns}
    assert [(cell.value, cell.data_type) for cell in logbook["note"][:2]] == [
        ('=HYPERLINK("Qzxa")', "s"),
        ("<r>Qzxa</r>", "s"),
    ]
    assert (logbook["date"][0].value, logbook["date"][-1].value) == (datetime(1985, 4, 1), "1895-04-05")
    assert book["net_set"]["A3"].value == "00417"
    assert book["about"]["A2"].value.startswith("SYNTHETIC")


def test_a_table_longer_than_a_sheet_goes_on_in_others(export, named, monkeypatch):
    monkeypatch.setattr(workbook, "SHEET_ROWS", 3)
    book = openpyxl.load_workbook(export("xlsx", "out.xlsx", "--view", "logbook"))
    assert book.sheetnames == ["about", "logbook", "logbook_2", "logbook_3", "dictionary"]
    ids = [cell.value for sheet in book.worksheets[1:4] for column in sheet.columns for cell in column[1:]
           if column[0].value == "record_id"]  # fmt: skip
    assert ids == named.column("select record_id from logbook order by source_line")


def test_any_view_can_be_chosen_and_a_mistyped_one_is_refused(export, named, tmp_path):
    assert (export("csv", "out", "--view", "daily_cpue") / "daily_cpue.csv").exists()
    assert "Did you mean daily_cpue?" in named.run("export", "csv", "--view", "daily_cpu", "-o", tmp_path / "x").stderr
