"""Entry workbooks, filled in and read by the ordinary reader."""

import io
from datetime import date

import openpyxl
import pytest

from shadbook.etl.reading import read_records
from shadbook.etl.review.template import template_workbook
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.settings import Settings, parse_settings
from shadbook.schemas.source_options import SourceOptions

TYPED = {"id": "00417", "text": "A remark", "integer": 1953, "number": 5, "date": date(1953, 4, 15), "boolean": "yes"}
TYPED["time"] = "08:30:00"
FIVE_IN_US_UNITS = {"kg": 2.26796185, "m": 1.524, "cm": 12.7, "c": -15, "cms": 0.14158423}


def opened(name, settings=None, units="us"):
    return openpyxl.load_workbook(io.BytesIO(template_workbook(RECORD_TYPES[name], settings or Settings(), units)))


def check_of(sheet, header):
    (cell,) = (cell for cell in sheet[1] if cell.value == header)
    return next(each for each in sheet.data_validations.dataValidation if f"{cell.column_letter}2" in each.sqref)


@pytest.mark.parametrize("name", RECORD_TYPES)
@pytest.mark.slow
def test_a_filled_template_is_read_whole_with_no_options(name):
    record_type, book, file = RECORD_TYPES[name], opened(name), io.BytesIO()
    typed = [
        next(iter(each.vocabulary.codes)) if each.vocabulary else TYPED[each.data_type] for each in record_type.fields
    ]
    book[name].append(typed)
    book.save(file)
    read = read_records(file.getvalue(), "entry.xlsx", record_type, SourceOptions(), Settings(), date(2025, 1, 1))
    assert read.sheet == name
    assert read.problems.is_empty()
    for field, value in zip(record_type.fields, typed, strict=True):
        expected = pytest.approx(FIVE_IN_US_UNITS[field.unit]) if field.unit in FIVE_IN_US_UNITS else value
        assert read.rows[field.name].to_list() == [True if field.data_type == "boolean" else expected]


def test_ids_and_everything_keyed_from_a_page_are_typed_as_text():
    assert opened("tag_release")["tag_release"].column_dimensions["A"].number_format == "@"
    assert {each.number_format for each in opened("microfilm")["microfilm"].column_dimensions.values()} == {"@"}


def test_checks_warn_and_never_forbid():
    checks = opened("microfilm")["microfilm"].data_validations.dataValidation
    assert {each.errorStyle for each in checks} == {"warning"}


def test_limits_and_lists_are_the_projects_own_in_the_templates_units():
    book = opened("logbook", parse_settings("[rivers.margaree]\n[limits.logbook.net_length_m]\nmax = 304.8\n"))
    assert "<=1000)" in check_of(book["logbook"], "net_length_ft").formula1
    rivers = book["Lists"][check_of(book["logbook"], "river").formula1.partition("!")[2].replace("$", "")]
    assert [row[0].value for row in rivers[:2]] == ["margaree", "james"]


def test_the_guide_promises_no_default_for_what_a_row_takes_from_its_parent():
    def species_in(name):
        return next(
            row[2] for sheet in opened(name) for row in sheet.values if row[0] == "species" and sheet.title != name
        )

    assert species_in("tag_release") == "optional; american_shad if no row says otherwise"
    assert species_in("tag_recapture") == "optional"
