import io
import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter

from shadbook.errors import ShadbookError
from shadbook.etl.reading import read_records, read_values
from shadbook.schemas.records import get_record_type
from shadbook.schemas.settings import parse_settings
from shadbook.schemas.source_options import SourceOptions

TODAY = date(2026, 6, 1)


def _arguments(type_name, data, settings, options):
    data = data.encode() if isinstance(data, str) else data
    return (
        data,
        "in/file.csv",
        get_record_type(type_name),
        SourceOptions.from_dict(options),
        parse_settings(settings),
        TODAY,
    )


@pytest.fixture(scope="session")
def read():
    return lambda type_name, data, settings="", **options: read_records(*_arguments(type_name, data, settings, options))


@pytest.fixture(scope="session")
def refusal(read):
    def message(*arguments, **options):
        with pytest.raises(ShadbookError) as refused:
            read(*arguments, **options)
        assert "\n" not in str(refused.value)
        return str(refused.value)

    return message


@pytest.fixture(scope="session")
def cells():
    """Reads texts as TYPE.FIELD: a dict for each, with its problem's columns if it has one."""

    def read_all(column, texts, unit=None, order="mdy", settings=""):
        import polars as pl

        record_type, name = get_record_type(column.split(".")[0]), column.split(".")[1]
        series = pl.Series(texts, dtype=pl.String)
        values, problems = read_values(
            series, record_type[name], record_type, unit, order, parse_settings(settings), TODAY
        )
        found = {problem.pop("row"): problem for problem in problems.to_dicts()}
        return [row | found.get(i, {"rule": None}) for i, row in enumerate(values.to_dicts())]

    return read_all


@pytest.fixture(scope="session")
def cell(cells):
    return lambda column, text, **how: cells(column, [text], **how)[0]


@pytest.fixture(scope="session")
def workbook():
    """xlsx bytes from sheets of rows. A cell may be (value, number format); `finish` may add to the last sheet."""

    def make(rows=None, finish=None, options=None, **sheets):
        out = io.BytesIO()
        with xlsxwriter.Workbook(out, {"in_memory": True} | (options or {})) as book:
            for name, content in (sheets or {"Sheet1": rows}).items():
                sheet = book.add_worksheet(name)
                for r, row in enumerate(content):
                    for c, value in enumerate(row):
                        usual = {date: "m/d/yy", time: "h:mm", datetime: "m/d/yy h:mm"}.get(type(value), "General")
                        value, shown = value if isinstance(value, tuple) else (value, usual)
                        sheet.write(r, c, value, book.add_format({"num_format": shown}))
            if finish:
                finish(book, sheet)
        return out.getvalue()

    return make


@pytest.fixture(scope="session")
def ods():
    """ods bytes from the XML of one sheet's rows."""

    def make(rows):
        spaces = " ".join(
            f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
        )
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as archive:
            archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
            archive.writestr("META-INF/manifest.xml", "<manifest/>")
            table = f'<table:table table:name="Counts">{rows}</table:table>'
            archive.writestr("content.xml", f"<office:document-content {spaces}>{table}</office:document-content>")
        return out.getvalue()

    return make
