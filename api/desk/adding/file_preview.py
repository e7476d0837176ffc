"""A dropped file under some reading options: its first lines as written and as read, and the real check's counts."""

import re
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import polars as pl
from xlsxwriter.utility import xl_col_to_name

from ....errors import ShadbookError
from ....etl.reading import ParsedFile, read_records, sheet_names
from ....etl.reading.layout.column_sources import RivalColumnsError
from ....etl.rule_suggestion import FileToDraft
from ....etl.rule_suggestion.sample import Sample
from ....etl.validation.validate import column_label
from ....schemas.declaration import RecordType
from ....schemas.records import get_record_type
from ....schemas.source_options import SourceOptions
from ...records.check import check_files
from ...state import read_history, read_settings
from .file_layout import first_sheet

_LINES, _PROBLEMS = 12, 20
_PROBLEM = re.compile(r".*? (?:row|line) (\d+): ((\S+).*)", re.DOTALL)


def preview_file(root: Path, path: Path, type_name: str, stated: dict[str, Any]) -> dict[str, Any]:
    """Whatever can be shown is given beside any `refusals`, since the columns are needed to mend them."""
    file = FileToDraft(path.read_bytes(), path.name, read_settings(root, read_history(root)), date.today())
    record_type, given = get_record_type(type_name), SourceOptions.from_dict(stated)
    found: dict[str, Any] = {"sheets": [], "columns": [], "lines": [], "missing": [], "rivals": None}
    letters = {}
    with suppress(ShadbookError):  # the check below says why
        found["sheets"] = sheet_names(file.data, given)
        options = first_sheet(file.data, given)
        try:
            sample = file.sample(record_type, options)
        except RivalColumnsError as rivals:
            found["rivals"] = {"field": rivals.name, "headers": rivals.choices}
            raise
        found |= _as_written(sample)
        letters = {gives: column["letter"] for column in found["columns"] for gives in column["gives"]}
        parsed = read_records(file.data, file.name, record_type, options, file.settings, file.today)
        _add_values(found["lines"], parsed, record_type)
    checked = check_files(root, type_name, [path], given, _PROBLEMS, drafting=False)
    own_name = re.compile(rf"^.*?{re.escape(path.name)}")
    return found | {
        "summaries": checked.summaries,
        "refusals": [own_name.sub(lambda _: path.name, text, 1) for text in checked.refusals],
        "unread": [own_name.sub(lambda _: path.name, text, 1) for text in checked.unread],
        "errors": [_placed(text, letters) for text in checked.errors],
        "warnings": [_placed(text, letters) for text in checked.warnings],
    }


def _as_written(sample: Sample) -> dict[str, Any]:
    """Each column has the name by which `map` knows it, and the fields that it `gives`, in their units."""
    table, record_type = sample.table, sample.record_type
    gives: dict[str, list[str]] = {}
    for name, sources in ((name, sources) for entry in sample.mapping.entries for name, sources in entry.items()):
        for source in sources:
            label = column_label(record_type, name, source.unit) if name in record_type else name
            for heading in source.headings:
                gives[heading.key] = list(dict.fromkeys([*gives.get(heading.key, ()), label]))
    headings = [heading for heading in table.header.headings if heading.label or heading.key in gives]
    columns = [
        {
            "letter": xl_col_to_name(int(heading.key)),
            "header": heading.label,
            "name": sample.name_of(heading),
            "gives": gives.get(heading.key, []),
        }
        for heading in headings
    ]
    rows = table.grid.cells.filter(pl.col("line") > max(table.header.lines)).head(_LINES).iter_rows(named=True)
    lines = [
        {"line": row["line"], "cells": [{"key": heading.key, "text": row.get(heading.key)} for heading in headings]}
        for row in rows
    ]
    place = {"sheet": table.grid.sheet, "header_line": table.header.lines[0]}
    return {"columns": columns, "lines": lines, "missing": sample.mapping.missing} | place


def _add_values(lines: list[dict[str, Any]], parsed: ParsedFile, record_type: RecordType) -> None:
    """Put beside each cell what it is `read` as, in the stored unit; and say why a line is `skipped`."""
    fields = {key: record_type[name] for name, origin in parsed.origins.items() for key in origin.columns}
    for line in lines:
        on_line = pl.col("source_line") == line["line"]
        line["skipped"] = next(iter(parsed.skipped.filter(on_line)["reason"]), None)
        if len(rows := parsed.rows.filter(on_line)) != 1:
            continue
        row = rows.row(0, named=True)
        errors = set(parsed.problems.filter(row=row["row"], severity="error")["field"])
        for cell, field in ((cell, fields[cell["key"]]) for cell in line["cells"] if cell["key"] in fields):
            value, cell["fault"] = row[field.name], field.name in errors
            if value is not None:
                cell["read"] = (
                    f"{value:,.6g} {field.unit_label or ''}".strip() if isinstance(value, float) else str(value)
                )
            elif cell["text"]:
                cell["read"] = "cannot be read" if cell["fault"] else "no value"


def _placed(problem: str, letters: dict[str, str]) -> dict[str, str]:
    """A line of the check, with its place as a spreadsheet gives it: C14."""
    if not (found := _PROBLEM.fullmatch(problem)):
        return {"place": "", "message": problem}
    sheet = re.search(r"\[(.*)\] row $", problem[: found.start(1)])
    place = f"{letters[found[3]]}{found[1]}" if found[3] in letters else f"row {found[1]}"
    return {"place": f"{sheet[1]}!{place}" if sheet and found[3] in letters else place, "message": found[2]}
