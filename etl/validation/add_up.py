"""With `add_up`, the rows of a file that share a key become one record, whose catches and hours are their sums."""

from collections.abc import Iterator

import polars as pl

from ...schemas.checks import lists
from ...schemas.declaration import Field
from ...schemas.settings import Settings
from ..batch import Batch, among
from ..reading import ParsedFile
from ..reading.layout.total_lines import TOTAL
from .repeated_keys import lines_as_written
from .run_checks import failures

SUBTOTAL = "subtotal"
_SOUND = pl.col("state") == "ok"
_LINE = pl.col("source_line")


def summed_rows(batch: Batch, sharing: pl.DataFrame, settings: Settings) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The sound rows among `sharing`, each with its record's sums; and their problems.

    The rows of a record then agree, so they merge, and each is a source of the record.
    """
    parts = sharing.with_columns(record=pl.col("batch_row").first().over("source", *batch.record_type.key))
    sums, problems = [], []
    for (number,), rows in parts.group_by("source", maintain_order=True):
        given = batch.sources[number].parsed.text.columns
        fields = [batch.record_type[name] for name in batch.record_type.adding_up if name in given]
        problems.append(totals := _subtotals(batch, number, rows, fields))
        rows = rows.filter(~among(_unaccepted(batch, totals)))
        sums.append(
            _with_sums(batch, _counted_once(batch.sources[number].as_read, rows.filter(_SOUND), fields), fields)
        )
        problems += [*_missing_parts(rows, fields), _alike_parts(batch, number, rows.filter(_SOUND))]
    summed = pl.concat(sums)
    return summed, pl.concat([*problems, _broken_limits(batch, summed, settings)], how="diagonal")


def with_sums(rows: pl.DataFrame, sharing: pl.DataFrame, summed: pl.DataFrame, names: list[str]) -> pl.DataFrame:
    """A part in error is held with its own values and without its key, so that it does not hold back the others."""
    sound = summed.join(rows.filter(_SOUND).select("batch_row"), on="batch_row", how="semi")
    rows = rows.update(sound.select("batch_row", *names, "fished", "illegible"), on="batch_row", include_nulls=True)
    return rows.with_columns(keyed=pl.col("keyed") & (_SOUND | ~among(sharing)))


def _subtotals(batch: Batch, number: int, rows: pl.DataFrame, fields: list[Field]) -> pl.DataFrame:
    """A line may total the others if it says so where they do not, or is their sum and has a blank that they lack."""
    source, cells = batch.sources[number], pl.all()
    remarks = [
        field.name for field in batch.record_type.fields if field.remarks and field.name in source.as_read.origins
    ]
    written = lines_as_written(source, rows).drop(
        key for name in remarks for key in source.as_read.origins[name].columns
    )
    record = pl.lit(rows["record"])
    says_total, is_blank = cells.str.contains(TOTAL) | (cells.str.to_lowercase() == "all"), cells == ""
    marks = written.select(
        labelled=pl.any_horizontal(says_total & ~says_total.all().over(record)),
        blank=pl.any_horizontal(is_blank & (is_blank.sum().over(record) == 1)),
    )
    catches = [pl.col(field.name) for field in fields if not field.is_effort]
    is_sum = pl.any_horizontal(
        False, *((catch > 0) & (2 * catch - catch.sum().over("record")).abs().lt(1e-6) for catch in catches)
    )
    return (
        rows.with_columns(marks)
        .filter(pl.col("labelled") | pl.col("blank") & is_sum & (pl.len().over("record") > 2))
        .select(
            "batch_row",
            rule=pl.lit(SUBTOTAL),
            severity=pl.lit("error"),
            message=pl.lit(
                "This row may be the total of the others that it would be added to. If it is, leave it out with drop "
                "in the source rule, or exclude it. If it is not, accept it."
            ),
        )
    )


def _unaccepted(batch: Batch, totals: pl.DataFrame) -> pl.DataFrame:
    return totals.join(batch.targets.filter(action="accept", rule=SUBTOTAL), on="batch_row", how="anti")


def _counted_once(as_read: ParsedFile, rows: pl.DataFrame, fields: list[Field]) -> pl.DataFrame:
    """Leave a value that was written once for several rows on one of them. Corrections to it take its place."""
    for field in fields:
        if field.name in as_read.stating_cells:
            value = pl.col(field.name)
            cell = pl.lit(as_read.stating_cells[field.name].gather(rows["row"]))
            is_corrected = value.ne_missing(pl.lit(as_read.rows[field.name].gather(rows["row"])))
            marks = rows.select("record", cell=cell, corrected=is_corrected)
            is_first = pl.struct("record", "cell").is_first_distinct() & ~pl.col("corrected").any().over(
                "record", "cell"
            )
            counts = marks.select(pl.col("corrected") | is_first).to_series()
            rows = rows.with_columns(pl.when(counts).then(value).otherwise(value * 0))
    return rows


def _with_sums(batch: Batch, rows: pl.DataFrame, fields: list[Field]) -> pl.DataFrame:
    rows = rows.with_columns(
        *(_sum(field).over("record").alias(field.name) for field in fields), pl.col("fished").any().over("record")
    )
    unread = (
        pl.when(pl.col(name).is_null() & lists(pl.col("illegible"), name).any().over("record")).then(pl.lit(name))
        for name in batch.record_type.names
    )
    return rows.with_columns(illegible=pl.concat_str(unread, separator=", ", ignore_nulls=True).replace("", None))


def _sum(field: Field) -> pl.Expr:
    value = pl.col(field.name)
    known = value.is_not_null().any()
    if field.is_effort:  # part of the effort under all of the catch would give too high a rate
        known &= ~_lacks(field).any()
    return pl.when(known).then(value.sum().round(9))


def _lacks(field: Field) -> pl.Expr:
    return pl.col(field.name).is_null() & pl.col("fished")


def _missing_parts(rows: pl.DataFrame, fields: list[Field]) -> Iterator[pl.DataFrame]:
    """A warning on the first sound row of each record whose sum lacks a line, or a cell that its other lines have."""
    yield _incomplete(rows, ~_SOUND, None, "The sum is incomplete: it lacks line {}, which is in quarantine.")
    for field in fields:
        outcome = "is left empty" if field.is_effort else "is incomplete"
        lacks = _lacks(field) & pl.col(field.name).is_not_null().any()
        message = f"The sum of {field.stem} {outcome}: line {{}} gives no value."
        yield _incomplete(rows.filter(_SOUND), lacks, field.name, message)


def _incomplete(rows: pl.DataFrame, is_missing: pl.Expr, field: str | None, message: str) -> pl.DataFrame:
    records = rows.group_by("record", maintain_order=True).agg(
        pl.col("batch_row").filter(_SOUND).first(), missing=_LINE.filter(is_missing).first()
    )
    return records.drop_nulls().select(
        "batch_row",
        field=pl.lit(field, pl.String),
        rule=pl.lit("incomplete_sum"),
        severity=pl.lit("warning"),
        message=pl.format(message, "missing"),
    )


def _alike_parts(batch: Batch, number: int, rows: pl.DataFrame) -> pl.DataFrame:
    rows = rows.with_columns(written=lines_as_written(batch.sources[number], rows).hash_rows())
    rows = rows.with_columns(first_line=_LINE.first().over("record", "written"))
    return rows.filter(_LINE.ne(pl.col("first_line"))).select(
        "batch_row",
        rule=pl.lit("duplicate_row"),
        severity=pl.lit("warning"),
        message=pl.format(
            "This row is the same as line {} in every cell, and is added to it. If it was entered twice, exclude it.",
            "first_line",
        ),
    )


def _broken_limits(batch: Batch, summed: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """Parts that are each possible may add up to what is not, such as 30 hours in a day."""
    sums = summed.filter(pl.len().over("record") > 1)
    failed = failures(batch.record_type, sums, settings).filter(
        pl.col("field").is_in(batch.record_type.adding_up), pl.col("rule").is_in(["too_large", "unusual"])
    )
    return failed.select(
        "batch_row",
        "field",
        "rule",
        "severity",
        message=pl.format("The sum of {} over the lines of this record {}", "field", "fault"),
    )
