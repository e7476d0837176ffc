"""What a load would say of a frame that is being keyed. It reads no one else's keying."""

from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

from ....errors import ShadbookError
from ....etl.batch import BuiltFrom, Source, join_sources
from ....etl.reading import ParsedFile
from ....etl.validation.validate import validate
from ....schemas.aliases import option_column
from ....schemas.records.adults import MICROFILM
from ....schemas.records.shared_fields import DATE
from ....schemas.settings import Settings
from ....schemas.units import conversion
from ...state import read_history, read_settings
from .keyed_page import KeyedPage, field_of, read_page


@dataclass(frozen=True)
class PageCheck:
    """Each of the `warnings` has its `line` (a number, "page" or "total"), `column` and `message`.

    `dates` are as read, by line. `sums` has each catch column's `sum` and keyed `total`, in the page's unit.
    """

    warnings: list[dict[str, Any]] = field(default_factory=list)
    dates: dict[int, date] = field(default_factory=dict)
    sums: dict[str, dict[str, float | None]] = field(default_factory=dict)


def check_page(root: Path, typed: KeyedPage) -> PageCheck:
    if not typed.filled_lines:
        return PageCheck()
    settings = read_settings(root, read_history(root))
    try:
        _, parsed = read_page(typed, {"reel": "1", "frame": "1"}, settings)
    except ShadbookError as refusal:
        return PageCheck([{"line": "page", "column": None, "message": str(refusal)}])
    dates = {line: day for line, day in parsed.rows.select("line", DATE.name).rows() if line and day}
    sums = {column: _sums(parsed, column) for column in typed.line_columns if field_of(column).catch}
    return PageCheck(_warnings(typed, parsed, settings), dates, sums)


def _warnings(typed: KeyedPage, parsed: ParsedFile, settings: Settings) -> list[dict[str, Any]]:
    load = {"load_id": "", "options": {}, "today": date.today().isoformat()}
    batch = join_sources(MICROFILM, [Source(load, parsed, None, BuiltFrom("", ""), {}, [])])
    columns = {field_of(column).name: column for column in (*typed.page_columns, *typed.line_columns)}
    found = {}
    for problem in validate(batch, settings).problems.sort("batch_row").iter_rows(named=True):
        column = columns.get(problem["field"])
        line = "page" if column in typed.page_columns else parsed.rows["line"][problem["batch_row"]] or "total"
        found.setdefault((line, column), {"line": line, "column": column, "message": problem["message"]})
    return list(found.values())


def _sums(parsed: ParsedFile, column: str) -> dict[str, float | None]:
    catch, unit = field_of(column), option_column(MICROFILM, column, "column").unit
    factor = conversion(catch.unit, unit)[0] if catch.unit and unit else 1
    values, is_total = parsed.rows[catch.name] * factor, parsed.rows["total"]
    totals = values.filter(is_total).drop_nulls()
    return {
        "sum": round(float(values.filter(~is_total).sum()), 4),
        "total": round(totals[0], 4) if len(totals) else None,
    }
