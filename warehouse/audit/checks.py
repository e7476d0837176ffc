"""The checks: Shadbook's own, each a view in sql/audit, and those in a project's settings."""

from dataclasses import dataclass

from ...errors import ShadbookError, did_you_mean
from ...schemas.settings import EVERY, FILE_NAME, Settings

# Each check's limit, from the setting audit.NAME. Its view, store.check_CHECK, has `observed` and `message`, and
# whichever of type, species, river, year, subject and record_ids apply.
BUILT_IN = {
    "unusable_file": ("max", "unusable_share"),
    "quarantine_share": ("max", "quarantine_share"),
    "season_missing": ("max", "missing_seasons"),
    "season_short": ("min", "season_share"),
    "cruise_gap": ("max", "cruise_gap_days"),
    "few_stations": ("min", "station_share"),
    "rate_jump": ("max", "rate_factor"),
    "lift_fates": ("max", "lift_fish"),
    "early_recapture": ("max", "recapture_days"),
    "length_weight": ("max", "weight_factor"),
    "mean_age": ("max", "mean_age_years"),
    "age_percent": ("max", "percent_points"),
}
SUITE_PREFIX = "expect_"  # of the check that runs the suite for a view


@dataclass(frozen=True)
class Check:
    """`sql` is set for a project's own check, whose figure is the number of rows that it returns."""

    name: str
    level: str
    accept: list[str]
    sql: str | None = None
    min: float | None = None
    max: float | None = None


def checks_in(settings: Settings) -> list[Check]:
    """Every check. A table under [checks] that is neither built in nor a query is refused, being likely a slip."""
    for name in (*BUILT_IN, EVERY):
        if f"checks.{name}.sql" in settings.values:
            raise ShadbookError(f"{FILE_NAME}: [checks.{name}] cannot have sql. Give your check a name of its own.")
    named = (
        name
        for name in settings.named("checks")
        if settings.get("checks.*.sql", name) or not name.startswith(SUITE_PREFIX)
    )
    return [_check(name, settings) for name in dict.fromkeys([*BUILT_IN, *named])]


def _check(name: str, settings: Settings) -> Check:
    level, accept, sql = (settings.get(f"checks.*.{key}", name) for key in ("level", "accept", "sql"))
    if name in BUILT_IN:
        bound, setting = BUILT_IN[name]
        return Check(name, level, accept, **{bound: settings.get(f"audit.{setting}")})
    if sql is None:
        hint = did_you_mean(name, BUILT_IN) or f" The checks are: {', '.join(BUILT_IN)}."
        raise ShadbookError(f"{FILE_NAME}: [checks.{name}] is not one of Shadbook's checks, and has no sql.{hint}")
    return Check(name, level, accept, sql, max=0)
