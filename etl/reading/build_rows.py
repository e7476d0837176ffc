"""Put a file's columns together as rows, text and problems, and settle what depends on the whole row."""

from collections.abc import Iterator

import polars as pl

from ...schemas.columns import PROBLEMS, row_schema
from ...schemas.declaration import RecordType
from ...schemas.relations import child_types
from .cells.read_column import ColumnValues, problems_at, row_mask
from .formats.grid import is_blank
from .layout.data_rows import DataRows
from .layout.marked_cells import MarkedCells
from .layout.reshape import ColumnText, named_fields
from .layout.total_lines import TOTAL
from .summary_rows import summary_rows

_REMARK = "gauge remark"  # with a space, so that no field can have this name
# By field: its values, and the text that they were read from.
ReadColumns = dict[str, tuple[ColumnValues, ColumnText]]


def build_rows(
    columns: ReadColumns, marked: MarkedCells, data_rows: DataRows, scaled: list[pl.DataFrame]
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    """The `rows`, `text` and `problems` of a ParsedFile. `scaled` are the problems that its titles and notes raise."""
    record_type, options = marked.table.record_type, marked.table.options
    values = {name: column_values for name, (column_values, _) in columns.items()}
    rows = _typed_rows(values, marked.long_table.lines, data_rows.page_totals, record_type)
    text = pl.DataFrame({name: column_text.written for name, (_, column_text) in columns.items()})
    problems = _cell_problems(values, rows, text)
    if more := [*scaled, *summary_rows(marked.table, data_rows.cells, rows), *_missing_counts(columns, record_type)]:
        problems = pl.concat([problems, *more], how="diagonal")
    if data_rows.page_totals is not None:
        rows, problems = _tidy_page_totals(rows, text, problems, record_type)
    problems, is_well_formed = _with_row_problems(problems, rows, data_rows)
    problems = _new_names_once(pl.concat([problems, *marked.problems(rows)], how="diagonal"), rows)
    rows = _blanks_as_zeros(rows, columns, named_fields(record_type, options.blank_is_zero), is_well_formed)
    if record_type.gauge and any(len(column.problems) for column in values.values()):
        rows = _with_gauge_remarks(rows, problems)
    return rows, text, problems.sort("row", maintain_order=True) if len(problems) > 1 else problems


def _typed_rows(
    values: dict[str, ColumnValues], lines: pl.Series, total_lines: pl.Series | None, record_type: RecordType
) -> pl.DataFrame:
    """Rows in the form of `row_schema`, with nulls for the fields that the file lacks."""
    height, schema = len(lines), row_schema(record_type)
    given = {
        "row": pl.int_range(height, dtype=pl.Int32, eager=True),  # first, or Polars copies the others to align chunks
        "source_line": lines,
        **{name: column.value for name, column in values.items()},
        "fished": ~row_mask(height, *(column.not_fished for column in values.values())),
        "total": row_mask(height) if total_lines is None else lines.is_in(total_lines.implode()),
    }
    illegible = {
        name: row_mask(height, column.illegible) for name, column in values.items() if column.illegible is not None
    }
    if illegible:
        names = (pl.when(name).then(pl.lit(name)) for name in illegible)
        listed = pl.concat_str(names, separator=", ", ignore_nulls=True)
        given["illegible"] = pl.DataFrame(illegible).select(listed.replace("", None)).to_series()
    return pl.DataFrame(given).select(
        name if name in given else pl.lit(None, schema[name]).alias(name) for name in schema
    )


def _cell_problems(values: dict[str, ColumnValues], rows: pl.DataFrame, text: pl.DataFrame) -> pl.DataFrame:
    """Every column's problems. "Did not fish" outside a catch column is none, if a catch on the row says so too."""
    found = [column.problems for column in values.values() if len(column.problems)]
    if not found:
        return pl.DataFrame(schema=PROBLEMS)
    fished = pl.lit(rows["fished"]).gather(pl.col("row"))
    return _as_written(pl.concat(found), text).filter((pl.col("rule") != "misplaced_not_fished") | fished)


def _missing_counts(columns: ReadColumns, record_type: RecordType) -> Iterator[pl.DataFrame]:
    """A haul that leaves its count to tallies, and has none, is a zero. NA among other hauls' counts is not."""
    for name, (values, text) in columns.items():
        is_tallied = record_type[name].catch and any(name in child for child in child_types(record_type))
        if is_tallied and 0 < values.value.null_count() < len(values.value):
            is_explained = row_mask(len(values.value), values.not_fished, values.problems["row"])
            is_missing = values.value.is_null() & (text.resolved.str.strip_chars() != "") & ~is_explained
            fault = 'is not a count. Write the number or "did not fish", or accept it if none were caught.'
            yield problems_at(is_missing.arg_true(), name, text.written, "missing_count", fault, "error")


def _tidy_page_totals(
    rows: pl.DataFrame, text: pl.DataFrame, problems: pl.DataFrame, record_type: RecordType
) -> tuple[pl.DataFrame, pl.DataFrame]:
    """On a page's total line only the page and the catches need be readable, and the word "total" is no value."""
    counted = ["reel", "frame", *(field.name for field in record_type.fields if field.catch)]
    problems = problems.filter(pl.col("field").is_in(counted) | ~pl.lit(rows["total"]).gather(pl.col("row")))
    names = [name for name in text.columns if not record_type[name].remarks]
    is_label = {name: text[name].str.contains(TOTAL).fill_null(False) for name in names}
    return rows.with_columns(pl.when(~(pl.col("total") & is_label[name])).then(name) for name in names), problems


def _with_row_problems(problems: pl.DataFrame, rows: pl.DataFrame, data_rows: DataRows) -> tuple[pl.DataFrame, pl.Expr]:
    """The problems with those of whole rows added, and a test that a row is not malformed."""
    for by_line in data_rows.row_problems:
        problems = pl.concat([problems, _of_whole_rows(rows, by_line)], how="diagonal")
    if data_rows.malformed is None:
        return problems, pl.lit(True)
    malformed = _of_whole_rows(rows, data_rows.malformed)
    is_well_formed = ~pl.col("row").is_in(malformed["row"].implode())
    # The cells of a malformed row may have shifted, so their own problems would only mislead.
    return pl.concat([problems.filter(is_well_formed), malformed], how="diagonal"), is_well_formed


def _new_names_once(problems: pl.DataFrame, rows: pl.DataFrame) -> pl.DataFrame:
    """Keep one warning for each new name, on a row that is not held if there is one. A survey may have hundreds."""
    is_new = pl.col("rule") == "new_name"
    new = problems.filter(is_new)
    if len(new) < 2:
        return problems
    name = pl.coalesce(
        pl.when(pl.col("field") == field).then(pl.lit(rows[field]).gather(pl.col("row")))
        for field in new["field"].unique()
    )
    is_held = pl.col("row").is_in(problems.filter(severity="error")["row"].implode())
    new = new.with_columns(name=name).with_columns(uses=pl.len().over("field", "name"))
    firsts = new.sort(is_held, "row").unique(["field", "name"], keep="first", maintain_order=True)
    others = (
        pl.when(pl.col("uses") > 1).then(pl.format(" It is on {} rows of this file.", "uses")).otherwise(pl.lit(""))
    )
    firsts = firsts.with_columns(message=pl.col("message") + others)
    return pl.concat([problems.filter(~is_new), firsts.select(problems.columns)])


def _blanks_as_zeros(
    rows: pl.DataFrame, columns: ReadColumns, names: list[str], is_well_formed: pl.Expr
) -> pl.DataFrame:
    for name in names:
        if name in columns:
            _, column_text = columns[name]
            is_zero = is_blank(pl.lit(column_text.resolved)) & pl.col("fished") & ~pl.col("total") & is_well_formed
            rows = rows.with_columns(pl.coalesce(name, pl.when(is_zero).then(pl.lit(0, rows.schema[name]))))
    return rows


def _of_whole_rows(rows: pl.DataFrame, by_line: pl.DataFrame) -> pl.DataFrame:
    return rows.select("row", line="source_line").join(by_line, on="line", maintain_order="left").drop("line")


def _as_written(problems: pl.DataFrame, text: pl.DataFrame) -> pl.DataFrame:
    """A problem's text is its own cell's, though its message quotes what a ditto mark or a rule made of it."""
    by_field = problems.partition_by("field")
    return pl.concat(group.with_columns(text=text[group["field"][0]].gather(group["row"])) for group in by_field)


def _with_gauge_remarks(rows: pl.DataFrame, problems: pl.DataFrame) -> pl.DataFrame:
    remarks = problems.filter(rule="no_reading").group_by("row", maintain_order=True)
    remarks = remarks.agg(pl.col("text").str.strip_chars().unique(maintain_order=True).str.join(" ").alias(_REMARK))
    joined = rows.join(remarks, on="row", how="left", maintain_order="left")
    both = pl.concat_str("qualifier", _REMARK, separator=" ", ignore_nulls=True).replace("", None)
    return joined.with_columns(qualifier=both).drop(_REMARK)
