"""Comparisons of juvenile indices across forms, tributaries, gears and rivers (Aiken 2000, tables 2 to 10)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from ..method import CannotEstimate, Estimate, Inputs, Method, Quantity
from ..references import AIKEN_2000
from ..regression import fit_line
from .samples import systems

# In the thesis's tables each of these forms is the predictor of those after it.
_FORMS = ("arithmetic", "max_geometric", "areal", "geometric")
_NARROW = "the limits are too narrow, as strong years scatter more than a line allows and both indices have error"


class Index(NamedTuple):
    """One time series of a species."""

    river: str
    series: str
    form: str


Years = Mapping[int, float]


def compare_indices(x: ArrayLike, y: ArrayLike) -> list[Estimate]:
    """Regress one index on another by least squares (Aiken 2000, chapter 1).

    Args:
        x: The predictor index in each year.
        y: The other index in the same years. A year in which either is NaN is left out.

    Returns:
        The `slope`, `intercept`, `r2` and `p`, in that order. Where no line can be fitted, as with under three years,
        each has no value and the reason in its note.

    >>> slope, intercept, r2, p = compare_indices([1, 2, 3], [2, 6, 4])
    >>> slope.value, intercept.value, r2.value
    (1.0, 2.0, 0.25)
    """
    try:
        line = fit_line(x, y)
    except CannotEstimate as reason:
        return [Estimate(name, n=np.size(x), note=str(reason)) for name in ("slope", "intercept", "r2", "p")]
    return [
        Estimate("slope", line.slope, line.slope_se, line.slope_lower, line.slope_upper, line.n, _NARROW),
        Estimate("intercept", line.intercept, line.intercept_se, line.intercept_lower, line.intercept_upper, line.n),
        Estimate("r2", line.r2, n=line.n),
        Estimate("p", line.p, n=line.n),
    ]


def index_spread(values: ArrayLike) -> list[Estimate]:
    """Measure how much an index varies from year to year (Aiken 2000, table 10).

    Args:
        values: The index in each year.

    Returns:
        The `cv`, s / mean, and the `variance_to_mean`, s² / mean, which Aiken calls the relative standard error.
        With under two years, or only zeros, each has no value and the reason in its note.

    >>> [spread.value for spread in index_spread([2, 4, 6])]  # mean 4, s 2
    [0.5, 1.0]
    """
    values = np.asarray(values, dtype=float)
    n = len(values)
    if n < 2 or not values.any():
        reason = "a spread needs two or more years" if n < 2 else "the index is zero in every year"
        return [Estimate(name, n=n, note=reason) for name in ("cv", "variance_to_mean")]
    return [
        Estimate("cv", float(values.std(ddof=1) / values.mean()), n=n),
        Estimate("variance_to_mean", float(values.var(ddof=1) / values.mean()), n=n),
    ]


def _periods(years: Sequence[int], starts: Sequence[int]) -> Iterator[tuple[str, list[int]]]:
    if years:
        yield "all_years", list(years)
    edges = sorted(set(starts))
    for start, end in zip([None, *edges], [*edges, None], strict=True):
        inside = [year for year in years if (start is None or year >= start) and (end is None or year < end)]
        if inside and edges:
            name = f"before_{end}" if start is None else f"from_{start}" if end is None else f"{start}_to_{end - 1}"
            yield name, inside


def _pairs(indices: Sequence[Index], tributaries: Mapping[str, Sequence[str]]) -> Iterator[tuple[Index, Index]]:
    """(x, y) for every comparison that might be made; some name an index that the project does not have."""
    surveys = sorted({(index.river, index.series) for index in indices})
    for river, series in surveys:
        for x, y in combinations(_FORMS, 2):
            yield Index(river, series, x), Index(river, series, y)
        if series != "pushnet":
            for form in ("geometric", "max_geometric"):
                yield Index(river, "pushnet", form), Index(river, series, "geometric")
        for x, y in combinations([*tributaries.get(river, ()), river], 2):
            yield from ((Index(x, series, form), Index(y, series, form)) for form in _FORMS if x != y)
    yield from _tributary_pairs(indices, tributaries)

    # Along the coast each river counts once, in its geometric form if it has one. A system replaces its tributaries.
    in_system = {(part, series) for river, series in surveys for part in tributaries.get(river, ()) if part != river}
    coast = [
        next(Index(*survey, form) for form in ("geometric", *_FORMS) if Index(*survey, form) in indices)
        for survey in surveys
        if survey not in in_system
    ]
    yield from ((x, y) for x, y in combinations(coast, 2) if x.series == y.series)


def _tributary_pairs(indices: Sequence[Index], tributaries: Mapping[str, Sequence[str]]) -> list[tuple[Index, Index]]:
    river_pairs = dict.fromkeys(pair for parts in tributaries.values() for pair in combinations(parts, 2))
    return [
        (index, index._replace(river=second))
        for first, second in river_pairs
        for index in indices
        if index.river == first and index._replace(river=second) in indices
    ]


def _regressions(x: Index, y: Index, values: Mapping[Index, Years], starts: Sequence[int]) -> Iterator[Estimate]:
    predictor = "_".join([of_x for of_x, of_y in zip(x[:2], y[:2], strict=True) if of_x != of_y] + [x.form])
    for period, years in _periods(sorted(values[x].keys() & values[y].keys()), starts):
        for row in compare_indices([values[x][year] for year in years], [values[y][year] for year in years]):
            yield replace(row, river=y.river, series=y.series, stratum=f"{y.form}_on_{predictor}_{period}")


def _ratios(top: Index, bottom: Index, values: Mapping[Index, Years]) -> Iterator[Estimate]:
    row = Estimate("ratio", river=top.river, series=top.series, stratum=f"{top.form}_to_{bottom.river}")
    for year in sorted(values[top].keys() & values[bottom].keys()):
        if values[bottom][year]:
            yield replace(row, year=year, value=values[top][year] / values[bottom][year])
        else:
            yield replace(row, year=year, note=f"the {bottom.river} index is zero")


def _ranks_and_spreads(index: Index, values: Years, starts: Sequence[int]) -> Iterator[Estimate]:
    for year, value in values.items():
        rank = 1 + sum(other > value for other in values.values())
        yield Estimate(
            "rank", rank, n=len(values), river=index.river, series=index.series, year=year, stratum=index.form
        )
    for period, years in _periods(list(values), starts):
        for row in index_spread([values[year] for year in years]):
            yield replace(row, river=index.river, series=index.series, stratum=f"{index.form}_{period}")


def _species(rows: pl.DataFrame, inputs: Inputs) -> Iterator[Estimate]:
    starts, tributaries = inputs.settings.get("juveniles.period_starts"), systems(inputs.settings)
    values: dict[Index, dict[int, float]] = {}
    for *index, year, value in rows.select(*Index._fields, "year", "value").sort(*Index._fields, "year").iter_rows():
        values.setdefault(Index(*index), {})[year] = value
    for index, years in values.items():
        yield from _ranks_and_spreads(index, years, starts)
    for x, y in dict.fromkeys(_pairs(list(values), tributaries)):
        if x in values and y in values:
            yield from _regressions(x, y, values, starts)
    for top, bottom in _tributary_pairs(list(values), tributaries):
        yield from _ratios(top, bottom, values)


def _run(inputs: Inputs) -> Iterator[Estimate]:
    for (species,), rows in inputs.view("juvenile_index").filter("compared").group_by("species", maintain_order=True):
        yield from (replace(row, species=species) for row in _species(rows, inputs))


_LINE = "Y_on_X_PERIOD, such as geometric_on_arithmetic_all_years. X names its river or gear if that differs"
_SPREAD = "The form of the index and the period, such as areal_all_years"

METHOD = Method(
    name="jai_compare",
    summary="Juvenile indices against one another: forms, tributaries, gears and rivers",
    needs="pushnet, seine or index_series",
    views=("juvenile_index",),
    record_types=(),
    run=_run,
    after=("jai",),
    pools=("year", "river", "series"),
    needs_rows=("juvenile_surveys",),
    description="Juvenile indices are regressed on one another across forms of the index, tributaries, gears and "
    "rivers, over all years and within periods. Each index's years are also ranked, and its variation "
    "between years is measured.",
    references=(AIKEN_2000,),
    series="The gear of the index; in a regression, that of y",
    quantities=(
        Quantity(
            "slope",
            "Slope of the regression of one juvenile index (y) on another (x)",
            "y per unit of x",
            stratum=_LINE,
        ),
        Quantity(
            "intercept", "Intercept of the regression of one juvenile index (y) on another", "that of y", stratum=_LINE
        ),
        Quantity(
            "r2", "R²: the share of one juvenile index's variance that the other explains", "proportion", stratum=_LINE
        ),
        Quantity("p", "P-value of the test that the two juvenile indices have no linear relation", "", stratum=_LINE),
        Quantity(
            "ratio",
            "This tributary's juvenile index over another's in the same year",
            "",
            stratum="The form of the index and the other tributary, such as areal_to_pamunkey",
        ),
        Quantity(
            "rank",
            "Rank of the year's juvenile index among all years; 1 is the highest",
            "",
            stratum="The form of the index",
        ),
        Quantity(
            "cv", "Variation of the juvenile index between years: standard deviation over mean", "", stratum=_SPREAD
        ),
        Quantity(
            "variance_to_mean",
            "Variation of the juvenile index between years: variance over mean",
            "that of the index",
            stratum=_SPREAD,
        ),
    ),
)
