"""What index removal and change in ratio share: the harvest, and the run size that follows from it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import polars as pl

from ..method import CannotEstimate, Estimate, Inputs, Quantity, Scope, Sources, left_out, notes, per_group
from ..uncertainty import Uncertain

STAGES = ("prespawning", "spent")
FEWEST_DAYS = 10  # with fewer, clumping cannot be told from the shape of the run
_QUANTITIES = ("p", "exploitation", "run_size")
EXPLOITATION = Quantity("exploitation", "Exploitation rate: the share of the run's females harvested", "proportion")
RUN_SIZE = Quantity("run_size", "Abundance of females in the run before the harvest; males are not counted", "fish")

Harvest = tuple[float, float]


@dataclass(frozen=True)
class Removal:
    """The share of the females that was harvested, and where the harvest is given the females in the run."""

    exploitation: Uncertain
    run_size: Uncertain | None


def with_run_size(u: Uncertain, harvest: float | None) -> Removal:
    """N divides by a difference, so its limits are those of u turned over: far from symmetric, and at times open."""
    if not (harvest and harvest > 0 and u.se and u.upper):
        return Removal(u, None)
    run = harvest / u.value
    upper = harvest / u.lower if u.lower else None
    note = None if upper else "no upper limit: the exploitation rate may be zero"
    return Removal(u, Uncertain(run, run * u.se / u.value, harvest / u.upper, upper, note))


def removal_rows(removal: Removal, n: int, basis: str | None) -> Iterator[Estimate]:
    """The `exploitation` and, if there is one, the `run_size`, each with `basis` as its note."""
    yield removal.exploitation.row("exploitation", n, basis)
    if removal.run_size:
        yield removal.run_size.row("run_size", n, "females only", basis)


def per_season(
    inputs: Inputs, estimate: Callable[[pl.DataFrame, Harvest | None], Iterator[Estimate]]
) -> Iterator[Estimate]:
    """Give `estimate` each season's pound-net days and harvest, and note on its rows what was left out or assumed."""
    landings = inputs.view("run_harvest")

    def season(days: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        harvest, source = _harvest(landings.filter(**group), group["species"])
        unsorted = left_out(int(days["unsorted"].sum()), "fish that are immature or of unknown sex or stage")
        given, failure = {}, None
        try:
            for row in estimate(days.filter(pl.col("nets") > 0).sort("date"), harvest):
                given[row.quantity] = row
        except CannotEstimate as reason:
            failure = str(reason)
        for quantity in _QUANTITIES:
            row = given.get(quantity, Estimate(quantity, note=failure))
            yield replace(row, note=notes(row.note, None if quantity == "p" else source, unsorted))

    return per_group(inputs.view("pound_net_stages"), ("species", "river", "year"), _QUANTITIES, season)


def _harvest(landed: pl.DataFrame, species: str) -> tuple[Harvest | None, str | None]:
    """The (females, males) landed and what that assumes; or None and the reason."""
    if landed.is_empty():
        return None, "no harvest: there are no landings for this year"
    year = landed.row(0, named=True)
    if year["unknown"]:
        return None, (
            f"the harvest is unknown: {year['unknown']} row(s) of landings are blank or in quarantine, "
            f"or are weights that need species.{species}.landed_weight_lb"
        )
    if not year["females"]:
        return None, "no harvest: the landings have no females"
    return (year["females"], year["males"]), notes(
        f"harvest of {year['females']:,.0f} females and {year['males']:,.0f} males",
        year["from_weight"] and f"{year['from_weight']:,.0f} of them reckoned from weight",
        year["unsexed"] and f"{year['unsexed']:,.0f} of them sexed by targets.female_share",
    )


def removal_sources(_: Inputs, scope: Scope) -> Sources:
    """The test of equality needs no harvest."""
    return [("pound_net_stages", scope), *([] if scope.get("quantity") == "p" else [("run_harvest", scope)])]
