"""Saying what was withheld. It gives rivers and years but no counts, as a count of a fisher's days is their effort."""

from collections.abc import Iterable, Sequence
from itertools import groupby

import polars as pl

from ...warehouse.exports.names import Names
from ..registry import METHODS
from .estimates import WithheldEstimates
from .pooling import Pool


def statement(
    minimum: int, pools: Sequence[Pool], estimates: WithheldEstimates, names: Names, *, pooled: bool
) -> list[str]:
    if not pools:
        return []
    sentences = [
        f"Commercial catch and effort, and estimates made from them, are withheld wherever fewer than {minimum} "
        "named fishers stand behind a figure. What is withheld is not a zero."
    ]
    for pool in pools:
        sentences += _of_records(pool, names, pooled=pooled)
    by_place: dict[str, list[str]] = {}
    for (method,), rows in estimates.rows.sort("method").group_by("method", maintain_order=True):
        by_place.setdefault(_places(rows, names), []).append(str(method))
    sentences += [
        f"Some or all estimates of {', '.join(methods)} are withheld for {place}."
        for place, methods in by_place.items()
    ]
    sentences += _reasons(estimates)
    if estimates.from_releases:
        sentences.append("A release's estimates from commercial records are withheld unless they still stand.")
    return sentences


def _reasons(estimates: WithheldEstimates) -> list[str]:
    """Why an estimate may be withheld for a year that has no commercial records."""
    methods = [METHODS[name] for name in sorted(set(estimates.rows["method"])) if name in METHODS]
    sentences = []
    if pooling := [method.name for method in methods if "year" in method.pools]:
        sentences.append(
            f"Estimates of {', '.join(pooling)} draw on several years together, so one season with too few "
            "fishers withholds them even for years with no commercial records."
        )
    if derived := [method.name for method in methods if method.after]:
        sentences.append(
            f"Estimates of {', '.join(derived)} may be made from others, and are withheld if any of those is."
        )
    if estimates.out_of_date:
        sentences.append("Estimates that are out of date are withheld if their method reads commercial records.")
    return sentences


def _of_records(pool: Pool, names: Names, *, pooled: bool) -> list[str]:
    name = pool.record_type.name.replace("_", " ")
    if not pool.names_fishers:
        return [f"The {name} records are withheld, as they do not say how many fishers stand behind them."]
    if not pooled:
        return [f"Single days of the {name} records are not shown."]
    sentences = []
    if pool.rows.height:
        sentences.append(
            f"Each {name} row is the sum of all fishers' catch of a species on a river and day, so the product of "
            "its columns of effort is their whole effort."
        )
    if pool.withheld.height:
        sentences.append(f"Some or all days of the {name} records are withheld for {_places(pool.withheld, names)}.")
    return sentences


def _places(rows: pl.DataFrame, names: Names) -> str:
    """A river that the project does not list may be a name in the wrong column, so it is not repeated."""
    river = pl.col("river")
    label = pl.when(river.is_in(names.known)).then(river.str.replace_all("_", " ").str.to_titlecase())
    label = label.when(river.is_null()).then(pl.lit("rivers together")).otherwise(pl.lit("unlisted rivers"))
    by_river = rows.group_by(label).agg(pl.col("year").drop_nulls().unique().sort()).sort("river")
    return "; ".join(f"{name} {_spans(years)}".strip() for name, years in by_river.iter_rows())


def _spans(years: Iterable[int]) -> str:
    runs = [[year for _, year in run] for _, run in groupby(enumerate(years), lambda pair: pair[1] - pair[0])]
    return ", ".join(f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
