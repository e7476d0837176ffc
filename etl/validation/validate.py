"""Fill in defaults, run the checks on each row, and decide which rows have a key."""

from dataclasses import dataclass

import polars as pl

from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ...warehouse.records import STATES
from ..batch import Batch, among
from ..corrections.row_names import cells_as_written, duplicate_number, joined
from .add_up import summed_rows, with_sums
from .daily_means import average_readings
from .defaults import doubtful_blanks, with_defaults
from .repeated_keys import rows_sharing_keys, same_key_problems
from .run_checks import failures

_STATE = pl.Enum(STATES)
_ERROR = pl.col("severity") == "error"


@dataclass(frozen=True)
class Validated:
    """`rows` as `store.TYPE_rows` has them, but with `row_hash` not yet digested; `problems` by `batch_row`.

    By the source's number: `defaults`, a sentence naming those that it took; `sharing_keys`, those with a key twice.
    """

    rows: pl.DataFrame
    problems: pl.DataFrame
    defaults: dict[int, str]
    sharing_keys: set[int]


def validate(batch: Batch, settings: Settings) -> Validated:
    record_type = batch.record_type
    problems = _with_acceptances(batch, batch.parsed.problems)
    problems = _added(batch, problems, [doubtful_blanks(batch, problems.filter(_ERROR), settings)])
    unreadable = problems.filter(_ERROR).select("batch_row", "field")
    rows, defaults = with_defaults(batch, unreadable, settings)
    problems = _added(batch, problems, [_failed_checks(batch, rows, unreadable, settings), _missing_images(batch)])
    rows = rows.with_columns(state=_state(batch, problems), keyed=_has_key(record_type, unreadable))
    sharing = rows_sharing_keys(record_type, rows)
    if record_type.gauge:
        rows = average_readings(record_type, rows)
    elif len(sharing):
        rows, problems = _settle_shared_keys(batch, rows, sharing, problems, settings)
    return Validated(_with_row_hash(batch, rows), problems, defaults, set(sharing["source"].unique()))


def _failed_checks(batch: Batch, rows: pl.DataFrame, unreadable: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    failed = failures(batch.record_type, rows, settings)
    # One cause, one problem: a cell that could not be read is not also reported as blank.
    failed = failed.join(unreadable, on=("batch_row", "field"), how="anti", maintain_order="left").filter(
        ~among(unreadable.filter(pl.col("field").is_null())),
        ~among(rows.select("batch_row", "total").filter("total")),
        ~(among(unreadable) & (pl.col("rule") == "no_catch")),
    )
    return _worded(batch, failed)


def _state(batch: Batch, problems: pl.DataFrame) -> pl.Expr:
    return (
        pl.when(among(batch.targets.filter(action="exclude")))
        .then(pl.lit("excluded", _STATE))
        .when(among(problems.filter(_ERROR)))
        .then(pl.lit("error", _STATE))
        .when("total")
        .then(pl.lit("total", _STATE))
        .otherwise(pl.lit("ok", _STATE))
    )


def _settle_shared_keys(
    batch: Batch, rows: pl.DataFrame, sharing: pl.DataFrame, problems: pl.DataFrame, settings: Settings
) -> tuple[pl.DataFrame, pl.DataFrame]:
    adding = [number for number, source in enumerate(batch.sources) if source.load["options"].get("add_up")]
    adds_up = pl.col("source").is_in([] if batch.record_type.transcribed else adding)
    problems = _added(batch, problems, same_key_problems(batch, sharing.filter(~adds_up)))
    if (parts := sharing.filter(adds_up)).is_empty():
        return rows.with_columns(state=_state(batch, problems)), problems
    summed, of_sums = summed_rows(batch, parts, settings)
    # A part that is unusual by itself has its warning already.
    of_sums = of_sums.join(problems, on=("batch_row", "field", "rule"), how="anti", maintain_order="left")
    problems = _added(batch, problems, [of_sums])
    rows = rows.with_columns(state=_state(batch, problems))
    return with_sums(rows, parts, summed, batch.record_type.adding_up), problems


def _added(batch: Batch, problems: pl.DataFrame, more: list[pl.DataFrame]) -> pl.DataFrame:
    new = pl.concat([problems.clear(), *more], how="diagonal")
    return pl.concat([problems, _with_acceptances(batch, new)], how="diagonal")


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
    return pl.all_horizontal(pl.col(needed).is_not_null()) & ~among(broken) & ~pl.col("total")


def _with_row_hash(batch: Batch, rows: pl.DataFrame) -> pl.DataFrame:
    """Name by their cells the rows with no key, and those that had none before a correction gave them one."""
    record_type = batch.record_type
    given_a_key = (
        batch.before.filter(pl.col(record_type.key_when).is_null()) if record_type.key_when else batch.before.clear()
    )
    batch_row = rows.select(pl.col("batch_row").filter(~pl.col("keyed") | among(given_a_key))).to_series()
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
