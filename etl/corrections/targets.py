"""A correction's targets: naming the row that a decision is about, and finding it again in the load that was seen."""

from collections.abc import Collection, Sequence

import polars as pl

from ...archive.ledger import Entry
from ...schemas.declaration import RecordType
from ..reading import ParsedFile
from .follow import with_parts
from .row_names import cells_as_written, duplicate_number, joined

_TEXT = (
    *("correction_id", "action", "load_id", "by", "named", "columns"),
    *("field", "written", "new", "unit", "date_order", "rule", "made_on", "held_as"),
)
TARGETS = pl.Schema(
    dict.fromkeys(_TEXT, pl.String()) | dict.fromkeys(("seq", "target", "twin", "line", "part"), pl.Int32())
)
SETTING = pl.col("action") == "set"


def locate(record_type: RecordType, parsed: ParsedFile, cells: Sequence[tuple[int, str | None]]) -> list[Entry]:
    """The part of a target that finds it again: for each (row, field) to be set, or (row, None) for a whole row."""
    numbers = pl.Series([row for row, _ in cells]).unique()
    names = named_rows(record_type, parsed, numbers).rows_by_key("row", named=True, unique=True)
    places = with_parts(parsed)[numbers].rows_by_key("row", named=True, unique=True)
    located = []
    for number, field in cells:
        target = {**places[number], "named": names[number]["by_cells"]}
        if field:
            unit = parsed.origins[field].unit if field in parsed.origins else record_type[field].unit
            target |= {"written": names[number][field], "unit": unit, "date_order": parsed.date_order}
        located.append(target)
    return located


def named_rows(record_type: RecordType, parsed: ParsedFile, row_numbers: pl.Series) -> pl.DataFrame:
    """These rows' cells as written, with each one's name `by_cells`, and any name `by_key`."""
    by_key = joined(record_type.key) if record_type.key else pl.lit(None, pl.String)
    if record_type.key_when:
        by_key = pl.when(pl.col(record_type.key_when).is_not_null()).then(by_key)
    cells = cells_as_written(record_type, parsed, row_numbers)
    return cells.with_columns(row=row_numbers.cast(pl.Int32), by_key=by_key, by_cells=joined(record_type.compared))


def with_seen_rows(record_type: RecordType, parsed: ParsedFile, targets: pl.DataFrame) -> pl.DataFrame:
    """Each target with its `seen_row` in the load that its author saw; null if that is no longer read as a row."""
    found = [targets.drop_nulls("line").join(with_parts(parsed), on=("line", "part"), how="left")]
    if len(by_name := targets.filter(pl.col("line").is_null())):
        found += _find_by_name(record_type, parsed, by_name)
    return pl.concat(found).rename({"row": "seen_row"})


def _find_by_name(record_type: RecordType, parsed: ParsedFile, targets: pl.DataFrame) -> list[pl.DataFrame]:
    """A target of format 1 has no line. It names its row by its key, or by its cells and its place among rows alike."""
    targets = targets.with_columns(pl.col("columns").fill_null(" ".join(record_type.compared)))
    in_all = set(record_type.compared).intersection(*(had.split() for had in targets["columns"].unique()))
    names = named_rows(record_type, parsed, _candidates(record_type, parsed, targets["named"], in_all))
    return [
        _with_rows(record_type, alike, names, by, columns.split())
        for (by, columns), alike in targets.group_by("by", "columns")
    ]


def _with_rows(
    record_type: RecordType, targets: pl.DataFrame, names: pl.DataFrame, by: str, had: list[str]
) -> pl.DataFrame:
    """A column that the file has gained is no part of a row's name, unless it tells apart rows that had one name."""
    whole = f"by_{by}"
    fields = [name for name in (record_type.key if by == "key" else record_type.compared) if name in had]
    rows = (
        names.drop_nulls(whole).select("row", whole, named=joined(fields)).with_columns(twin=duplicate_number("named"))
    )
    on = ["named"] if by == "key" else ["named", "twin"]
    rows = rows.filter(pl.col(whole).n_unique().over("named") == 1)
    return targets.join(rows.select("row", *on), on=on, how="left")


def _candidates(record_type: RecordType, parsed: ParsedFile, named: pl.Series, columns: Collection[str]) -> pl.Series:
    """The rows that could have one of these names. Naming every row of a large file costs more than reading it."""
    fields = [
        record_type[name]
        for name in record_type.key or record_type.compared
        if record_type[name].data_type != "number" and name in columns
    ]
    rows = parsed.rows.select("row", *(field.name for field in fields))
    for field in sorted(fields, key=lambda field: field.data_type != "id"):
        said = named.str.extract_all(rf"(?:^|; ){field.name}=[^;]*").explode().drop_nulls()
        wanted = said.str.replace(rf"^(?:; )?{field.name}=", "").unique().implode()
        value = pl.col(field.name).cast(pl.String)
        rows = rows.filter(value.is_null() | value.is_in(wanted) | value.str.contains(";", literal=True))
    return rows["row"]
