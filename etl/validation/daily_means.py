"""Several readings a day become one record."""

import polars as pl

from ...schemas.declaration import RecordType


def average_readings(record_type: RecordType, rows: pl.DataFrame) -> pl.DataFrame:
    """Give each sound reading its day's means, so that the day's rows agree and merge, each one a source of the record.

    A reading in error is held on its own, without its key: it does not hold back the rest of the day. One that
    repeats another, as where two downloads overlap, counts once.
    """
    timed = pl.col("time").is_not_null()
    sound = timed & (pl.col("state") == "ok")
    day = ("source", *record_type.key)
    measures = [field.name for field in record_type.fields if field.data_type == "number"]
    counted = sound & pl.struct(*day, "time", "state", *measures).is_first_distinct()
    measured = counted & pl.any_horizontal(pl.col(measures).is_not_null())
    daily = {name: pl.col(name).filter(counted).mean().over(day).round(9) for name in measures}
    daily |= {
        "readings": pl.col("time").filter(measured).n_unique().over(day).cast(pl.Int64),
        "time": pl.lit(None),
        "illegible": pl.lit(None),
    }
    return rows.with_columns(
        *(pl.when(sound).then(value).otherwise(name).alias(name) for name, value in daily.items()),
        keyed=pl.col("keyed") & (sound | ~timed),
    )
