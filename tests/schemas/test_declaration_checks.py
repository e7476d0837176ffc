from dataclasses import replace
from datetime import date

import duckdb
import pytest

from shadbook.errors import ShadbookError
from shadbook.etl.reading import read_records
from shadbook.schemas.columns import row_schema
from shadbook.schemas.declaration import Field, Parent, RecordType, Rule, Sampling, WideLayout
from shadbook.schemas.declaration_checks import RESERVED, check_declarations
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.records.shared_fields import DATE, RIVER, tally
from shadbook.schemas.settings import parse_settings
from shadbook.schemas.source_options import SourceOptions
from shadbook.warehouse.records import table_sql

WEIR = RecordType("weir", "One day at a weir", key=("river", "date"), fields=(DATE, RIVER))


def weir_with(*fields, **changes):
    return replace(WEIR, fields=(*WEIR.fields, *fields), **changes)


def refusal(*record_types):
    with pytest.raises(ShadbookError, match="^The record type weir, in schemas/records/, cannot be used: ") as refused:
        check_declarations(record_types)
    return str(refused.value)


@pytest.mark.parametrize("name", ["source", "state", "total", "size", "month"])
def test_a_reserved_name_is_refused_with_another_to_use(name):
    assert f"such as sample_{name}" in refusal(weir_with(Field(name, "text", "")))


@pytest.mark.parametrize(
    ("field", "message"),
    [
        (Field("depth_furlong", "number", "", unit="furlong"), "Add it to schemas/units.py"),
        (Field("depth", "number", "", unit="m"), "must end in _m"),
        (Field("Depth", "number", ""), "lower snake case"),
        (Field("depth", "float", ""), 'has the type "float"'),
        (Field("tide", "code", ""), "and a vocabulary"),
        (Field("species", "text", ""), "Use SPECIES"),
        (Field("year", "integer", ""), "Use YEAR"),
        (Field("counter", "id", "", person=True), "must be confidential"),
        (DATE, "two columns named date"),
        (tally("count", ""), "add sampling="),
    ],
)
def test_a_faulty_field_is_refused_with_its_remedy(field, message):
    assert message in refusal(weir_with(field))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"key": ("rivr",)}, "its key needs a column rivr, and it has none. Did you mean"),
        ({"rules": (Rule("deep", "depth", "depth < 9", ""),)}, "a rule needs a column depth"),
        ({"parent": Parent("dam", "river")}, "its parent, dam, must be declared before it"),
        ({"sampling": Sampling("weir")}, "must name the column of the count or the weight"),
        ({"sampling": Sampling("weir", weight="catch_kg")}, "its sampling needs a column catch_kg"),
        ({"wide": WideLayout("count")}, "its wide layout needs a column count"),
        ({"transcribed": True}, "a transcribed type needs a column reel"),
        ({"gauge": True}, "a gauge needs a column time"),
    ],
)
def test_a_part_that_needs_something_undeclared_is_refused(changes, message):
    assert message in refusal(weir_with(**changes))


def test_two_types_cannot_share_a_name():
    assert "a name of its own" in refusal(WEIR, WEIR)


def test_every_column_stored_beside_a_types_own_is_reserved():
    with duckdb.connect() as connection:
        connection.execute(f"CREATE SCHEMA store; {table_sql(WEIR)}")
        stored = connection.table("store.weir_rows").columns
    assert {*stored, *row_schema(WEIR)} - set(WEIR.names) <= RESERVED


def test_a_field_is_read_as_declared_and_not_by_its_name(monkeypatch):
    weir = weir_with(
        Field("signed", "boolean", ""),
        Field("fish_per_year", "integer", ""),
        Field("built", "integer", "", calendar_year=True),
        Field("watch", "number", "", clock_duration=True, aliases="time_on_watch"),
    )
    check_declarations([weir])
    monkeypatch.setitem(RECORD_TYPES, "weir", weir)
    data = b"date,river,signed,fish_per_year,built,Time on watch\n1999-04-01,york,yes,85,85,1:30\n"
    parsed = read_records(data, "weir.csv", weir, SourceOptions(), parse_settings(""), date(2000, 1, 1))
    assert parsed.rows.select("signed", "fish_per_year", "built", "watch").rows() == [(True, 85, 1985, 1.5)]
