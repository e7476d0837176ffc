"""Fill in defaults, run the checks on each row, and decide which rows have a key."""

from dataclasses import dataclass

import polars as pl

from ...schemas.checks import lists
from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ...warehouse.records import STATES
from ..batch import Batch
from ..corrections.row_names import cells_as_written, duplicate_number, joined
from .daily_means import average_readings
from .run_checks import failures

_STATE = pl.Enum(STATES)
_ERROR = pl.col("severity") == "error"


@dataclass(frozen=True)
class Validated:
    """`rows` as `store.TYPE_rows` has them, but with `row_hash` not yet digested; `problems` by `batch_row`."""

    rows: pl.DataFrame
    problems: pl.DataFrame


def validate(batch: Batch, settings: Settings) -> Validated:
    record_type = batch.record_type
    misread = _with_acceptances(batch, batch.parsed.problems)
    unreadable = misread.filter(_ERROR).select("batch_row", "field")
    rows = _with_defaults(batch, unreadable, settings)

    failed = failures(record_type, rows, settings)
    # One cause, one problem: a cell that could not be read is not also reported as blank.
    failed = failed.join(unreadable, on=("batch_row", "field"), how="anti", maintain_order="left").filter(
        ~_among(unreadable.filter(pl.col("field").is_null())),
        ~_among(rows.select("batch_row", "total").filter("total")),
        ~(_among(unreadable) & (pl.col("rule") == "no_catch")),
    )
    problems = pl.concat(
        [
            misread,
            _with_acceptances(batch, pl.concat([_worded(batch, failed), _missing_images(batch)], how="diagonal")),
        ],
        how="diagonal",
    )
    state = (
        pl.when(_among(batch.targets.filter(action="exclude")))
        .then(pl.lit("excluded", _STATE))
        .when(_among(problems.filter(_ERROR)))
        .then(pl.lit("error", _STATE))
        .when("total")
        .then(pl.lit("total", _STATE))
        .otherwise(pl.lit("ok", _STATE))
    )
    rows = rows.with_columns(state=state, keyed=_has_key(record_type, unreadable))
    if record_type.gauge:
        rows = average_readings(record_type, rows)
    return Validated(_with_row_hash(batch, rows), problems)


def _among(frame: pl.DataFrame) -> pl.Expr:
    return pl.col("batch_row").is_in(frame["batch_row"].implode()) if frame.height else pl.lit(False)


def _with_defaults(batch: Batch, unreadable: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """A default stands in for a blank, never for a cell that is illegible or could not be read."""
    record_type, rows, given = batch.record_type, batch.parsed.rows, batch.parsed.text.columns
    filled = []
    for field in record_type.fields:
        default = settings.get("project.species") if field.name == "species" and not field.required else field.default
        if default is not None and field.name not in given:
            filled.append(pl.lit(default, rows.schema[field.name]).alias(field.name))  # a constant takes no memory
        elif default is not None:
            spoilt = _among(unreadable.filter(field=field.name)) | lists(pl.col("illegible"), field.name)
            value = pl.col(field.name)
            filled.append(pl.when(spoilt).then(value).otherwise(value.fill_null(default)).alias(field.name))
    return rows.with_columns(filled)


def _with_acceptances(batch: Batch, problems: pl.DataFrame) -> pl.DataFrame:
    accepted = batch.targets.filter(action="accept").select("batch_row", "field", "rule", accepted=True).unique()
    if accepted.is_empty():
        return problems
    marked = problems.join(
        accepted, on=("batch_row", "field", "rule"), how="left", nulls_equal=True, maintain_order="left"
    )
    return marked.with_columns(severity=pl.when("accepted").then(pl.lit("accepted")).otherwise("severity")).drop(
        "accepted"
    )


def _worded(batch: Batch, failed: pl.DataFrame) -> pl.DataFrame:
    """Each failure with its cell's text, in a sentence that names the column in the file's own unit."""
    labels = pl.DataFrame(
        [
            (number, name, column_label(batch.record_type, name, origin.unit))
            for number, source in enumerate(batch.sources)
            for name, origin in source.parsed.origins.items()
        ],
        schema={"source": pl.UInt32, "field": pl.String, "label": pl.String},
        orient="row",
    )
    texts = batch.parsed.text[failed["batch_row"]]
    text = pl.coalesce(pl.when(pl.col("field") == name).then(pl.lit(texts[name])) for name in texts.columns)
    label = pl.coalesce("label", "field")
    subject = pl.when(pl.col("text").str.strip_chars() != "").then(pl.format('{} "{}"', label, "text")).otherwise(label)
    return (
        batch.placed(failed.with_columns(text=text))
        .join(labels, on=("source", "field"), how="left", maintain_order="left")
        .select("batch_row", "field", "text", "rule", "suggestion", "severity", message=subject + " " + pl.col("fault"))
    )


def column_label(record_type: RecordType, name: str, unit: str | None) -> str:
    """A field's name in the unit that a file wrote it in: `female_lb`."""
    return f"{record_type[name].stem}_{unit}" if unit and record_type[name].unit else name


def _missing_images(batch: Batch) -> pl.DataFrame:
    if not batch.record_type.transcribed:
        return pl.DataFrame()
    missing = pl.DataFrame(
        [
            (number, name)
            for number, source in enumerate(batch.sources)
            for name, stored in source.load.get("images", {}).items()
            if stored is None
        ],
        schema={"source": pl.UInt32, "image": pl.String},
        orient="row",
    )
    rows = batch.parsed.rows.join(missing, on=("source", "image"), how="semi", maintain_order="left")
    return rows.unique(("source", "image"), keep="first", maintain_order=True).select(
        "batch_row",
        field=pl.lit("image"),
        text="image",
        rule=pl.lit("missing_image"),
        severity=pl.lit("warning"),
        message=pl.format(
            'image "{}" is not an image file in reach of this file\'s folder. Add it and load again.', "image"
        ),
    )


def _has_key(record_type: RecordType, unreadable: pl.DataFrame) -> pl.Expr:
    if not record_type.key:
        return pl.lit(False)
    needed = [name for name in record_type.key if record_type[name].required or name == record_type.key_when]
    broken = unreadable.filter(pl.col("field").is_in(record_type.key) | pl.col("field").is_null())
    return pl.all_horizontal(pl.col(needed).is_not_null()) & ~_among(broken) & ~pl.col("total")


def _with_row_hash(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    """Name by their cells the rows with no key, and those that had none before a correction gave them one."""
    record_type = batch.record_type
    given_a_key = (
        batch.before.filter(pl.col(record_type.key_when).is_null()) if record_type.key_when else batch.before.clear()
    )
    batch_row = rows.select(pl.col("batch_row").filter(~pl.col("keyed") | _among(given_a_key))).to_series()
    if batch_row.is_empty():
        return rows
    cells = cells_as_written(record_type, batch.parsed, batch_row).with_columns(
        batch_row, rows["source"].gather(batch_row)
    )
    named = (
        cells.update(batch.before, on="batch_row", include_nulls=True)
        .select("batch_row", "source", row_hash=joined(record_type.compared))
        .select("batch_row", "row_hash", duplicate_number=duplicate_number("source", "row_hash"))
    )
    return rows.join(named, on="batch_row", how="left", maintain_order="left")
