"""A commercial record is one fisher's catch, so it is published only in the sum of a day that enough of them fished."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ...schemas.declaration import Commercial, RecordType
from ...warehouse.connection import Connection, insert
from ...warehouse.exports.public import pooled_load
from ...warehouse.records import rows_table
from .fishers import FISHERS, Fishers, caught

_DAY = ["species", "river", "date"]
_SEASON = ["species", "river", "year"]


@dataclass(frozen=True)
class Pool:
    """`rows` may be published. `withheld` has the river and year of the catches that are in none of them."""

    record_type: RecordType
    rows: pl.DataFrame
    withheld: pl.DataFrame
    names_fishers: bool


def pool_records(fishers: Fishers, record_type: RecordType) -> Pool:
    """One row for each river, day and species with enough fishers."""
    commercial, rows = record_type.commercial, fishers.rows[record_type.name]
    records = rows.filter(outcome="record")
    if not (commercial and commercial.fisher):
        return Pool(record_type, pl.DataFrame(), records.select("river", "year").unique(), names_fishers=False)

    catch = [field.name for field in record_type.fields if field.catch]
    used = fishers.used(record_type.name)
    is_used = pl.col("record_id").is_in(used.filter(implied_zero=False)["record_id"].implode())
    fished = records.filter(
        "fished",
        pl.any_horizontal(pl.col(catch).is_not_null()),
        *(pl.col(name).ne_missing(0) for name in commercial.effort),
        # A catch in parts may have its total beside it, which the methods pass over.
        is_used if commercial.parts else pl.lit(True),
    )
    days = fished.group_by(_DAY).agg(
        *_sums(record_type, commercial),
        year=pl.first("year"),
        fishers=FISHERS,
        used=is_used.all(),
        unused=~is_used.any(),
        caught=caught(record_type).any(),
        record_id="record_id",
    )
    days = days.filter(pl.col("fishers") >= fishers.minimum, pl.any_horizontal(pl.col(catch).is_not_null()))
    # Where an index uses only some of a day's records, it and the day's sum would tell those from the others.
    days = _safe_from_subtraction(days.filter(pl.col("used") | pl.col("unused")), used, fishers.minimum)
    withheld = fished.join(days, on=_DAY, how="anti").select("river", "year").unique()
    shown = [name for name in record_type.names if name in days.columns]
    return Pool(record_type, days.select(shown), withheld, names_fishers=True)


def _all_given(name: str) -> pl.Expr:
    return pl.col(name).null_count() == 0


def _all_or_none(name: str) -> pl.Expr:
    return _all_given(name) | (pl.col(name).count() == 0)


def _sums(record_type: RecordType, commercial: Commercial) -> Iterator[pl.Expr]:
    """A column is empty unless every row gives it, so that each figure is of all of the day's fishers."""
    for field in record_type.fields:
        column = pl.col(field.name)
        if field.catch:
            yield pl.when(_all_given(field.name)).then(column.sum().round(6))
        elif not (field.confidential or field.numeric or field.name in (*_DAY, *commercial.parts)):
            yield pl.when(column.n_unique() == 1).then(column.first())

    # The first column of effort is summed. The others are weighted means, so that their product is the whole effort.
    once = pl.col(commercial.fisher or "").is_first_distinct() if commercial.parts else pl.lit(True)
    product, before, sound = once.cast(pl.Float64), pl.lit(1.0), pl.lit(True)
    for name in commercial.effort:
        sound &= _all_or_none(name)
        product *= pl.col(name).fill_null(1)
        yield pl.when(sound & _all_given(name)).then((product.sum() / before).round(6)).alias(name)
        before = pl.when(_all_given(name)).then(product.sum()).otherwise(before)


def _safe_from_subtraction(days: pl.DataFrame, used: pl.DataFrame, minimum: int) -> pl.DataFrame:
    """A season's estimate less its published days leaves the rest of its catch, which needs enough fishers too.

    Where it has too few, the first day that the estimate uses is withheld with it: one with a catch, if there is any.
    """
    shown = days.select("species", "record_id").explode("record_id")
    rest = used.join(shown, on=["species", "record_id"], how="anti").group_by(_SEASON).agg(FISHERS)
    exposed = days.filter("used").join(rest.filter(pl.col("who") < minimum), on=_SEASON, how="semi")
    cover = exposed.sort(~pl.col("caught"), "date").unique(_SEASON, keep="first")
    return days.join(cover, on=_DAY, how="anti")


def replace_records(connection: Connection, record_type: RecordType, rows: pl.DataFrame) -> None:
    """Put these rows in place of all of a type's own, as one load."""
    name = record_type.name
    connection.execute(f"DELETE FROM {rows_table(record_type)}")
    for table in ("loads", "staged", "problems", "outcomes", "accounts"):
        connection.execute(f"DELETE FROM store.{table} WHERE type = ?", [name])
    if rows.is_empty():
        return
    load = pl.DataFrame({"load_id": pooled_load(record_type), "type": name})
    insert(connection, "store.staged", load)
    insert(connection, "store.loads", load, "*, load_id AS source_id, load_id AS source_file, true AS current")
    numbered = rows.sort(_DAY).with_row_index("row").join(load.select("load_id"), how="cross")
    stored = "*, true AS fished, 'ok' AS state, false AS keyed, row AS duplicate_number"
    insert(connection, rows_table(record_type), numbered, stored)
