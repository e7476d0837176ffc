"""Rows of one file that share a key. They are one record only if nothing on their lines tells them apart."""

import polars as pl

from ...schemas.declaration import RecordType
from ..batch import Batch, Source

SAME_KEY = "same_key"
ADD_UP = "add_up = true in the source rule (or --option add_up=true)"


def rows_sharing_keys(record_type: RecordType, rows: pl.DataFrame) -> pl.DataFrame:
    """The rows whose key is on another row of their source."""
    if not record_type.key:
        return rows.clear()
    # Hashes find the few rows that might share a key; the keys themselves then decide.
    key = ("source", *record_type.key)
    hashed = rows.select(key).hash_rows()
    in_order = hashed.sort()
    repeated = in_order.filter(in_order == in_order.shift())
    if repeated.is_empty():
        return rows.clear()
    return rows.filter(hashed.is_in(repeated.implode()), "keyed", pl.col("state") != "excluded").filter(
        pl.struct(key).is_duplicated()
    )


def same_key_problems(batch: Batch, sharing: pl.DataFrame) -> list[pl.DataFrame]:
    """An error for rows that agree in every value but differ as written, and a warning for a line that is repeated.

    Rows that differ in a value are a conflict, which cross_row/duplicate_keys.py finds among all sources.
    """
    record_type = batch.record_type
    # Two keyers' versions of a line are meant to share its key.
    record = pl.struct("source", *record_type.key, *(["keyer"] if record_type.transcribed else []))
    values = pl.struct(*record_type.compared, "fished", "illegible")
    agreeing = sharing.filter(state="ok").with_columns(record=pl.col("batch_row").first().over(record))
    agreeing = agreeing.filter(pl.len().over("record") > 1, values.hash().n_unique().over("record") == 1)
    found = []
    for (number,), rows in agreeing.group_by("source", maintain_order=True):
        differences = _first_differences(batch, batch.sources[number], rows)
        found += [_told_apart(record_type, differences), _repeated_lines(record_type, rows, differences)]
    return found


def _repeated_lines(record_type: RecordType, rows: pl.DataFrame, differences: pl.DataFrame) -> pl.DataFrame:
    remedy = f" If both count, set {ADD_UP}." if record_type.adding_up else ""
    alike = rows.join(differences, on="record", how="anti", maintain_order="left")
    alike = alike.with_columns(first_line=pl.col("source_line").first().over("record"))
    return alike.filter(pl.col("batch_row") != pl.col("record")).select(
        "batch_row",
        rule=pl.lit("duplicate_row"),
        severity=pl.lit("warning"),
        message=pl.format(f"This row is the same as line {{}} in every cell, and counts once.{remedy}", "first_line"),
    )


def lines_as_written(source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    """Every cell on the lines of these rows, in the columns of the file's grid."""
    lines = rows.select(line="source_line").join(source.as_read.lines, on="line", how="left", maintain_order="left")
    return lines.select(pl.exclude("line").str.strip_chars().fill_null(""))


def _first_differences(batch: Batch, source: Source, rows: pl.DataFrame) -> pl.DataFrame:
    """For each row of a record whose lines differ: the first column that does, its text, and another line's."""
    parsed, cells = source.as_read, lines_as_written(source, rows)
    fields = {key: name for name, origin in parsed.origins.items() for key in origin.columns}
    headers = {key: parsed.origins[name].header for key, name in fields.items()} | parsed.extra_columns
    corrected = rows.join(batch.targets.filter(action="set"), on="batch_row").select("record", "field")
    cells = cells.with_columns(rows.select("batch_row", "record", "source_line"))
    text, line = pl.col("text"), pl.col("source_line")
    found = []
    for key in parsed.lines.columns[1:]:
        differing = cells.select("batch_row", "record", line, text=key).filter(text.n_unique().over("record") > 1)
        if fields.get(key) not in (None, *batch.record_type.key):
            # A cell that was corrected to agree with the other line's no longer tells them apart.
            differing = differing.join(corrected.filter(field=fields[key]), on="record", how="anti")
        unlike_first = text != text.first()
        found.append(
            differing.with_columns(
                header=pl.lit(headers.get(key) or f"column {int(key) + 1}"),
                **{
                    name: pl.when(unlike_first)
                    .then(cell.first())
                    .otherwise(cell.filter(unlike_first).first())
                    .over("record")
                    for name, cell in (("other_text", text), ("other_line", line))
                },
            )
        )
        cells = cells.join(differing, on="record", how="anti", maintain_order="left")
    return pl.concat(found)


def _told_apart(record_type: RecordType, differences: pl.DataFrame) -> pl.DataFrame:
    if record_type.adding_up:
        remedy = f"If both count, set {ADD_UP}; if not, exclude one."
    else:
        remedy = "Correct the key of one, exclude one, or accept both as one record."
    shown = [
        pl.when(pl.col(name) == "").then(pl.lit("blank")).otherwise(pl.format('"{}"', name))
        for name in ("text", "other_text")
    ]
    return differences.select(
        "batch_row",
        rule=pl.lit(SAME_KEY),
        severity=pl.lit("error"),
        message=pl.format(
            f"{{}} is {{}} here but {{}} on line {{}}, which has the same {record_type.key_in_words}. {remedy}",
            "header",
            *shown,
            "other_line",
        ),
    )
