"""Daily catch rates as the run indices take them: as arrays, and as a season's rows of `daily_cpue`."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike, NDArray

from ..cautions import caution
from ..method import CannotEstimate, Estimate, Quantity, notes
from ..uncertainty import Uncertain

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


SEASON = ("species", "river", "series", "year")
NEEDS = "microfilm, logbook, or net_set with fish"
RECORD_TYPES = ("microfilm", "logbook", "net_set", "fish")
SERIES = "The source of the catches: microfilm, logbook or monitoring"
AREA_UNIT = "kg per unit of effort × days (by default kg of females per m of net)"
RATE_UNIT = "kg per unit of effort (by default kg of females per m of net per day)"
CV = Quantity("cv", "Coefficient of variation of the run index: its standard error over its value")

# These befall only a record with fish in it, so the zeros that they spare are no fair sample of the season.
_ONLY_WITH_FISH = ("unweighed", "unstaged", "fish_held")
_STRETCH = 4  # days fished in a row


def in_date_order(dates: ArrayLike, rates: ArrayLike) -> tuple[Integers, Floats]:
    """Days since 1970 and their rates. Dates may be date objects, ISO text or numbers of days."""
    days = np.asarray(dates).astype("datetime64[D]")
    values = checked_rates(rates, days)
    order = np.argsort(days)
    if np.isnat(days).any() or (np.diff(days[order]).astype(int) == 0).any():
        raise CannotEstimate("each catch rate needs a date of its own")
    return days[order].astype(np.int64), values[order]


def checked_rates(rates: ArrayLike, *labels: NDArray) -> Floats:
    """The rates as an array, refused unless each is a number of zero or more with one of each of `labels`."""
    values = np.asarray(rates, dtype=float)
    if values.ndim != 1 or any(label.shape != values.shape for label in labels):
        raise CannotEstimate("the catch rates and their dates must be lists of one length")
    if not (np.isfinite(values) & (values >= 0)).all():
        raise CannotEstimate("a catch rate is missing, infinite or negative")
    return values


def trapezoid_weights(days: Integers) -> Floats:
    """The time that each day stands for, along the last axis: half the gap on either side of it."""
    padded = np.concatenate([days[..., :1], days, days[..., -1:]], axis=-1)
    return (padded[..., 2:] - padded[..., :-2]) / 2


def month_of(days: Integers) -> Integers:
    """The calendar month, 1 to 12, of days since 1970."""
    return days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) % 12 + 1


def season_note(days: pl.DataFrame) -> str | None:
    """Say what was assumed of one season's rows."""
    records, fish = days["default_length"].sum(), days["mean_weights"].sum()
    counted = f"{records:,} record{'' if records == 1 else 's'}"
    return notes(
        f"net length is adults.net_length_m in {counted}, with one net if the log never says" if records else None,
        f"{fish:,} unweighed fish given a mean weight" if fish else None,
        "catches are multiplied by adults.microfilm_factor" if days["series"][0] == "microfilm" else None,
        _fish_not_loaded(days) if days["series"][0] == "monitoring" else None,
    )


def _fish_not_loaded(days: pl.DataFrame) -> str | None:
    """A set with no fish is a zero, so fish that are yet to be loaded look like a run that stops dead."""
    rates = days.sort("date")["cpue"].drop_nulls().to_numpy()
    if len(rates) and not rates.any():
        return caution("no set has a fish that counts, so check that the season's fish are loaded")
    if _stops_dead(rates) or _stops_dead(rates[::-1]):
        return caution("catches near the peak lie next to unbroken zeros, so check that every set's fish are loaded")
    return None


def _stops_dead(rates: Floats) -> bool:
    """Whether a stretch of days with a catch ends at half the peak or more, and a stretch of zeros follows."""
    return any(
        rates[day - 1] >= rates.max() / 2
        and rates[day - _STRETCH : day].all()
        and not rates[day : day + _STRETCH].any()
        for day in range(_STRETCH, len(rates) - _STRETCH + 1)
    )


def days_fished(days: pl.DataFrame) -> pl.DataFrame:
    """The days of one season that have a catch rate, in order."""
    fished = days.filter(days["cpue"].is_not_null()).sort("date")
    if fished.is_empty():
        raise CannotEstimate("no day has a catch rate")
    if fished["cpue"].max() == 0 and any(days[column].sum() for column in _ONLY_WITH_FISH):
        raise CannotEstimate("every catch above zero was left out")
    return fished


def index_rows(index: Uncertain | CannotEstimate, days: pl.DataFrame, **labels: Any) -> Iterator[Estimate]:
    """A season's `index` and `cv`, or the reason that it has none."""
    n = days["cpue"].count()
    if isinstance(index, CannotEstimate):
        for quantity in ("index", "cv"):
            yield Estimate(quantity, n=n, note=notes(str(index), season_note(days)), **labels)
        return
    yield index.row("index", n, season_note(days), **labels)
    if index.se is None:
        yield Estimate("cv", n=n, note=index.note, **labels)
    else:
        yield Estimate("cv", index.se / index.value, n=n, **labels)
