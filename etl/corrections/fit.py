"""Whether a decision still fits the row that it has followed into another version of its file."""

import polars as pl

from .follow import FOLLOWED, Version, follow_rows
from .row_names import cells_as_written
from .targets import SETTING, TARGETS


def fit_targets(seen: Version, now: Version, targets: pl.DataFrame, corrected: pl.DataFrame) -> pl.DataFrame:
    """Each target with its `row` in `now`, whether it `fits` there, and if not, whether that row is `in_doubt`.

    `targets` have their `seen_row`. `corrected` has the `comparable_cells` of those rows once corrected.
    """
    rows = targets["seen_row"].drop_nulls().unique()
    followed = follow_rows(seen, now, rows, corrected) if len(rows) else pl.DataFrame(schema=FOLLOWED)
    targets = targets.join(followed, on="seen_row", how="left", maintain_order="left")
    # It does not matter which of several alike is which, if the same was decided of them all.
    unanimous = pl.col("seen_row").n_unique().over("group", "action", "field", "new", "rule") == pl.col("twins")
    # A key cannot vouch for a change to itself, nor for a judgement of values that have since changed.
    by_key = SETTING & ~pl.col("field").is_in(list(seen.record_type.key))
    found = pl.col("found")
    is_row = (found == "same") | (found == "twin") & unanimous | (found == "edited") & by_key
    targets, unchanged = _with_unchanged(seen, now, targets), pl.col("unchanged")
    fits = (is_row & unchanged).fill_null(False)
    taken = (fits & (pl.col("twins") > 1)).any().over("group", "action", "field") & unanimous
    in_doubt = pl.col("row").is_not_null() & ~fits & unchanged & ~taken
    return targets.select(*TARGETS, "seen_row", "row", fits=fits, in_doubt=in_doubt.fill_null(False))


def _with_unchanged(seen: Version, now: Version, targets: pl.DataFrame) -> pl.DataFrame:
    """Add `unchanged`: whether the cell to be set still holds what was written, and still means what it did."""
    record_type, rows = now.record_type, targets.filter(SETTING)["row"].drop_nulls().unique()
    cells = cells_as_written(record_type, now.parsed, rows)
    targets = targets.with_columns(unchanged=~SETTING)
    for name in targets.filter(SETTING)["field"].unique():
        column = pl.DataFrame({"row": rows, "cell": cells[name], "no_value": now.parsed.rows[name][rows].is_null()})
        same = pl.col("cell").str.to_lowercase().eq_missing(pl.col("written").str.to_lowercase())
        # A cell that is no value reads the same in any unit or order, but the figure typed for it does not.
        old, new = (version.parsed.origins.get(name) for version in (seen, now))
        if old and new and old.unit != new.unit:
            same &= ~pl.col("no_value") | (pl.col("unit") != old.unit)
        orders = {version.parsed.date_order[:3] for version in (seen, now)}
        if record_type[name].data_type == "date" and orders == {"mdy", "dmy"}:
            same &= ~pl.col("no_value") | pl.col("new").str.contains(r"^\d{4}-")
        targets = targets.join(column, on="row", how="left", maintain_order="left")
        targets = targets.with_columns(pl.col("unchanged") | (pl.col("field") == name) & same).drop("cell", "no_value")
    return targets
