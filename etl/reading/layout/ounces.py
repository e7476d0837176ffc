"""A weight written in two columns, as pounds and then ounces."""

import polars as pl

from ....schemas.aliases import normalise, units_like
from ..cells.markers import MISSING
from ..formats.grid import is_blank
from .header import Heading


def is_bare(heading: Heading, unit: str) -> bool:
    """Whether a header is just this unit, as "oz" and "(Ounces)" are."""
    return units_like(unit).get(normalise(heading.label)) == unit


def are_parts(cells: pl.DataFrame, pounds: Heading, ounces: Heading) -> bool:
    """Whether the ounces are what is left over from the pounds, and not the same weight again."""
    lb, oz = (pl.col(heading.key).str.strip_chars().cast(pl.Float64, strict=False) for heading in (pounds, ounces))
    is_whole = lb == lb.floor()
    parts, repeats = cells.select(
        parts=(is_whole & (oz < 16) & (lb + oz > 0)).sum(), repeats=(~is_whole | (oz >= 16)).sum()
    ).row(0)
    return parts > repeats


def pounds_and_ounces(pounds: pl.Expr, ounces: pl.Expr) -> pl.Expr:
    """One cell's text, such as "4 lb 2 oz", to be read as if it had been written so."""

    def has_none(text: pl.Expr) -> pl.Expr:
        return is_blank(text) | text.str.strip_chars().str.contains(f"(?i)^(?:{MISSING.pattern})$")

    oz = ounces.str.strip_chars().str.replace(r"(?i)\s*(ozs?|ounces?)\.?$", "") + " oz"
    lb = pounds.str.strip_chars().str.replace(r"(?i)\s*(lbs?|pounds?)\.?$", "") + " lb "
    return pl.when(has_none(ounces)).then(pounds).when(has_none(pounds)).then(oz).otherwise(lb + oz)
