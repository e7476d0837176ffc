"""What the three estimators of total mortality say of their Z: what it assumes, and how it stands against Z40%."""

from collections.abc import Iterator
from typing import Any

from ..schemas.settings import Settings
from .method import Estimate, Inputs, Quantity, notes, within

_SAMPLING_ONLY = (
    "the limits are often too narrow, as they allow for sampling only: uneven year classes and late maturity "
    "also move Z, and spawner_mortality is free of both"
)

Z_OVER_Z40 = Quantity(
    "z_over_z40",
    "Total mortality Z over the reference point Z40% in the settings. Above 1 is too high, but a Z from one year's "
    "ages is no verdict",
)


def age_curve_cautions(inputs: Inputs, group: dict[str, Any]) -> str | None:
    """What may mislead in a Z from one year's ages. It reads the view `mixed_gears`."""
    mixed = within(inputs.view("mixed_gears"), group, "species", "river", "year")["gears"]
    gears = (f"the fish are from several gears ({names}), which select for age: see age_gears" for names in mixed)
    return notes(*gears, _SAMPLING_ONLY)


def over_z40(z: Estimate, settings: Settings, group: dict[str, Any], *, verdict: bool) -> Iterator[Estimate]:
    """Z over the reference point of the group's species, river and sex (its stratum), if the settings give one.

    Only a Z whose limits can be trusted to cover the truth may give a `verdict`.
    """
    sex = group.get("stratum")
    reference = settings.for_stock(
        f"z40_{sex}" if sex in ("female", "male") else "z40", group["species"], group["river"]
    )
    if reference is None or z.value is None:
        return
    value, se, lower, upper = (None if x is None else x / reference for x in (z.value, z.se, z.lower, z.upper))
    if verdict and lower is not None and upper is not None:
        side = "above" if lower > 1 else "below" if upper < 1 else "not distinct from"
        note = f"Z is {side} the reference of {reference:g}"
    else:
        why = "it has no limits" if verdict else "uneven year classes and late maturity move it beyond its limits"
        note = f"this Z is {value:.0%} of the reference of {reference:g}, but is no verdict, as {why}"
    yield Estimate("z_over_z40", value, se, lower, upper, z.n, note, year=z.year)
