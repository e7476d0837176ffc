"""Where in the river the young fish were: the areal index of each river block (Aiken 2000, chapter 1)."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import Estimate, Inputs, Method, Quantity, per_group
from ..references import AIKEN_2000
from .jai import season_weights
from .samples import SURVEY_YEAR


def block_index(mean_catch: ArrayLike, day: ArrayLike) -> float:
    """Estimate the areal juvenile index of one river block (Aiken 2000, chapter 1).

    The area has the trapezoids and tails of `areal_index`, but lies under arithmetic means.

    Args:
        mean_catch: The block's mean catch per tow on each cruise that sampled it.
        day: The day of the year of each of those cruises, in any order.

    Returns:
        The area in fish-days per tow.

    >>> block_index([2, 4], [150, 160])  # a trapezoid of 30, and tails of 10 and 20
    60.0
    """
    day = np.asarray(day, dtype=float)
    order = np.argsort(day, kind="stable")
    return float(season_weights(day[order]) @ np.asarray(mean_catch, dtype=float)[order])


def _block(cruises: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    sampled = cruises.drop_nulls("catch")
    number = cruises["block"][0]
    yield Estimate(
        "areal",
        block_index(sampled["catch"], sampled["day"]),
        n=int(sampled["tows"].sum()),
        note=None if number is None else f"block {number}",
    )


def _year(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    in_blocks = rows.drop_nulls("to_mile").sort("to_mile", descending=True, maintain_order=True)
    in_blocks = in_blocks.with_columns(stratum=pl.format("miles_{}_{}", "from_mile", "to_mile"))
    yield from per_group(in_blocks, ["stratum"], ["areal"], _block)
    sampled = in_blocks.drop_nulls("catch")
    occupied = Estimate("blocks_occupied", n=sampled["stratum"].n_unique())
    if not sampled.is_empty():
        occupied = replace(occupied, value=sampled.filter(pl.col("catch") > 0)["stratum"].n_unique())
    yield occupied


def _run(inputs: Inputs) -> Iterator[Estimate]:
    return per_group(inputs.view("block_catch"), SURVEY_YEAR, ["blocks_occupied"], _year)


METHOD = Method(
    name="jai_blocks",
    summary="Areal juvenile index of each river block, and the blocks occupied",
    needs="pushnet with river_mile",
    views=("block_catch",),
    run=_run,
    record_types=("pushnet",),
    description="The river is divided into blocks by river mile. A block's index is the area under its mean catch "
    "per tow over the season's cruises, which shows where the young fish were.",
    references=(AIKEN_2000,),
    series="The gear: pushnet",
    quantities=(
        Quantity(
            "areal",
            "Juvenile abundance in one block of river: the area under its cruises' mean catches",
            "fish-days per tow",
            stratum="The block, by its river miles, such as miles_40_44",
        ),
        Quantity("blocks_occupied", "Blocks in which any juvenile was caught; n is the number sampled", "blocks"),
    ),
)
