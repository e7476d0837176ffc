"""The catching power of monofilament nets relative to multifilament ones."""

import math
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity, per_group
from ..references import LATOUR_2012, MAKI_2006
from ..uncertainty import Uncertain, t_critical


def gear_efficiency(monofilament: ArrayLike, multifilament: ArrayLike, length_ratio: ArrayLike = 1.0) -> Uncertain:
    """Estimate the catching power of monofilament relative to multifilament, from nets fished in pairs.

    Latour et al. (2012) cite Maki et al. (2006) for such a comparison; the model here need not be theirs. Given a
    pair's total, the monofilament's part is binomial with odds of the ratio times `length_ratio`. The variance is the
    one-step jackknife over pairs, but never less than the binomial one.

    Args:
        monofilament: the fish caught in the monofilament net of each pair.
        multifilament: the fish caught in the multifilament net of each pair.
        length_ratio: the monofilament net's length over its partner's: one number, or one for each pair.

    Returns:
        Catch per metre of monofilament over that of multifilament, with its standard error and limits.

    Nets of equal length that caught 60 and 30 fish in all:

    >>> round(gear_efficiency([25, 35], [10, 20]).value, 6)
    2.0
    """
    from statsmodels.genmod.families import Binomial
    from statsmodels.genmod.generalized_linear_model import GLM

    counts = np.column_stack([np.asarray(monofilament, dtype=float), np.asarray(multifilament, dtype=float)])
    lengths = np.broadcast_to(np.asarray(length_ratio, dtype=float), len(counts))
    if not ((counts >= 0).all() and (lengths > 0).all()):
        raise CannotEstimate("counts must be zero or more, and lengths above zero")
    if not counts.sum(axis=0).all():
        raise CannotEstimate("a ratio needs complete pairs with fish in both kinds of net")
    caught = counts.any(axis=1)
    pairs = int(caught.sum())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # statsmodels takes pairs that agree exactly for separation
        fit = GLM(counts[caught], np.ones(pairs), Binomial(), offset=np.log(lengths[caught])).fit()
    ratio = math.exp(fit.params[0])
    if pairs < 2:
        return Uncertain(ratio, note="one pair with fish gives no standard error")
    # Fish come in schools, so large catches are the most overdispersed; one Pearson factor for all gives narrow limits.
    totals = counts[caught].sum(axis=1)
    information = totals * fit.mu * (1 - fit.mu)
    shifts = (counts[caught, 0] - totals * fit.mu) / (information.sum() - information)
    dispersion = max((shifts**2).sum() * (pairs - 1) / pairs * information.sum(), 1)
    log_se = math.sqrt(dispersion / information.sum())
    spread = math.exp(min(t_critical(pairs - 1) * log_se, 100))
    return Uncertain(ratio, ratio * log_se, ratio / spread, ratio * spread, f"dispersion {dispersion:.2f}")


def _run(inputs: Inputs) -> Iterator[Estimate]:
    factor = inputs.settings.get("adults.microfilm_factor")

    def trial(rows: pl.DataFrame, _: dict[str, Any]) -> Iterator[Estimate]:
        pairs = rows.drop_nulls(["monofilament", "multifilament", "length_ratio"])
        yield gear_efficiency(pairs["monofilament"], pairs["multifilament"], pairs["length_ratio"]).row(
            "ratio",
            pairs.height,
            f"the indices use adults.microfilm_factor = {factor:g}",
        )

    return per_group(inputs.view("gear_pairs"), ("species", "river"), ("ratio",), trial)


METHOD = Method(
    name="gear_efficiency",
    summary="Catch of monofilament over multifilament nets, to set beside the microfilm factor",
    needs="gear_trial",
    views=("gear_pairs",),
    record_types=("gear_trial",),
    run=_run,
    pools=("year",),
    description="Catches in monofilament and multifilament nets fished in pairs are compared by a binomial model "
    "that allows for net length. The ratio is a check on the factor applied to the microfilm catches, "
    "and does not replace it.",
    references=(MAKI_2006, LATOUR_2012),
    quantities=(
        Quantity("ratio", "Catch per metre of monofilament net over that of multifilament net, all years together"),
    ),
)
