"""Read the layouts in which USGS's Water Data API and NOAA's CO-OPS API give a gauge's readings."""

from dataclasses import replace

import polars as pl

from ....errors import ShadbookError
from ....schemas.aliases import HeaderMeaning
from ..formats.grid import Grid
from .added_columns import with_columns, with_problems
from .header import Header, KnownHeaders

_MEAN_OR_READING = ["00003", "00000", "00011"]  # USGS's statistic codes; 00001 is the maximum and 00002 the minimum
# The headers that mean something else in other files: y is a latitude here, and not the year.
_WATER_DATA_MEANINGS = {"time": HeaderMeaning("date"), "approval_status": HeaderMeaning("qualifier"), "y": None}
_COOPS_FLAGS = {"x": "above the expected maximum", "n": "below the expected minimum", "r": "changing too fast"}
_IN_UTC = (
    "USGS gives the times of readings in UTC, so each mean is of a day in UTC. Its daily values are of local days."
)


def read_gauge_layout(grid: Grid, header: Header, known_headers: KnownHeaders) -> tuple[Grid, Header] | None:
    """The table as an ordinary one, or None if it is in neither layout."""
    keys = {heading.label.lower(): heading.key for heading in header.headings}
    # A rule that maps the column of values says for itself what they are.
    if {"parameter_code", "time", "value"} <= set(keys) and "value" not in known_headers.mapped:
        return _water_data(grid, header, keys, known_headers)
    if {"water temperature", *_COOPS_FLAGS} <= set(keys):
        flags = [pl.col(keys[flag]).str.strip_chars() == "1" for flag in _COOPS_FLAGS]
        return _without_flagged(grid, keys["water temperature"], flags), header
    if set(keys) == {"t", "v", "f"}:  # the same product as JSON, with its flags in one cell
        parts = pl.col(keys["f"]).str.split(",").list
        flags = [(parts.len() == 3) & (parts.get(i, null_on_oob=True) == "1") for i in range(len(_COOPS_FLAGS))]
        return _without_flagged(grid, keys["v"], flags), header
    return None


def is_used(label: str, header: Header) -> bool:
    """Whether a column of either layout is read, though it gives no field."""
    is_water_data = "parameter_code" in map(str.lower, header.labels)
    return label.lower() in (("parameter_code", "statistic_id", "value") if is_water_data else (*_COOPS_FLAGS, "f"))


def _without_flagged(grid: Grid, key: str, flags: list[pl.Expr]) -> Grid:
    """A flagged reading stays a row, with a warning and no value."""
    reasons = (pl.when(flag).then(pl.lit(reason)) for flag, reason in zip(flags, _COOPS_FLAGS.values(), strict=True))
    reason = pl.concat_str(reasons, separator=" and ", ignore_nulls=True).replace("", None)
    message = pl.format("CO-OPS flags the reading {} as {}, so it is left out of the day's mean.", key, reason)
    messages = grid.cells.select(message).to_series()
    cells = grid.cells.with_columns(pl.when(messages.is_null()).then(key))
    return with_problems(replace(grid, cells=cells), "flagged_reading", "warning", messages)


def _water_data(
    grid: Grid, header: Header, keys: dict[str, str], known_headers: KnownHeaders
) -> tuple[Grid, Header] | None:
    """A line has one value, and a code for what was measured. Each measure gets a column, as in an RDB file."""
    meanings = {
        code: HeaderMeaning(field.name, unit)
        for field in known_headers.record_type.fields
        for code, unit in field.usgs_parameters.items()
    }
    kept = _without_other_series(grid, header, keys, list(meanings))
    parameter, is_row = _code(keys["parameter_code"]), pl.col("line") > max(header.lines)
    found = set(kept.cells.select(parameter.filter(is_row).unique()).to_series()) & set(meanings)
    if not found and known_headers.mapped:  # the rule has some other use for the file
        return None
    if not found:
        raise ShadbookError(
            f"it has no daily means or readings of the USGS parameters {', '.join(meanings)}. Download one of those."
        )
    unknown = pl.when(is_row & ~parameter.is_in(list(meanings)).fill_null(False))
    message = unknown.then(pl.lit("The row has no USGS parameter code, so what it measures is not known."))
    grid = with_problems(kept, "unknown_code", "error", kept.cells.select(message).to_series())
    if grid.cells[keys["time"]].str.contains(r"(Z|\+00:?(00)?)$").any():
        grid = replace(grid, notes=(*grid.notes, _IN_UTC))
    columns = [
        (f"value of {code}", meaning, grid.cells.select(pl.when(parameter == code).then(keys["value"])).to_series())
        for code, meaning in meanings.items()
        if code in found
    ]
    return with_columns(_tidied(grid, keys), _with_meanings(header), columns)


def _code(key: str) -> pl.Expr:
    """A code of five figures, with the zeros that a spreadsheet drops. Anything else is null."""
    return pl.col(key).str.extract(r"^\s*(\d{1,5})\s*$").str.zfill(5)


def _without_other_series(grid: Grid, header: Header, keys: dict[str, str], parameters: list[str]) -> Grid:
    """Skip the lines of other parameters, and of statistics other than the mean."""
    parameter = _code(keys["parameter_code"])
    statistic = _code(keys["statistic_id"]) if "statistic_id" in keys else pl.lit(None, pl.String)
    reason = pl.coalesce(
        pl.when(~parameter.is_in(parameters)).then(pl.format("USGS parameter {} is not kept", parameter)),
        pl.when(~statistic.is_in(_MEAN_OR_READING)).then(pl.format("USGS statistic {} is not the mean", statistic)),
    )
    if grid.separator:  # the cells of a ragged line may have shifted
        reason = pl.when(pl.col("width") == grid.width_of(header.lines[0])).then(reason)
    skipped = grid.cells.filter(reason.is_not_null()).select(source_line="line", reason=reason, text=grid.as_text())
    if skipped.is_empty():
        return grid
    skipped = skipped if grid.skipped is None else pl.concat([grid.skipped, skipped])
    return replace(grid, cells=grid.cells.filter(reason.is_null()), skipped=skipped)


def _tidied(grid: Grid, keys: dict[str, str]) -> Grid:
    """A site is its number, as in an RDB file, so that its series carries on. Qualifiers lose their list's brackets."""
    patterns = {"monitoring_location_id": "^USGS-", "qualifier": r"""[\[\]{}"']"""}
    tidied = (pl.col(keys[name]).str.replace_all(pattern, "") for name, pattern in patterns.items() if name in keys)
    return replace(grid, cells=grid.cells.with_columns(tidied))


def _with_meanings(header: Header) -> Header:
    headings = (
        replace(heading, meaning=_WATER_DATA_MEANINGS.get(heading.label.lower(), heading.meaning))
        for heading in header.headings
    )
    return replace(header, headings=tuple(headings))
