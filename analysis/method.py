"""What an estimator is to the rest of Shadbook: a name, the view that it reads, and the rows that it gives."""

import importlib
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl

from ..schemas.settings import EVERY, Settings


class CannotEstimate(ValueError):
    """The data cannot support a number. The text is the reason, and becomes the estimate's note."""


# What awkward data can do to a sound calculation. Any other exception, a division by zero too, is a bug in the method.
NUMERICAL_FAILURES = (np.linalg.LinAlgError, FloatingPointError, OverflowError)


@dataclass(frozen=True)
class Estimate:
    """A row of the `estimates` view, less the method's name. `lower` and `upper` are 95% limits."""

    quantity: str
    value: float | None = None
    se: float | None = None
    lower: float | None = None
    upper: float | None = None
    n: int | None = None
    note: str | None = None
    species: str | None = None
    river: str | None = None
    series: str | None = None
    year: int | None = None
    stratum: str | None = None


@dataclass(frozen=True)
class Inputs:
    """What a method may use. `view(name)` gives a view's rows in a fixed order, without `record_ids`.

    `store_table(name, frame)` fills `store.NAME`, declared in a .sql file, with by-products such as residuals.

    `leave_out(view, rows, reason)` tells the account of records that the method dropped these rows of a view. `rows`
    has only the columns that identify them. With `noted=False` the reason could move no value, and is in no note.
    """

    view: Callable[[str], pl.DataFrame]
    settings: Settings
    store_table: Callable[[str, pl.DataFrame], None]
    leave_out: Callable[..., None] = lambda view, rows, reason, noted=True: None

    def random(self, *group: object) -> np.random.Generator:
        """Draws that depend on the project's seed and the group alone, so a new year never moves an old one."""
        return np.random.default_rng([self.settings.get("project.seed"), zlib.crc32(repr(group).encode())])


SCOPE = ("species", "river", "series", "year")

Scope = Mapping[str, Any]
"""A species, river, series and year. Each is a value or a list of values; one that is absent or None means any."""

Sources = Iterable[tuple[str, Scope]]
"""Views and methods by name, each with the part of it that an estimate read."""


@dataclass(frozen=True)
class Quantity:
    """One of a method's results, as the `quantities` view explains it. A pure number, such as a ratio, has no unit.

    `stratum` says what the stratum of its estimates holds, where that is not the same for the whole method.
    """

    name: str
    meaning: str
    unit: str = ""
    stratum: str = ""


@dataclass(frozen=True)
class Reference:
    """A published work. `source` is its journal, volume and pages, or its publisher; what is not known is left out."""

    authors: str
    year: int | None
    title: str = ""
    source: str = ""

    @property
    def citation(self) -> str:
        """As in running text: "Olney and Hoenig 2001"."""
        return f"{self.authors} {self.year or 'undated'}"

    def __str__(self) -> str:
        """As in a list of references."""
        parts = (self.authors, str(self.year or "Undated"), self.title, self.source)
        return " ".join(f"{part.rstrip('.')}." for part in parts if part)


@dataclass(frozen=True, kw_only=True)
class Method:
    """An estimator. It runs when the first of its `views` has rows.

    Each is the `METHOD` of a file analysis/FAMILY/NAME.py, and is listed in its family's `METHODS`.

    record_types: the record types that it reads. Each of their records is in its account, as used or as left out with
        a reason, and its notes count those that could move a value; see docs/accounting.md. It has no default, so
        that it cannot be forgotten; a method that reads only estimates gives ().
    needs: the records that it needs, in words, for `estimate --list`.
    needs_rows: the same as FROM clauses on records, each of which must have a row; by default its first view.
    after: methods whose estimates its views read; they are run first, and their records count as its own.
    pools: those of "year", "river", "series" and "species" across which one estimate draws on records.
    rivers: the rivers whose records stand behind an estimate for a river, where that is more than the river itself.
    sources: what an estimate read, where that is not the same part of each of `views` and `after`. When a note is
        written for an estimate of one year, or of a method with record types, the scope also has its "quantity".
    every_year: it takes every year that a series has, so its notes name a year whose records are all left out.
    indices: its quantities that are annual indices, which get a trend and may have a benchmark; (quantity, stratum)
        where only one stratum is.
    description: two or three plain sentences for the methods section of a report.
    references: the works that it follows, from references.py.
    quantities: every result that it can give. It runs without them, but a test asks for them.
    series, stratum: what those columns of its estimates hold, if it fills them.
    """

    name: str
    summary: str
    needs: str
    views: tuple[str, ...]
    record_types: tuple[str, ...]
    run: Callable[[Inputs], Iterable[Estimate]]
    after: tuple[str, ...] = ()
    pools: tuple[str, ...] = ()
    rivers: Callable[[Settings, str], Sequence[str]] | None = None
    sources: Callable[[Inputs, Scope], Sources] | None = None
    every_year: bool = False
    needs_rows: tuple[str, ...] = ()
    indices: tuple[str | tuple[str, str], ...] = ()
    description: str = ""
    references: tuple[Reference, ...] = ()
    series: str = ""
    stratum: str = ""
    quantities: tuple[Quantity, ...] = ()


def methods_in(family: str, *names: str) -> tuple[Method, ...]:
    """The METHOD of each of these files in a family's package."""
    return tuple(importlib.import_module(f"{family}.{name}").METHOD for name in names)


def per_group(
    frame: pl.DataFrame,
    by: Sequence[str],
    quantities: Sequence[str],
    estimate: Callable[[pl.DataFrame, dict[str, Any]], Iterable[Estimate]],
) -> Iterator[Estimate]:
    """Call `estimate(rows, group)` for each group and label what it gives with the group.

    A group that cannot be estimated gets a row with the reason for each of the `quantities` that it has not given.
    """
    for values, rows in frame.group_by(by, maintain_order=True):
        group = dict(zip(by, values, strict=True))
        results: list[Estimate] = []
        try:
            for result in estimate(rows, group):
                results.append(result)  # noqa: PERF402 - what came before a failure is kept
        except (CannotEstimate, *NUMERICAL_FAILURES) as error:
            reason = str(error) if isinstance(error, CannotEstimate) else f"the calculation failed: {error}"
            given = {result.quantity for result in results}
            results += [Estimate(quantity, note=reason) for quantity in quantities if quantity not in given]
        for result in results:
            yield replace(result, **{name: value for name, value in group.items() if getattr(result, name, 0) is None})


def values_of(scope: Scope, label: str) -> set[Any]:
    """The values that a scope allows; empty if it allows any."""
    value = scope.get(label)
    return set() if value is None else set(value) if isinstance(value, list) else {value}


def within(frame: pl.DataFrame, scope: Scope, *names: str) -> pl.DataFrame:
    """The rows that match `scope` in those of the named columns for which it has a value."""
    wanted = {name: values for name in names if (values := values_of(scope, name))}
    return frame.filter(pl.lit(True), *(pl.col(name).is_in(values) for name, values in wanted.items()))


def is_stated(settings: Settings, key: str, river: str) -> bool:
    """Whether the project gives a setting for this river, and does not leave it to a default from another."""
    return any(key.replace("*", name) in settings.values for name in (river, EVERY))


def notes(*parts: str | None) -> str | None:
    """Join whichever remarks there are into one note."""
    return "; ".join(part for part in parts if part) or None


def left_out(count: int | float | None, what: str) -> str | None:
    """`left_out(3, "rows in quarantine")` is "left out: 3 rows in quarantine"; nothing for none."""
    return f"left out: {int(count):,} {what}" if count else None
