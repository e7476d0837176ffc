"""Put a file's columns together as rows, text and problems, and settle what depends on the whole row."""

import polars as pl

from ...schemas.columns import PROBLEMS, row_schema
from ...schemas.declaration import RecordType
from ...schemas.source_options import SourceOptions
from .cells.read_column import Values, marked
from .formats.grid import is_blank
from .layout.data_rows import Body
from .layout.reshape import LongTable, Texts, named_fields
from .layout.total_lines import TOTAL


def assembled(
    columns: dict[str, tuple[Values, Texts]],
    long: LongTable,
    body: Body,
    record_type: RecordType,
    options: SourceOptions,
) -> tuple[pl.DataFrame, pl.DataFrame, pl.DataFrame]:
    height, schema = len(long.lines), row_schema(record_type)
    values = {name: each for name, (each, _) in columns.items()}
    given = {
        "row": pl.int_range(height, dtype=pl.Int32, eager=True),  # first, or Polars copies the others to align chunks
        "source_line": long.lines,
        **{name: each.value for name, each in values.items()},
        "fished": ~marked(height, *(each.not_fished for each in values.values())),
        "total": marked(height) if body.totals is None else long.lines.is_in(body.totals.implode()),
    }
    if illegible := {name: marked(height, v.illegible) for name, v in values.items() if v.illegible is not None}:
        listed = pl.concat_str(
            (pl.when(name).then(pl.lit(name)) for name in illegible), separator=", ", ignore_nulls=True
        )
        given["illegible"] = pl.DataFrame(illegible).select(listed.replace("", None)).to_series()
    rows = pl.DataFrame(given).select(
        name if name in given else pl.lit(None, schema[name]).alias(name) for name in schema
    )
    text = pl.DataFrame({name: each.written for name, (_, each) in columns.items()})
    found = [each.problems for each in values.values() if len(each.problems)]
    problems = pl.concat(found) if found else pl.DataFrame(schema=PROBLEMS)
    row = pl.col("row")

    sound = pl.lit(True)
    if found:
        problems = _as_written(problems, text)
        problems = problems.filter((pl.col("rule") != "misplaced_not_fished") | pl.lit(rows["fished"]).gather(row))
    if body.totals is not None:
        counted = ["reel", "frame", *(each.name for each in record_type.fields if each.catch)]
        problems = problems.filter(pl.col("field").is_in(counted) | ~pl.lit(rows["total"]).gather(row))
        labels = {
            name: text[name].str.contains(TOTAL).fill_null(False)
            for name in text.columns
            if not record_type[name].remarks
        }
        rows = rows.with_columns(pl.when(~(pl.col("total") & says)).then(name) for name, says in labels.items())
    for remarks in body.remarks:
        problems = pl.concat([problems, _of_whole_rows(rows, remarks)], how="diagonal")
    if body.faults is not None:
        faults = _of_whole_rows(rows, body.faults)
        sound = ~row.is_in(faults["row"].implode())
        # The cells of such a row may have shifted, so their own problems would only mislead.
        problems = pl.concat([problems.filter(sound), faults], how="diagonal")
    for name in named_fields(record_type, options.blank_is_zero):
        if name in columns:
            is_zero = is_blank(pl.lit(columns[name][1].meant)) & pl.col("fished") & ~pl.col("total") & sound
            rows = rows.with_columns(pl.coalesce(name, pl.when(is_zero).then(pl.lit(0, schema[name]))))
    if record_type.gauge and found:
        rows = _with_gauge_remarks(rows, problems)
    return rows, text, problems.sort("row", maintain_order=True) if len(problems) > 1 else problems


def _of_whole_rows(rows: pl.DataFrame, by_line: pl.DataFrame) -> pl.DataFrame:
    return rows.select("row", line="source_line").join(by_line, on="line", maintain_order="left").drop("line")


def _as_written(problems: pl.DataFrame, text: pl.DataFrame) -> pl.DataFrame:
    """A problem's text is its own cell's, though its message quotes what a ditto mark or a rule made of it."""
    by_field = problems.partition_by("field")
    return pl.concat(each.with_columns(text=text[each["field"][0]].gather(each["row"])) for each in by_field)


def _with_gauge_remarks(rows: pl.DataFrame, problems: pl.DataFrame) -> pl.DataFrame:
    remarks = problems.filter(rule="no_reading").group_by("row", maintain_order=True)
    remarks = remarks.agg(remark=pl.col("text").str.strip_chars().unique(maintain_order=True).str.join(" "))
    joined = rows.join(remarks, on="row", how="left", maintain_order="left")
    both = pl.concat_str("qualifier", "remark", separator=" ", ignore_nulls=True).replace("", None)
    return joined.with_columns(qualifier=both).drop("remark")
