"""How far a stock has come towards its target, and the exploitation that its class would allow."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, Scope, Sources, notes, per_group, within
from ..references import ASMFC_1985, VERSAR
from .pound_net_index import petersen_sources
from .restoration_target import river_setting

_CLASSES = ("severely depleted", "depleted", "restored")


def management_tier(progress: float, limits: Sequence[float], exploitation: Sequence[float]) -> Estimate:
    """Class a stock by its progress towards its target, and give the exploitation allowed (Versar memorandum).

    The classes are those of the 1985 interstate plan, as the memorandum gives them. A severely depleted stock is not
    fished.

    Args:
        progress: Abundance divided by the restoration target.
        limits: The progress from which a stock counts as depleted, and that from which it counts as restored.
        exploitation: The exploitation rates allowed on a depleted and on a restored stock.

    Returns:
        The exploitation rate allowed. The note names the class.

    >>> tier = management_tier(0.6, limits=(0.5, 1.0), exploitation=(0.25, 0.4))
    >>> tier.value, tier.note
    (0.25, 'depleted')
    """
    if not progress >= 0:
        raise CannotEstimate("progress is missing or negative")
    tier = bisect_right(limits, progress)
    return Estimate("allowed_exploitation", (0.0, *exploitation)[tier], note=_CLASSES[tier])


def _progress(quantity: str, stock: dict[str, Any], upstream_fish: int, target: float, note: str | None) -> Estimate:
    value, lower, upper = (max(0.0, stock[name] - upstream_fish) / target for name in ("abundance", "lower", "upper"))
    against = f"{stock['abundance'] - upstream_fish:,.0f} fish against the {stock['basis']} target of {target:,.0f}"
    return Estimate(quantity, value, lower=lower, upper=upper, note=notes(against, note))


def _bound_upstream(stock: dict[str, Any]) -> tuple[int, str | None]:
    """The fish in the tagging estimate that belong to the river above the dam."""
    if stock["tagging_river"] == stock["river"]:
        return 0, None
    lifted, counted_as = stock["lifted"], "lifted"
    if lifted is None:
        lifted, counted_as = stock["examined"], "examined, as no lift count is loaded"
    if lifted > stock["abundance"]:
        raise CannotEstimate(f"more fish were lifted ({lifted:,}) than tagging estimates ({stock['abundance']:,.0f})")
    return (
        lifted,
        f"the {stock['tagging_river'].replace('_', ' ').title()} tagging estimate less {lifted:,} fish {counted_as}",
    )


def _run(inputs: Inputs) -> Iterator[Estimate]:
    limits, rates = (inputs.settings.get(f"targets.tier_{name}") for name in ("limits", "exploitation"))

    def estimate(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        stock = rows.row(0, named=True)
        if stock["target"] is None:
            raise CannotEstimate(f"the {stock['basis']} target could not be estimated")
        if stock["abundance"] is None:
            raise CannotEstimate("the river has no tagging estimate of abundance")
        lifted, note = _bound_upstream(stock)
        measures = [_progress("progress", stock, lifted, stock["target"], note)]
        if upstream := river_setting(inputs.settings, "upstream_target", stock["species"], stock["river"]):
            measures.append(_progress("progress_with_upstream", stock, 0, stock["target"] + upstream, None))
        yield from measures

        # A fishery below the dam takes both stocks, so the one that is further behind decides.
        tier, low, high = (
            management_tier(min(getattr(measure, name) for measure in measures), limits, rates)
            for name in ("value", "lower", "upper")
        )
        note = notes(
            tier.note,
            "by the lower of progress and progress_with_upstream" if upstream else None,
            f"the 95% limits reach from {low.note} to {high.note}" if low.note != high.note else None,
            f"class limits {limits[0]:g} and {limits[1]:g} are this project's settings",
        )
        yield Estimate(tier.quantity, tier.value, lower=low.value, upper=high.value, note=note)

    quantities = ["progress", "allowed_exploitation"]
    return per_group(inputs.view("target_progress"), ("species", "river", "year"), quantities, estimate)


def _sources(inputs: Inputs, scope: Scope) -> Sources:
    stocks = within(inputs.view("target_progress"), scope, "species", "river", "year")
    yield "restoration_target", scope
    yield from petersen_sources(stocks)
    for _, study in petersen_sources(stocks.filter(pl.col("tagging_river") != pl.col("river"))):
        yield "lift_cpue", study


METHOD = Method(
    name="management_tier",
    summary="Latest abundance over the restoration target, and the exploitation that this would allow",
    needs="a restoration target and a Petersen estimate",
    views=("target_progress",),
    record_types=(),
    run=_run,
    after=("restoration_target", "petersen", "lift_cpue"),
    sources=_sources,
    needs_rows=("reference_landings where in_reference", "mark_recapture"),
    description="The latest tagging estimate of abundance is divided by the river's restoration target. That "
    "progress classes the stock as severely depleted, depleted or restored, and each class allows a "
    "rate of exploitation. The limits between the classes are the project's settings.",
    references=(VERSAR, ASMFC_1985),
    quantities=(
        Quantity(
            "progress",
            "Latest abundance over the restoration target, less any fish lifted to the river above; 1 meets the target",
            "proportion",
        ),
        Quantity(
            "progress_with_upstream",
            "Latest abundance, lifted fish included, over the target plus that of the river above the dam",
            "proportion",
        ),
        Quantity(
            "allowed_exploitation",
            "Share of the run that the stock's class would allow to be harvested; the note names the class",
            "proportion",
        ),
    ),
)
