"""A marker is planted as the fisher, and in every text field, file name and note of every record type."""

import zipfile
from pathlib import Path
from urllib.parse import unquote

import frictionless
import polars as pl
import pytest
from dwca.read import DwCAReader

from shadbook.api.public import public_warehouse
from shadbook.api.records.load import load_incoming
from shadbook.schemas.records import RECORD_TYPES

pytestmark = pytest.mark.slow

MARKERS = (b"zqmarker", b"xvnetname")
# As the fisher is written, as a gear would be called after them, and as a set would be after their pound net.
PLANTED = ("Pat Zqmarker", "zqmarkers_net", "Xvnetname-0412")
OUTPUTS = {"csv": "out", "parquet": "out", "xlsx": "out.xlsx", "dwca": "out.zip"}


def sound_row(record_type, number):
    def value(field):
        limits = field.species_limits.get("american_shad", field.limits)
        if field.name in ("fisher", "net"):
            return PLANTED[0] if field.name == "fisher" else "Xvnetname"
        if field.calendar_year:
            return 1985 - number
        if field.numeric:
            return number + 1 if field.name in record_type.key else int(max(limits.usual_min or 0, limits.min or 0, 2))
        if field.vocabulary:
            return next(iter(field.vocabulary.codes))
        if record_type.parent and field.name == record_type.parent.by:
            return "id0"
        dated = "1985-04-01" if record_type.parent else f"1985-{4 + number // 28:02}-{number % 28 + 1:02}"
        return {"date": dated, "time": "08:00", "boolean": "yes"}.get(field.data_type, f"id{number}")

    row = {field.name: value(field) for field in record_type.fields if field.name not in ("image", "last_year")}
    blank = ("spawn_marks", "catch_kg", "readings", *(["year"] if "date" in row else []), *["time"] * record_type.gauge)
    return {name: "" if name in blank else str(cell) for name, cell in row.items()}


def planted_rows(record_type):
    texts = [field.name for field in record_type.fields if field.data_type in ("id", "text", "code")]
    changes = [{}, *({name: text} for name in texts if name != "image" for text in PLANTED)]
    changes += [{field.name: PLANTED[0]} for field in record_type.fields if field.numeric][:1]
    extra = {"note": PLANTED[0], "Zqmarker says": PLANTED[0]}
    return [sound_row(record_type, number) | extra | change for number, change in enumerate(changes)]


@pytest.fixture(scope="module")
def marked(new_shad):
    shad = new_shad()
    shad.settings('[benchmarks.zqmarker]\nseries = "auc_index"\nvalue = 1\n[checks.zqmarker]\nsql = "from logbook"')
    shad.write("sql/zqmarker.sql", "from logbook")
    for name, record_type in RECORD_TYPES.items():
        shad.write(f"incoming/{name}/Pat Zqmarker.csv", pl.DataFrame(planted_rows(record_type)).write_csv())
    load_incoming(shad.root)
    shad.project.correct(type="logbook", line=2, field="nets", value=3, reason="Pat Zqmarker said", by="Pat Zqmarker")
    shad.project.release("zqmarker", note="For Pat Zqmarker")
    shad.project.audit()
    return shad


@pytest.fixture(scope="module", params=[3, 1], ids=["rule of three", "rule off"])
def project(request, marked, new_shad):
    shad = new_shad(marked)
    shad.settings((shad.root / "shadbook.toml").read_text() + f"\n[export]\nminimum_fishers = {request.param}")
    return shad.project


@pytest.fixture
def markers_in(contents):
    return lambda path: list(filter(contents(path).__contains__, MARKERS))


def test_the_marker_is_in_records_of_every_type(marked):
    for name in RECORD_TYPES:
        assert "Pat Zqmarker" in marked.column(f"select note from {name}"), name
    assert "zqmarkers_net" in marked.column("select gear from fish")
    assert "pat_zqmarker" in marked.column("select river from estimates")


@pytest.mark.parametrize("form", OUTPUTS)
def test_no_public_export_has_it_and_outside_readers_accept_each(project, markers_in, form, tmp_path):
    path = tmp_path / OUTPUTS[form]
    project.export(form, path, public=True)
    assert markers_in(path) == []
    if path.is_dir():
        report = frictionless.validate(str(path / "datapackage.json"))
        assert report.valid, report.flatten(["message"])
    elif form == "dwca":
        with DwCAReader(str(path)) as archive:
            assert archive.rows
            assert archive.orphaned_extension_rows() == {"occurrence.txt": {}}
        with zipfile.ZipFile(path) as file:
            eml = file.read("eml.xml").decode()
        pytest.importorskip("emlvp", reason="emlvp is not made for Python 3.14")
        from emlvp import parser, validator

        validator.Validator(str(Path(validator.schema_path()) / "EML2.2.0/xsd/eml.xsd")).validate(eml)
        parser.Parser().parse(eml)


def test_an_export_that_is_not_public_has_it(marked, markers_in, tmp_path):
    marked.project.export("csv", tmp_path / "out")
    assert markers_in(tmp_path / "out") == list(MARKERS)


def test_no_table_of_the_public_warehouse_has_it(project):
    with public_warehouse(project.root) as public:
        tables = public.connection.execute("select schema_name || '.' || table_name from duckdb_tables()").fetchall()
        texts = {name: repr(public.connection.execute(f"from {name}").fetchall()) for (name,) in tables}
        texts["statement"] = " ".join(public.statement)
    assert [name for name, text in texts.items() if any(marker.decode() in text.lower() for marker in MARKERS)] == []


def test_the_public_report_has_it_nowhere_in_its_text_downloads_or_sql(project, tmp_path):
    (page,) = project.report(tmp_path / "report.html", public=True)
    text = unquote(page.read_text(encoding="utf-8")).lower()
    assert "download=" in text
    assert "withheld_" in text
    assert [marker for marker in MARKERS if marker.decode() in text] == []


def test_a_name_in_the_river_column_cannot_head_a_public_report(marked, tmp_path):
    result = marked.run("report", "--public", "--river", "pat_zqmarker", "-o", tmp_path / "report.html")
    assert "holds a person's name" in result.stderr
    assert not (tmp_path / "report.html").exists()
