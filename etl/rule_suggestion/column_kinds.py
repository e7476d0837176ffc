"""What a column's cells show that its header does not: a running total, or the kind of each row's length."""

import polars as pl

from ...schemas.aliases import normalise
from ..reading.layout.header import Heading
from .sample import Sample

_LENGTHS = {
    spelling: f"{kind}_length_mm"
    for kind in ("fork", "total", "standard")
    for spelling in (kind, f"{kind}length", f"{kind[0]}l")
}
_TOO_MANY_FOR_CHANCE = 6


def daily_column(sample: Sample, total: Heading, others: list[Heading]) -> Heading | None:
    """The column of which `total` is the running total. It may start again each season."""
    sums = _numbers(total)
    for heading in others:
        steps = sample.cells.select(daily=_numbers(heading).fill_null(0), total=sums).drop_nulls()
        rises = steps.select("daily", step=pl.col("total").diff()).filter(pl.col("step") > 0)
        if heading != total and len(rises) and (rises["daily"] == rises["step"]).sum() >= 0.8 * len(rises):
            return heading
    return None


def only_rises(sample: Sample, heading: Heading) -> bool:
    """Whether a column may be a running total, with no column to say of what."""
    numbers = sample.numbers(heading)
    return numbers.n_unique() >= _TOO_MANY_FOR_CHANCE and numbers.is_sorted()


def length_kinds(sample: Sample) -> tuple[Heading | None, dict[str, str]]:
    """The column that says FL or TL, if there is one; and the field that each of its texts means."""
    for heading in sample.spare:
        kinds = {text: _LENGTHS[normalise(text)] for text in sample.values(heading) if normalise(text) in _LENGTHS}
        if sample.filled(heading).is_in(list(kinds)).sum() * 2 > len(sample.filled(heading)):
            return heading, kinds
    return None, {}


def _numbers(heading: Heading) -> pl.Expr:
    return pl.col(heading.key).str.replace_all(",", "").cast(pl.Float64, strict=False)
