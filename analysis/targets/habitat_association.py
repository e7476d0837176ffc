"""Whether rivers with more spawning habitat have larger targets: a check on the targets, not a way to set one."""

from collections.abc import Iterator
from typing import Any

import polars as pl
from numpy.typing import ArrayLike

from ..method import Estimate, Inputs, Method, Quantity, per_group
from ..references import VERSAR
from ..regression import fit_line


def habitat_association(habitat: ArrayLike, targets: ArrayLike) -> dict[str, Estimate]:
    """Regress rivers' restoration targets on their spawning habitat (Versar memorandum, Figures 9 and 10).

    There is no p-value, because the memorandum holds the targets too uncertain for a test.

    Args:
        habitat: The area or the volume of spawning habitat in each river.
        targets: The restoration target of each river, in fish.

    Returns:
        Estimates by name: `slope` (fish per unit of habitat) and `r2`.

    >>> results = habitat_association([10, 20, 30], [200_000, 600_000, 400_000])
    >>> results["slope"].value, results["r2"].value
    (10000.0, 0.25)
    """
    line = fit_line(habitat, targets)
    note = "descriptive: the targets are too uncertain for a test"
    return {
        "slope": Estimate("slope", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, note),
        "r2": Estimate("r2", line.r2, n=line.n, note=note),
    }


def _estimate(rivers: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
    yield from habitat_association(rivers["habitat"], rivers["target"]).values()


def _run(inputs: Inputs) -> Iterator[Estimate]:
    rivers = inputs.view("target_habitat").rename({"area_km2": "area", "volume_million_m3": "volume"})
    measures = rivers.unpivot(
        ["area", "volume"], index=["species", "target"], variable_name="stratum", value_name="habitat"
    )
    return per_group(measures, ("species", "stratum"), ["slope", "r2"], _estimate)


METHOD = Method(
    name="habitat_association",
    summary="Restoration targets against spawning area and volume",
    needs="habitat and landings for three rivers",
    views=("target_habitat",),
    record_types=("habitat",),
    run=_run,
    after=("restoration_target",),
    pools=("river",),
    needs_rows=(
        "reference_landings join habitat using (river) where in_reference "
        "group by species having count(distinct river) >= 3",
    ),
    description="The rivers' restoration targets are regressed on the area and on the volume of their spawning "
    "habitat. This is a check that the targets are plausible, not a way to set one, and no test is "
    "made.",
    references=(VERSAR,),
    stratum="The measure of habitat: area (km²) or volume (million m³)",
    quantities=(
        Quantity(
            "slope",
            "Rise in the restoration target for each unit of spawning habitat, across rivers",
            "fish per km² or per million m³",
        ),
        Quantity("r2", "R²: the share of the variance in rivers' targets that habitat explains", "proportion"),
    ),
)
