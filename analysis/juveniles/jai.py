"""The juvenile abundance index in four forms (Aiken 2000, chapter 1)."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..means import arithmetic_mean, geometric_mean
from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, left_out, notes, per_group
from ..references import AIKEN_2000
from ..uncertainty import Z
from .samples import SURVEY_YEAR, all_zero_note, pooled_samples, source_rivers, usable_samples

FORMS = ("arithmetic", "geometric", "max_geometric", "areal")
_FEW_CATCHES = 0.2  # of the samples


def arithmetic_index(catch: ArrayLike) -> Estimate:
    """Estimate the juvenile index as the mean catch per tow or haul (Aiken 2000, chapter 1).

    Args:
        catch: The standardised catch of each tow or haul in the season, zeros included.

    Returns:
        The mean, with its standard error and limits from Student's t. One tow gives the mean alone.

    >>> index = arithmetic_index([2, 6])
    >>> index.value, round(index.se, 6)
    (4.0, 2.0)
    """
    catch = _catches(catch)
    return arithmetic_mean(catch).row("arithmetic", len(catch))


def geometric_index(catch: ArrayLike) -> Estimate:
    """Estimate the juvenile index as the geometric mean catch, exp(mean ln(C + 1)) - 1 (Aiken 2000, chapter 1).

    Args:
        catch: C, the standardised catch of each tow or haul in the season, zeros included.

    Returns:
        The index. Its limits are Student's t on the log scale, and its standard error is by the delta method.

    >>> round(geometric_index([3, 15]).value, 6)  # √(4 × 16) - 1
    7.0
    """
    catch = _catches(catch)
    return geometric_mean(catch).row("geometric", len(catch))


def max_geometric_index(catch: ArrayLike, day: ArrayLike, cruise: ArrayLike | None = None) -> Estimate:
    """Estimate the juvenile index as the largest geometric mean catch of any cruise (Aiken 2000, chapter 1).

    Args:
        catch: The standardised catch of each tow, zeros included.
        day: The day of the year of each tow.
        cruise: A label for each tow's cruise. Without it, the tows of one day are a cruise.

    Returns:
        That cruise's `geometric_index`. The note says if it was the first or the last cruise.

    >>> round(max_geometric_index([0, 3, 3, 15, 1, 7], [152, 152, 159, 159, 169, 169]).value, 6)  # of 1, 7 and 3
    7.0
    """
    _, means, _, cruise_of_tow = _cruises(catch, day, cruise)
    peak = geometric_index(_catches(catch)[cruise_of_tow == means.argmax()])
    return replace(peak, quantity="max_geometric", note=_peak_note(means))


def areal_index(catch: ArrayLike, day: ArrayLike, cruise: ArrayLike | None = None) -> Estimate:
    """Estimate the juvenile index as the area under the cruises' geometric mean catches (Aiken 2000, chapter 1).

    The area is Σ ½Dᵢ(Rᵢ + Rᵢ₊₁) + ½D₁R₁ + ½Dₙ₋₁Rₙ, where R is a cruise's mean and D the days to the next cruise.

    Args:
        catch: The standardised catch of each tow, zeros included.
        day: The day of the year of each tow.
        cruise: A label for each tow's cruise. Without it, the tows of one day are a cruise.

    Returns:
        The area in fish-days per tow. Its standard error takes cruises as independent, and needs two tows in each.

    Means of 1, 7 and 3, with 7 and 10 days between them, give 28 + 50 + 3.5 + 15:

    >>> round(areal_index([0, 3, 3, 15, 1, 7], [152, 152, 159, 159, 169, 169]).value, 6)
    96.5
    """
    days, means, variances, cruise_of_tow = _cruises(catch, day, cruise)
    weights = season_weights(days)
    variance = float(weights**2 @ variances)
    area = _with_normal_limits(
        "areal", float(weights @ means), None if math.isnan(variance) else math.sqrt(variance), len(cruise_of_tow)
    )
    return replace(area, note=_peak_note(means))


def season_weights(days: ArrayLike) -> NDArray[np.float64]:
    """The days that each cruise stands for: trapezoids between cruises, and tails of ½·D₁·R₁ and ½·Dₙ₋₁·Rₙ."""
    gaps = np.diff(np.asarray(days, dtype=float))
    if not gaps.any():
        raise CannotEstimate("an area needs cruises on two or more days")
    return (np.concatenate([gaps[:1], gaps]) + np.concatenate([gaps, gaps[-1:]])) / 2


def _catches(catch: ArrayLike) -> NDArray[np.float64]:
    catch = np.asarray(catch, dtype=float)
    if not len(catch) or not np.all(np.isfinite(catch) & (catch >= 0)):
        raise CannotEstimate("an index needs one or more catches, none of them missing or negative")
    return catch


def _cruises(catch: ArrayLike, day: ArrayLike, cruise: ArrayLike | None) -> tuple[NDArray, NDArray, NDArray, NDArray]:
    """Each cruise's day, geometric mean and its variance (NaN for one tow), by date; and each tow's cruise."""
    logs, day = np.log1p(_catches(catch)), np.asarray(day, dtype=float)
    _, cruise_of_tow, tows = np.unique(
        day if cruise is None else np.asarray(cruise), return_inverse=True, return_counts=True
    )
    days, means = np.bincount(cruise_of_tow, day) / tows, np.bincount(cruise_of_tow, logs) / tows
    squares = np.bincount(cruise_of_tow, (logs - means[cruise_of_tow]) ** 2)
    variances = np.exp(2 * means) * squares / np.where(tows > 1, tows * (tows - 1), np.nan)
    order = np.argsort(days, kind="stable")
    return days[order], np.expm1(means)[order], variances[order], np.argsort(order)[cruise_of_tow]


def _peak_note(means: NDArray) -> str | None:
    """Warn when the peak is on the first or last cruise, since the survey may then have missed the true one."""
    if len(means) == 1:
        return "only one cruise"
    ends = [end for end, mean in (("first", means[0]), ("last", means[-1])) if mean == means.max() > 0]
    return f"peak on the {' and '.join(ends)} cruise" if ends else None


def _with_normal_limits(form: str, value: float, se: float | None, n: int) -> Estimate:
    if se is None:
        return Estimate(form, value, n=n)
    return Estimate(form, value, se, max(value - Z * se, 0.0), value + Z * se, n)


def _index(form: str, tows: pl.DataFrame) -> Estimate:
    catch = tows["catch"].to_numpy()
    if form in ("arithmetic", "geometric"):
        return arithmetic_index(catch) if form == "arithmetic" else geometric_index(catch)
    by_cruise = areal_index if form == "areal" else max_geometric_index
    try:
        return by_cruise(catch, tows["day"].to_numpy(), tows["cruise"].to_numpy())
    except CannotEstimate as reason:
        return Estimate(form, n=len(catch), note=str(reason))


def _system_index(form: str, tows: pl.DataFrame, names: Sequence[str]) -> Estimate:
    """Sum the tributaries' indices; for the geometric form, pool their tows instead."""
    if form == "geometric":
        return replace(_index(form, tows), note=f"{' and '.join(names)} pooled")
    parts = [_index(form, tows.filter(pl.col("part") == name)) for name in names]
    remarks = [f"{name}: {part.note}" for name, part in zip(names, parts, strict=True) if part.note]
    values = [part.value for part in parts if part.value is not None]
    if len(values) < len(parts):
        return Estimate(form, n=len(tows), note=notes(*remarks))
    errors = [part.se for part in parts if part.se is not None]
    se = math.hypot(*errors) if len(errors) == len(parts) else None
    total = _with_normal_limits(form, sum(values), se, sum(part.n or 0 for part in parts))
    return replace(total, note=notes(f"sum of {' and '.join(names)}", *remarks))


def _older_note(hauls: pl.DataFrame) -> str | None:
    older = int(hauls["older"].sum())
    caught = older and older + round(hauls["catch"].sum())
    return left_out(
        older, f"of {caught:,} fish (longer than young-of-year, by the settings young_early_mm and young_late_mm)"
    )


def _form_note(index: Estimate, tows: pl.DataFrame) -> str | None:
    """Where this form of the index is known to mislead."""
    if index.quantity in ("max_geometric", "areal") and index.se:
        return "the limits are too narrow if whole cruises run high or low"
    # With few catches ln(C + 1) measures how often fish are met, and hardly how many there are.
    if index.quantity == "geometric" and 0 < (caught := (tows["catch"] > 0).sum()) < _FEW_CATCHES * len(tows):
        return f"only {caught:,} of {len(tows):,} samples caught any, so this understates change: see arithmetic"
    return None


def _from_raw_records(inputs: Inputs) -> Iterator[Estimate]:
    def year(rows: pl.DataFrame, group: dict[str, Any]) -> Iterator[Estimate]:
        tows = usable_samples(rows, group, inputs.settings)
        parts = sorted(set(tows["part"]))
        for form in FORMS:
            index = _index(form, tows) if parts == [group["river"]] else _system_index(form, tows, parts)
            yield replace(
                index, note=notes(index.note, all_zero_note(tows), _older_note(tows), _form_note(index, tows))
            )

    samples = inputs.view("juvenile_catch").with_columns(day=pl.col("date").dt.ordinal_day())
    if not inputs.settings.get("juveniles.index_auxiliary"):
        auxiliary = pl.when(pl.col("station_type") == "auxiliary").then(pl.lit("at auxiliary stations"))
        samples = samples.with_columns(left_out=auxiliary.otherwise("left_out"))
    samples = samples.select(*SURVEY_YEAR, "sample_id", "day", "cruise", "catch", "older", "filled", "left_out")
    return per_group(pooled_samples(inputs, "juvenile_catch", samples), SURVEY_YEAR, FORMS, year)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    published = {
        (form, *(row[name] for name in SURVEY_YEAR)): row[form]
        for row in inputs.view("juvenile_surveys").drop_nulls("forms").iter_rows(named=True)
        for form in row["forms"].split(", ")
    }
    for index in _from_raw_records(inputs):
        printed = published.pop((index.quantity, index.species, index.river, index.series, index.year), None)
        if printed is None:
            yield index
        elif index.value is None:
            note = f"published index, since the raw records give none: {index.note}"
            yield replace(index, value=printed, n=None, note=note)
        else:
            yield replace(index, note=notes(f"from raw records, in place of the published {printed:g}", index.note))
    for (form, *survey), value in published.items():
        note = "the published index is blank" if value is None else "published index"
        yield Estimate(form, value, note=note, **dict(zip(SURVEY_YEAR, survey, strict=True)))


METHOD = Method(
    name="jai",
    summary="Juvenile abundance index: arithmetic, geometric, maximum geometric and areal",
    needs="pushnet, seine or index_series",
    views=("juvenile_surveys", "juvenile_catch"),
    run=_run,
    indices=("arithmetic", "geometric", "max_geometric", "areal"),
    record_types=("pushnet", "seine", "seine_catch", "index_series"),
    rivers=source_rivers,
    description="The juvenile abundance index is the catch of young-of-year per standard tow or haul. It is given "
    "as the season's arithmetic mean, its geometric mean, the highest geometric mean of any cruise, and "
    "the area under the cruises' geometric means. A published index is used where the raw records give "
    "none.",
    references=(AIKEN_2000,),
    series="The gear: pushnet or seine, or as a published index names it",
    quantities=(
        Quantity(
            "arithmetic",
            "Juvenile abundance index (recruitment): the season's mean catch. A river system sums its tributaries",
            "fish per tow or haul",
        ),
        Quantity(
            "geometric",
            "Juvenile abundance index (recruitment): the season's geometric mean catch. A river system pools its "
            "tributaries' samples",
            "fish per tow or haul",
        ),
        Quantity(
            "max_geometric",
            "Juvenile abundance index (recruitment): the highest geometric mean catch of any cruise. A river system "
            "sums its tributaries",
            "fish per tow or haul",
        ),
        Quantity(
            "areal",
            "Juvenile abundance index (recruitment): the area under the cruises' geometric means. A river system sums "
            "its tributaries",
            "fish-days per tow or haul",
        ),
    ),
)
