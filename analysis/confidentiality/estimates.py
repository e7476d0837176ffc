"""Withholding the estimates that rest on too few fishers, directly or through other estimates."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import polars as pl

from ...schemas.settings import Settings
from ...warehouse.connection import Connection, fetch, insert
from ..accounting.accounts import SERIES
from ..method import SCOPE, Inputs, Scope, values_of
from ..registry import METHODS, in_running_order
from ..scopes import parts_behind
from .fishers import Fishers, Season

_LABELS = (*SCOPE, "stratum")
_KEY = ("method", "quantity", *_LABELS)
_VERDICT = pl.Schema({"commercial": pl.Boolean(), "withheld": pl.Boolean()})
_OF_PEOPLE = "method = 'fisher_deviation' OR (method = 'reader_agreement' AND series IS DISTINCT FROM 'increments')"
# Its ratios are each of a few days, and together could be solved for a day that is withheld.
_OF_DAYS = "sampling_design"


@dataclass(frozen=True)
class WithheldEstimates:
    """`rows` has the method, river and year of each. `out_of_date` is true if any could not be checked."""

    rows: pl.DataFrame
    out_of_date: bool
    from_releases: bool


def withhold_estimates(connection: Connection, fishers: Fishers, settings: Settings) -> WithheldEstimates:
    """Delete them, with their by-products and their copies in releases. `settings` are those that they were made by."""
    for table in ("estimates", "release_estimates"):
        connection.execute(f"DELETE FROM store.{table} WHERE {_OF_PEOPLE}")
    estimates = fetch(connection, "FROM estimates")
    free = [name for name in METHODS if not _reads(name, fishers)] if fishers.rows else estimates["method"].to_list()
    verdicts = pl.DataFrame(_verdicts(estimates, fishers, settings, set(free)), _VERDICT, orient="row")
    estimates = estimates.hstack(verdicts)
    withheld, kept = estimates.filter("withheld"), estimates.filter(~pl.col("withheld"))
    if not fishers.rows:
        return WithheldEstimates(withheld, out_of_date=False, from_releases=False)

    _replace(connection, "store.estimates", kept.drop("current", *_VERDICT))
    _withhold_by_products(connection, kept, free)
    released = fetch(connection, "FROM store.release_estimates")
    # A figure that has moved since a release may have moved by one fisher's catch.
    same = released.join(kept, on=[*_KEY, "value", "se", "n"], how="semi", nulls_equal=True)
    surveyed = released.join(kept.filter(~pl.col("commercial")), on=_KEY, how="semi", nulls_equal=True)
    safe = pl.concat([same, surveyed, released.filter(pl.col("method").is_in(free))]).unique(maintain_order=True)
    _replace(connection, "store.release_estimates", safe)
    return WithheldEstimates(withheld, not withheld["current"].all(), safe.height < released.height)


def _reads(method: str, fishers: Fishers) -> bool:
    return any(name in fishers.rows for part in in_running_order([method]) for name in part.record_types)


def _verdicts(
    estimates: pl.DataFrame, fishers: Fishers, settings: Settings, free: set[str]
) -> Iterator[tuple[bool, bool]]:
    """For each estimate, whether commercial records stand behind it, and whether it is withheld."""
    inputs = Inputs(cache(fishers.reader.rows), settings, store_table=lambda name, frame: None)
    seasons = cache(fishers.seasons)

    @cache
    def behind(method: str, *labels: object) -> list[tuple[Season, bool]]:
        return [
            (season, enough)
            for part in parts_behind(METHODS[method], inputs, dict(zip(_LABELS, labels, strict=True)))
            for view in part.views
            for season, enough in seasons(part.method.name, view).items()
            if _within(season, part.scope)
        ]

    for row in estimates.iter_rows(named=True):
        if row["method"] in free:
            yield False, False
        elif not row["current"] or row["method"] not in METHODS:  # made from records that may no longer be here
            yield True, True
        else:
            found = behind(row["method"], *(row[label] for label in _LABELS))
            # The note of a row with no value tells of the records that could not be used.
            enough = [enough for season, enough in found if season.used or row["value"] is None]
            yield bool(enough), not all(enough) or (bool(enough) and row["method"] == _OF_DAYS)


def _within(season: Season, scope: Scope) -> bool:
    for label in SCOPE:
        value, wanted = getattr(season, label), values_of(scope, label)
        # A series that no record type has, such as "all", may be made of any.
        if wanted and value is not None and value not in wanted and (label != "series" or wanted <= SERIES):
            return False
    return True


def _withhold_by_products(connection: Connection, kept: pl.DataFrame, free: list[str]) -> None:
    """Each goes with its season's estimates. One that is of a day, as a residual is, would give that day's catch."""
    for method, table in connection.execute("SELECT DISTINCT method, name FROM store.kept").fetchall():
        if method not in free:
            rows, own = fetch(connection, f"FROM store.{table}"), kept.filter(method=method)
            own = own.filter(~pl.col("commercial")) if "date" in rows.columns else own
            safe = rows.join(own, on=SCOPE, how="semi") if set(SCOPE) <= set(rows.columns) else rows.clear()
            _replace(connection, f"store.{table}", safe)


def _replace(connection: Connection, table: str, rows: pl.DataFrame) -> None:
    connection.execute(f"DELETE FROM {table}")
    insert(connection, table, rows)
