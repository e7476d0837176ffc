"""Select the tows and hauls for a river's estimate: its own or its tributaries', less those left out."""

from typing import Any

import polars as pl

from ...schemas.settings import DECLARED, Settings
from ..method import CannotEstimate, Inputs

SURVEY = ("species", "river", "series")
SURVEY_YEAR = (*SURVEY, "year")
_NURSERIES = "rivers.*.nursery_rivers"


def systems(settings: Settings) -> dict[str, list[str]]:
    """Each river that is indexed from its tributaries, with those tributaries."""
    rivers = sorted({*DECLARED[_NURSERIES].presets, *settings.named("rivers")})
    return {river: list(dict.fromkeys(parts)) for river in rivers if (parts := settings.get(_NURSERIES, river))}


def source_rivers(settings: Settings, river: str) -> list[str]:
    """The river and the tributaries whose samples its index may use."""
    return list(dict.fromkeys([river, *settings.get(_NURSERIES, river)]))


def with_systems(samples: pl.DataFrame, settings: Settings) -> pl.DataFrame:
    """Add a copy of the tributaries' samples under their system's name. `part` is the river that was sampled.

    A system exists only for a survey that has been to all its tributaries at some time. In a year that covers them
    all, samples from the system's own main stem are left out, as in Aiken 2000; in any other year they stand alone.
    """
    sampled = samples.with_columns(part=pl.col("river"))
    result = sampled
    year = ["species", "series", "year"]
    for system, parts in systems(settings).items():
        tributaries = sampled.filter(pl.col("part").is_in(parts))
        tributaries = tributaries.filter(pl.col("part").n_unique().over("species", "series") == len(parts))
        whole = tributaries.filter(pl.col("part").n_unique().over(year) == len(parts))
        stem = result.filter(pl.col("river") == system)
        pieces = [
            result.filter(pl.col("river") != system),
            stem.join(whole, on=year, how="anti", maintain_order="left"),
            whole.with_columns(river=pl.lit(system)),
            tributaries.join(whole, on=year, how="anti", maintain_order="left")
            .join(stem, on=year, how="anti", maintain_order="left")
            .with_columns(river=pl.lit(system)),
        ]
        if system not in parts:
            beside = stem.join(whole, on=year, how="semi", maintain_order="left")
            pieces.append(beside.with_columns(left_out=pl.lit(f"in the {system} itself, not in its nursery_rivers")))
        result = pl.concat(pieces)
    return result


def pooled_samples(inputs: Inputs, view: str, samples: pl.DataFrame) -> pl.DataFrame:
    """`with_systems` of a view's rows. Those that have a `left_out` only now go into the method's account."""
    sample = ["species", "series", "sample_id"]
    pooled = with_systems(samples, inputs.settings)
    already = inputs.view(view).drop_nulls("left_out")
    dropped = pooled.drop_nulls("left_out").join(already, on=sample, how="anti")
    for (reason,), rows in dropped.group_by("left_out"):
        inputs.leave_out(view, rows.select(sample), reason)
    return pooled


def usable_samples(rows: pl.DataFrame, group: dict[str, Any], settings: Settings) -> pl.DataFrame:
    """The samples of one survey and year that count."""
    noun = "hauls" if group["series"] == "seine" else "tows"
    kept = rows.filter(pl.col("left_out").is_null()) if rows["left_out"].count() else rows
    if kept.is_empty():
        raise CannotEstimate(f"no {noun} can be used")
    if set(rows["part"]) != {group["river"]}:
        parts = settings.get(_NURSERIES, group["river"])
        if missing := [part for part in parts if part not in set(kept["part"])]:
            raise CannotEstimate(f"there are no {noun} from the {' or '.join(missing)} this year")
    return kept


def all_zero_note(samples: pl.DataFrame) -> str | None:
    """Warn when no row names the species: none were caught, or the year's catch has not been loaded."""
    return "no row names this species, so every catch is taken as zero" if samples["filled"].all() else None
