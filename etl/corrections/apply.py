"""Applying the ledger's corrections to a source as it is read. The original is never changed."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date

import polars as pl

from ...schemas.checks import lists
from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ..reading import ParsedFile, follow_corrected_dates, is_ditto, read_values
from .targets import SETTING, named_rows

_PAGE = ("reel", "frame", "keyer")


@dataclass(frozen=True)
class Corrected:
    """`targets` has each target with its `row` and `state`, and again as "dittoed" for each ditto mark that follows it.

    `before` has each changed row's cells as written.
    """

    parsed: ParsedFile
    targets: pl.DataFrame
    before: pl.DataFrame


def apply_targets(record_type: RecordType, parsed: ParsedFile, targets: pl.DataFrame, settings: Settings) -> Corrected:
    """Each target, oldest first, has its `row`, and says if it `fits`, is `in_doubt` and is to be `listed`."""
    last_set = pl.col("order").filter(SETTING & pl.col("fits")).max().over("row", "field")
    state = pl.when(~pl.col("fits")).then(pl.lit("stale")).when(pl.col("order") < last_set).then(pl.lit("superseded"))
    found = targets.filter("listed").with_row_index("order").with_columns(state=state.otherwise(pl.lit("applied")))
    parsed = replace(parsed, problems=pl.concat([parsed.problems, _doubts(targets)], how="diagonal"))
    sets = found.filter(action="set", state="applied")
    corrected, dittoed = parsed, []
    for (field,), values in sets.group_by("field", maintain_order=True):
        if record_type.transcribed and field in parsed.text.columns:
            dittoed.append(_dittos_below(values, parsed, field))
            values = pl.concat([values, dittoed[-1]])
        corrected = _set(record_type, corrected, field, values, settings)
    changes = pl.concat([sets, *dittoed])
    if len(dates := changes.filter(field="date")["row"]):
        corrected = follow_corrected_dates(corrected, dates)
    changed = changes["row"].unique()
    return Corrected(corrected, pl.concat([found, *dittoed]), named_rows(record_type, parsed, changed))


def _doubts(targets: pl.DataFrame) -> pl.DataFrame:
    doubts = targets.filter("in_doubt").unique(("correction_id", "row"), maintain_order=True)
    decided = targets.filter("fits").select("row", "action", "field")
    what = pl.when(SETTING).then(pl.format('set {} to "{}" in', "field", pl.col("new").fill_null("")))
    return doubts.join(decided, on=("row", "action", "field"), how="anti", nulls_equal=True).select(
        "row",
        rule=pl.lit("stale_decision"),
        severity=pl.lit("warning"),
        message=pl.format(
            "Correction {}, to {} a row like this one, is not applied here: the file has changed, and this may be "
            "another row. If it is the same, decide again.",
            "correction_id",
            what.otherwise("action"),
        ),
    )


def dittoed_from(parsed: ParsedFile, field: str, stops: Sequence[int] | pl.Series = ()) -> pl.Series:
    """For each row, the row whose text it stands for: itself, unless it is a ditto mark and not one of `stops`.

    As in the reader, "above" is on the page: in one keying of one frame, by line number unless one is repeated.
    """
    row, total = pl.col("row"), pl.col("total")
    rows = parsed.rows.select("row", *_PAGE, "line", "total", ditto=is_ditto(pl.lit(parsed.text[field])))
    follows = pl.col("ditto") & ~row.is_in(pl.Series(stops, dtype=pl.Int32).implode()) & (field != "line")
    above = pl.when(~follows & ~total).then(row).forward_fill()
    if field not in _PAGE:
        numbered = pl.col("line").drop_nulls().is_unique().all().over(_PAGE)
        place = pl.when(numbered).then(pl.col("line").forward_fill()).otherwise(row)
        rows, above = rows.sort(place, maintain_order=True), above.over(_PAGE)
    return rows.select(row, above=pl.coalesce(pl.when(follows).then(above), row)).sort("row")["above"]


def _dittos_below(values: pl.DataFrame, parsed: ParsedFile, field: str) -> pl.DataFrame:
    """A ditto mark means the value above, so it follows a correction to that value, as far as the frame's end."""
    above = parsed.rows.select("row", above=dittoed_from(parsed, field, values["row"]))
    below = above.filter(pl.col("row") != pl.col("above")).join(values.rename({"row": "above"}), on="above")
    return below.with_columns(state=pl.lit("dittoed")).select(values.columns).sort("row")


def _set(
    record_type: RecordType, parsed: ParsedFile, field: str, values: pl.DataFrame, settings: Settings
) -> ParsedFile:
    column, text = parsed.rows[field].clone(), parsed.text
    written = (
        text[field].clone() if field in text.columns else pl.repeat(None, len(column), dtype=pl.String, eager=True)
    )
    fished = parsed.rows["fished"].clone()
    illegible = parsed.rows.select(lists(pl.col("illegible"), field)).to_series()
    replaced = pl.col("field").eq_missing(field) & pl.col("row").is_in(values["row"].implode())
    problems = [parsed.problems.filter(~replaced)]
    for (unit, order, made_on), alike in values.group_by("unit", "date_order", "made_on", maintain_order=True):
        rows = alike["row"]
        read, faults = read_values(
            alike["new"], record_type[field], record_type, unit, order, settings, date.fromisoformat(made_on)
        )
        if record_type[field].catch:
            # "Did not fish" stands unless this is the only cell that said so.
            said_so = column.gather(rows).is_null() & written.gather(rows).is_not_null()
            for other in (catch for catch in record_type.fields if catch.catch and catch.name in text.columns):
                if other.name != field:
                    cells = text[other.name].gather(rows)
                    said_so &= read_values(cells, other, record_type, None, order, settings, date.max)[0]["fished"]
            fished = _scatter(fished, rows, read["fished"] & (fished.gather(rows) | said_so))
        column = _scatter(column, rows, read["value"])
        written = _scatter(written, rows, alike["new"])
        illegible = _scatter(illegible, rows, read["illegible"])
        problems.append(faults.with_columns(row=rows.gather(faults["row"])))
    marked = (
        pl.when(pl.lit(illegible) if name == field else lists(pl.col("illegible"), name)).then(pl.lit(name))
        for name in record_type.names
    )
    listed = pl.concat_str(marked, separator=", ", ignore_nulls=True).replace("", None)
    # A total line that had no number and is given one was a line like any other.
    total = pl.col("total") & (pl.col("line").is_not_null() | column.is_null() if field == "line" else True)
    return replace(
        parsed,
        rows=parsed.rows.with_columns(column, fished, illegible=listed, total=total),
        text=text.with_columns(written.alias(field)),
        problems=pl.concat(problems),
    )


def _scatter(column: pl.Series, rows: pl.Series, values: pl.Series) -> pl.Series:
    order = rows.arg_sort()  # Polars sets text only in row order
    return column.scatter(rows.gather(order), values.gather(order).cast(column.dtype))
