"""Decide whether two sources hold the same rows, from the columns that they share.

A source is a frame with `row` and a column for each field that it states. Two crews may well record one fish alike, so
matches are weighed against the chance that they are a coincidence.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ..schemas.declaration import RecordType

_UNEDITED = 0.9  # the share of a file's rows that a later version is expected to leave as they were
_FILE_ODDS, _DAY_ODDS = math.log(50), math.log(1e6)  # a file has many days, and so many chances of a coincidence
_PART_KEY_ODDS = math.log(5)
_TOO_MANY_ALIKE = 5


@dataclass(frozen=True)
class Overlap:
    """Each pairs a `row` with the `other` source's: `alike` in all shared columns, or `edited` in its place."""

    alike: pl.DataFrame
    edited: pl.DataFrame


def folded(text: pl.Expr) -> pl.Expr:
    """Text without the differences that retyping or Excel makes: case, spacing, and the zeros before a number."""
    return text.str.to_lowercase().str.replace_all(r"\s+", " ").str.replace(r"^0+(\d+)$", "${1}")


def fingerprint(names: Sequence[str]) -> pl.Expr:
    """A number that is equal for rows that are alike in these columns."""
    return pl.struct(*names).hash() if names else pl.repeat(0, pl.len(), dtype=pl.UInt64)


def pair_rows(rows: pl.DataFrame, others: pl.DataFrame, names: Sequence[str]) -> pl.DataFrame:
    """Pair each `row` with an `other` that is alike in these columns, in order, and each at most once."""

    def numbered(frame: pl.DataFrame) -> pl.DataFrame:
        hashed = frame.select("row", cells=fingerprint(names))
        # Numbering costs by the group, so rows that are like no other are spared it.
        in_order = hashed["cells"].sort()
        repeated = hashed["cells"].is_in(in_order.filter(in_order == in_order.shift()).implode()).arg_true()
        nth = hashed[repeated].select(pl.int_range(pl.len()).over("cells")).to_series()
        return hashed.with_columns(nth=pl.zeros(len(hashed), pl.Int64, eager=True).scatter(repeated, nth))

    pairs = numbered(rows).join(numbered(others).rename({"row": "other"}), on=("cells", "nth"), maintain_order="left")
    return pairs.select("row", "other")


def unpaired(rows: pl.DataFrame, paired: pl.Series) -> pl.DataFrame:
    return rows.filter(~pl.col("row").is_in(paired.implode()))


def find_overlap(record_type: RecordType, rows: pl.DataFrame, others: pl.DataFrame) -> Overlap | None:
    """The rows that the two sources share, if there are too many for chance. Their ids are not compared."""
    shared = [name for name in rows.columns if name in others.columns and name not in ("row", *record_type.ids)]
    place = [name for name in shared if name in record_type.place]
    measures = [name for name in shared if name not in place]
    have_keys = all(record_type.has_key(frame.columns) for frame in (rows, others))
    # Two nets on one day share their length and the water's temperature. Only a catch says that they are one net.
    telling = [name for name in measures if name in record_type.measurements or not have_keys]
    rows, others = (frame.with_columns(_place=fingerprint(place)) for frame in (rows, others))
    if (pairs := pair_rows(rows, others, shared)).is_empty():
        return None
    places = _evidence_by_place(record_type, rows, others, pairs, telling)
    # Rows with one river and day, of which only one names its lift or gear, are likely to be one from the start.
    keys = ({name for name in record_type.key if name in frame.columns} for frame in (rows, others))
    suspect = have_keys and not record_type.ids and len(set(map(frozenset, keys))) > 1
    needed = _PART_KEY_ODDS if suspect else _FILE_ODDS
    if not _same_throughout(places, rows, others, pairs, shared, have_keys, needed):
        alike = pl.col("alike")
        identical = (alike >= _TOO_MANY_ALIKE) & (alike == pl.col("most")) & (not have_keys)
        places = places.filter(identical | (pl.col("odds") >= _DAY_ODDS) & (2 * alike >= pl.col("fewest")))
    if places.is_empty():
        return None
    rows, others = (frame.join(places, on="_place", how="semi", maintain_order="left") for frame in (rows, others))
    pairs = pairs.join(rows, on="row", how="semi", maintain_order="left")
    return Overlap(pairs, pair_rows(unpaired(rows, pairs["row"]), unpaired(others, pairs["other"]), place))


def _evidence_by_place(
    record_type: RecordType, rows: pl.DataFrame, others: pl.DataFrame, pairs: pl.DataFrame, telling: list[str]
) -> pl.DataFrame:
    """For each river and day, or other place, that both have: their rows there, and the log odds that they are one."""
    sizes = rows.group_by("_place").len("own").join(others.group_by("_place").len("other"), on="_place")
    sizes = sizes.select("_place", fewest=pl.min_horizontal("own", "other"), most=pl.max_horizontal("own", "other"))
    larger, paired = (rows, pairs["row"]) if len(rows) > len(others) else (others, pairs["other"])
    # How often its rows repeat each other is how often another source's would match them (Good 1953).
    repeats = larger.select(fingerprint(["_place", *telling]).is_duplicated().mean()).item()
    alike = larger.select("row", "_place", frequency=_frequency(record_type, telling))
    alike = alike.filter(pl.col("row").is_in(paired.implode())).join(sizes, on="_place")
    least = pl.when(pl.col("most") > 1).then(max(repeats, 1e-6)).otherwise(1e-6)
    by_chance = pl.max_horizontal(1 - (1 - pl.col("frequency")) ** pl.col("most"), least).clip(upper_bound=_UNEDITED)
    odds = alike.group_by("_place").agg(alike=pl.len(), odds=(_UNEDITED / by_chance).log().sum())
    places = sizes.join(odds, on="_place", how="left").fill_null(0)
    return places.with_columns(odds=pl.col("odds") + (pl.col("fewest") - pl.col("alike")) * math.log(1 - _UNEDITED))


def _frequency(record_type: RecordType, names: list[str]) -> pl.Expr:
    """How likely any one row is to have these values: as the file's other rows suggest, or else as is usual."""

    def in_file(columns: list[str]) -> pl.Expr:
        return (pl.len().over(columns) - 1) / pl.max_horizontal(pl.len() - 1, 1)

    product = pl.lit(1.0)
    for name in names:
        kinds = pl.lit(2.0)
        if record_type[name].numeric:  # a zero tells nothing, and a small count little
            size = pl.col(name).cast(pl.Float64, strict=False).abs()
            kinds = pl.when(size == 0).then(1).otherwise(pl.max_horizontal((size + 2).clip(0, 10), 2))
        kinds = (
            pl.when(pl.col(name).is_null() | (kinds == 1))
            .then(1)
            .otherwise(pl.max_horizontal(kinds, pl.n_unique(name)))
        )
        product *= pl.max_horizontal(1 / kinds, in_file([name]))
    return pl.max_horizontal(product, in_file(names)) if names else product


def _same_throughout(
    places: pl.DataFrame,
    rows: pl.DataFrame,
    others: pl.DataFrame,
    pairs: pl.DataFrame,
    shared: list[str],
    keys: bool,
    needed: float,
) -> bool:
    """Whether, wherever the two sources cover the same ground, they are versions of one file."""
    fewest, most, odds = places.select(pl.col("fewest", "most", "odds").sum()).row(0)
    alike, smaller = len(pairs), min(len(rows), len(others))
    if odds >= needed and 2 * alike >= fewest and (keys or alike > 1):
        return True
    if keys:
        return False
    # Rows with few columns, such as sex and age, each match by chance; but not the whole of two samples.
    kinds = rows.join(pairs, on="row", how="semi").select(fingerprint(shared).n_unique()).item()
    return (
        alike == len(rows) == len(others)
        or (alike >= _TOO_MANY_ALIKE and alike >= _UNEDITED * most)
        or (kinds >= max(_TOO_MANY_ALIKE, smaller / 2) and alike >= _UNEDITED * smaller)
    )
