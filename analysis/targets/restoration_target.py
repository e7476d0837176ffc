"""The size of a healthy run, worked back from the landings of years when it was fished."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from ...schemas.settings import Settings
from ...schemas.settings.targets import CHESAPEAKE_RIVERS
from ...schemas.units import KG_PER_LB
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, is_stated, left_out, notes, per_group
from ..references import VERSAR

_AMOUNTS = ("female_kg", "unsexed_kg", "female_count", "unsexed_count")


@dataclass(frozen=True)
class Harvest:
    """Mean annual landings. Males landed as such take no part.

    Args:
        female_kg: The weight of fish landed as females.
        unsexed_kg: The weight of fish landed with no sex stated.
        female_count: The number of females that were counted and not weighed.
        unsexed_count: The number of fish of no stated sex that were counted and not weighed.
    """

    female_kg: float = 0.0
    unsexed_kg: float = 0.0
    female_count: float = 0.0
    unsexed_count: float = 0.0


@dataclass(frozen=True)
class Assumptions:
    """The figures that turn landings into a run. In a project, each is the setting of the same name.

    Args:
        landed_weight_lb: The mean weight of a landed fish, in pounds.
        female_share: The share of unsexed landings that is female.
        exploitation: The share of the run's females that the fishery took.
        adults_per_female: The adults of both sexes in the run for each female.
        reported_share: The share of the landings that was reported.
    """

    landed_weight_lb: float
    female_share: float
    exploitation: float
    adults_per_female: float
    reported_share: float


def restoration_target(harvest: Harvest, assumed: Assumptions) -> float:
    """Estimate the run that a fishery's landings imply (Versar memorandum, Table 9).

    The target is females landed ÷ exploitation × adults per female ÷ share reported.

    Args:
        harvest: The mean annual landings in years when the stock was healthy.
        assumed: The figures that turn those landings into a run.

    Returns:
        The number of adults of both sexes.

    The Choptank's 67,834 lb, for which Table 10 prints 139,139:

    >>> assumed = Assumptions(
    ...     landed_weight_lb=4, female_share=0.85, exploitation=0.37, adults_per_female=2.5, reported_share=0.7
    ... )
    >>> round(restoration_target(Harvest(unsexed_kg=67_834 * 0.45359237), assumed))
    139138
    """
    if not all(np.all(value > 0) for value in asdict(assumed).values()):
        raise CannotEstimate("every assumption must be above 0")
    weighed = (harvest.female_kg + harvest.unsexed_kg * assumed.female_share) / KG_PER_LB / assumed.landed_weight_lb
    females = weighed + harvest.female_count + harvest.unsexed_count * assumed.female_share
    return females / assumed.exploitation * assumed.adults_per_female / assumed.reported_share


def simulate_target(
    harvest: Harvest,
    assumed: Assumptions,
    ranges: Mapping[str, tuple[float, float]],
    draws: int,
    random: np.random.Generator,
) -> Estimate:
    """Put a Monte Carlo range on `restoration_target` (Versar memorandum, Table 9) by varying its assumptions.

    The memorandum varies exploitation alone. Here each assumption is drawn by itself from a triangular distribution
    that spans its range and peaks at its assumed value.

    Args:
        harvest: The mean annual landings in years when the stock was healthy.
        assumed: The likeliest value of each assumption.
        ranges: The least and greatest value of each assumption that varies, by its name in `Assumptions`.
        draws: The number of targets to simulate.
        random: The source of random numbers. Seed it to repeat a result.

    Returns:
        The median target. Its `se` is the standard deviation of the draws, and its limits hold their middle 95%.

    The median exploitation here is 0.4, so the median target is 200 ÷ 0.4 × 2:

    >>> harvest, assumed = Harvest(female_count=200), Assumptions(4, 0.85, 0.4, 2, 1)
    >>> target = simulate_target(harvest, assumed, {"exploitation": (0.2, 0.6)}, 100_000, np.random.default_rng(1))
    >>> round(target.value, -1)
    1000.0
    """
    drawn: dict[str, Any] = {}
    for name, (least, most) in ranges.items():
        likeliest = getattr(assumed, name)
        if not least <= likeliest <= most:
            raise CannotEstimate(f"{name} is {likeliest:g}, outside its range of {least:g} to {most:g}")
        if least < most:
            drawn[name] = random.triangular(least, likeliest, most, draws)
    targets = np.broadcast_to(restoration_target(harvest, replace(assumed, **drawn)), draws)
    lower, median, upper = np.percentile(targets, [2.5, 50, 97.5]).tolist()
    return Estimate("abundance", median, float(targets.std()), lower, upper)


def _mean_harvest(landings: pl.DataFrame, first: int, last: int) -> tuple[Harvest, int, str | None]:
    """The mean over those reference years that have whole landings, their number, and remarks."""
    spans = landings.filter("in_reference").with_columns(pl.col(_AMOUNTS).fill_null(0))
    whole = spans.filter(incomplete_rows=0).with_columns(span=pl.col("last_year") - pl.col("year"))
    covered = whole.with_columns(year=pl.int_ranges("year", pl.col("last_year") + 1)).explode("year")
    years = covered.sort("year", "span", "last_year").unique("year", keep="first", maintain_order=True)
    incomplete = left_out(spans.height - whole.height, "years with a row that is blank or in quarantine")
    if years.is_empty():
        raise CannotEstimate(notes(f"no landings lie wholly within the reference years {first} to {last}", incomplete))
    harvest = Harvest(**years.select(_AMOUNTS).mean().row(0, named=True))
    if harvest == Harvest():
        raise CannotEstimate(f"no females or unsexed fish were landed in {first} to {last}")
    remarks = notes(
        f"landings of {years.height} of the {last - first + 1} years {first} to {last}",
        "from a published mean" if (years["span"] > 0).any() else None,
        "annual landings used in place of a mean where both cover a year" if covered.height > years.height else None,
        incomplete,
    )
    return harvest, years.height, remarks


def _assumptions(settings: Settings, species: str) -> tuple[Assumptions, dict[str, tuple[float, float]]]:
    weight = settings.get("species.*.landed_weight_lb", species)
    if weight is None:
        raise CannotEstimate(f"set landed_weight_lb under [species.{species}], and check the settings under [targets]")
    names = ("female_share", "exploitation", "adults_per_female", "reported_share")
    ranges = {name: settings.get(f"targets.{name}_range") for name in names}
    ranges["landed_weight_lb"] = settings.get("species.*.landed_weight_lb_range", species) or (weight, weight)
    return Assumptions(weight, **{name: settings.get(f"targets.{name}") for name in names}), ranges


def river_setting(settings: Settings, name: str, species: str, river: str) -> Any:
    """A river's setting, or None for any species but the project's own."""
    return settings.get(f"rivers.*.{name}", river) if species == settings.get("project.species") else None


def _borrowed(settings: Settings, river: str) -> str | None:
    """Name the defaults that a river outside the memorandum's study takes from it."""
    if river in CHESAPEAKE_RIVERS:
        return None
    keys = ("rivers.*.target_years", "targets.exploitation")
    unset = [key.replace("*", river) for key in keys if not is_stated(settings, key, river)]
    return f"assumes Chesapeake Bay's figures for this river: set {' and '.join(unset)}" if unset else None


def _targets(inputs: Inputs, landings: pl.DataFrame, species: str, river: str) -> Iterator[Estimate]:
    settings = inputs.settings
    assumed, ranges = _assumptions(settings, species)
    harvest, n, remarks = _mean_harvest(landings, *settings.get("rivers.*.target_years", river))
    remarks = notes(remarks, _borrowed(settings, river))
    least, most = ranges["exploitation"]
    reported = river_setting(settings, "reported_exploitation", species, river)
    for stratum, rate in {
        "mean": assumed.exploitation,
        "minimum": least,
        "maximum": most,
        "reported": reported,
    }.items():
        if rate:
            target = restoration_target(harvest, replace(assumed, exploitation=rate))
            yield Estimate("abundance", target, n=n, note=notes(f"exploitation {rate:g}", remarks), stratum=stratum)
    draws = settings.get("targets.draws")
    try:
        simulated = simulate_target(harvest, assumed, ranges, draws, inputs.random("target", species, river))
    except CannotEstimate as reason:
        yield Estimate("abundance", note=str(reason), stratum="monte_carlo")
    else:
        yield replace(simulated, n=n, note=notes(f"median of {draws:,} draws", remarks), stratum="monte_carlo")


def _run(inputs: Inputs) -> Iterator[Estimate]:
    def estimate(landings: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        upstream = river_setting(inputs.settings, "upstream_target", **group)
        for target in _targets(inputs, landings, **group):
            yield target
            if upstream and target.value is not None:
                raised = {key: fish + upstream for key in ("value", "lower", "upper") if (fish := getattr(target, key))}
                note = notes(f"with {upstream:,} for the river above the dam", target.note)
                yield replace(target, quantity="abundance_with_upstream", note=note, **raised)

    return per_group(inputs.view("reference_landings"), ("species", "river"), ["abundance"], estimate)


METHOD = Method(
    name="restoration_target",
    summary="The run that the landings of the reference years imply, with a Monte Carlo range",
    needs="landings in the reference years",
    views=("reference_landings",),
    run=_run,
    record_types=("landings",),
    pools=("year",),
    needs_rows=("reference_landings where in_reference",),
    description="The mean landings of females in the reference years are divided by an assumed exploitation rate, "
    "and raised for males and for unreported catch. The result is the run that supported that fishery. "
    "A Monte Carlo range shows how much it depends on those assumptions.",
    references=(VERSAR,),
    stratum="The exploitation rate assumed: mean, minimum (so the largest target), maximum, or reported (the "
    "river's own); or monte_carlo, the median with every assumption varied",
    quantities=(
        Quantity(
            "abundance",
            "Restoration target: the run of adults of both sexes that the reference years' landings imply",
            "fish",
        ),
        Quantity(
            "abundance_with_upstream", "The restoration target plus the target set for the river above the dam", "fish"
        ),
    ),
)
