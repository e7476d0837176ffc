"""Apply a source's rules to its cells: repeat values from above, filter, join, make wide long, and recode."""

import re
from collections.abc import Callable
from dataclasses import dataclass

import polars as pl

from ....schemas.aliases import DATE_PARTS, option_column
from ....schemas.declaration import RecordType
from ....schemas.option_parsers import ALL_COLUMNS
from ....schemas.source_options import SourceOptions
from ..cells.markers import is_ditto
from ..formats.grid import Grid, is_among, is_blank
from .column_sources import ColumnSource, heading_named
from .columns import ColumnMapping
from .data_rows import DataRows
from .header import Header
from .ounces import pounds_and_ounces

_CLOCK_HEADER = re.compile(r"(?i)(?<![a-z])(?:hh?|hrs?|hours)([.,:]?)(?:mm|mins?|minutes)\b")
_RESOLVED = "resolved "  # before a grid column's name: its text once ditto marks and fill_down are applied


@dataclass(frozen=True)
class ColumnText:
    """One source of a field, for every row: as `written`, and `resolved` by ditto marks and the source's rules."""

    written: pl.Series
    resolved: pl.Series
    unit: str | None


@dataclass(frozen=True)
class LongTable:
    """A row for each record: its line in the file, and its text by field. `filtered` is what keep and drop left out."""

    lines: pl.Series
    texts: dict[str, list[ColumnText]]
    filtered: pl.DataFrame | None


def named_fields(record_type: RecordType, names: list[str]) -> list[str]:
    return [option_column(record_type, name, "rule", needs_unit=False).name for name in names]


def reshape(
    grid: Grid,
    header: Header,
    data_rows: DataRows,
    mapping: ColumnMapping,
    record_type: RecordType,
    options: SourceOptions,
) -> LongTable:
    cells = _with_dittos(data_rows, mapping, grid) if record_type.transcribed else data_rows.cells
    filled = named_fields(record_type, options.fill_down)
    for key in mapping.columns(*filled, *(DATE_PARTS if "date" in filled else ())) if filled else ():
        text = _resolved(cells, key)
        cells = cells.with_columns(pl.when(~is_blank(text)).then(text).forward_fill().alias(_RESOLVED + key))
    cells, filtered = _filtered(cells, grid, header, data_rows, options)
    entries = [_entry_text(cells, entry, grid, record_type, options) for entry in mapping.entries]
    long_table = entries[0]
    if len(entries) > 1:
        long_table = pl.concat(entries, how="diagonal").sort("line", maintain_order=True)
    texts = {
        name: [
            ColumnText(long_table[f"{name} {i}"], long_table[f"{_RESOLVED}{name} {i}"], source.unit)
            for i, source in enumerate(sources)
        ]
        for name, sources in mapping.entries[0].items()
    }
    return LongTable(long_table["line"], texts, filtered)


def _resolved(cells: pl.DataFrame, key: str) -> pl.Expr:
    return pl.col(_RESOLVED + key if _RESOLVED + key in cells else key)


def _with_dittos(data_rows: DataRows, mapping: ColumnMapping, grid: Grid) -> pl.DataFrame:
    """A mark takes the cell on the line above, in one keying of one frame. With none there, it stays a mark."""
    cells, line = data_rows.cells, pl.col("line")
    keys = [key for key in grid.columns if key not in mapping.columns("line")]
    has_marks = cells.select(is_ditto(pl.col(keys)).any()).row(0) if keys else ()
    with_dittos = [key for key, found in zip(keys, has_marks, strict=True) if found]
    if not with_dittos:
        return cells
    is_total = is_among(data_rows.page_totals) if data_rows.page_totals is not None else pl.lit(False)
    # A ragged row's cells may have shifted, so nothing is taken from one.
    is_well_formed = ~is_among(data_rows.malformed["line"]) if data_rows.malformed is not None else pl.lit(True)

    def repeated(key: str, within: Callable[[pl.Expr], pl.Expr]) -> pl.Expr:
        text = pl.col(key)
        source = pl.when(is_well_formed).then(text.fill_null("")).otherwise(pl.lit(""))
        above = within(pl.when(~is_ditto(text) & ~is_total).then(source).forward_fill())
        return pl.when(is_ditto(text) & ~is_blank(above)).then(above).otherwise(text).alias(_RESOLVED + key)

    page_keys = mapping.columns("reel", "frame", "keyer")
    cells = cells.with_columns(repeated(key, lambda above: above) for key in with_dittos if key in page_keys)
    page = [_resolved(cells, key).str.strip_chars() for key in page_keys] or [pl.lit(0)]
    numbers = [pl.col(key).str.strip_chars().cast(pl.Float64, strict=False) for key in mapping.columns("line")]
    # A file that has been sorted still means the line above on the page; one that repeats a line is taken as it stands.
    cells = cells.with_columns(place=numbers[0].forward_fill() if numbers else line)
    once = (numbers[0].drop_nulls().is_unique().all().over(page)) if numbers else pl.lit(False)
    cells = cells.with_columns(place=pl.when(once).then("place").otherwise(line)).sort("place", maintain_order=True)
    others = [repeated(key, lambda above: above.over(page)) for key in with_dittos if key not in page_keys]
    return cells.with_columns(others).sort("line").drop("place")


def _comparable(text: pl.Expr) -> pl.Expr:
    """Codes match whatever their case and padding, and 1.0 matches 1."""
    return text.fill_null("").str.strip_chars().str.to_lowercase().str.replace(r"^(-?\d+)[.,]0+$", "${1}")


def _comparables(texts: list[str]) -> list[str]:
    return pl.select(_comparable(pl.lit(pl.Series(texts, dtype=pl.String)))).to_series().to_list()


def _filtered(
    cells: pl.DataFrame, grid: Grid, header: Header, data_rows: DataRows, options: SourceOptions
) -> tuple[pl.DataFrame, pl.DataFrame | None]:
    reasons = []
    for option, wanted in (("keep", True), ("drop", False)):
        for name, values in sorted(getattr(options, option).items()):
            listed = _comparable(_resolved(cells, heading_named(header, name, option).key)).is_in(_comparables(values))
            message = f"left out by the source rule: {name} is {'not ' if wanted else ''}{' or '.join(values)}"
            reasons.append(pl.when(listed != wanted).then(pl.lit(message)))
    if not reasons:
        return cells, None
    reason = pl.coalesce(reasons)
    if data_rows.malformed is not None:
        reason = pl.when(~is_among(data_rows.malformed["line"])).then(reason)
    cells = cells.with_columns(reason=reason)
    filtered = cells.drop_nulls("reason").select(source_line="line", reason="reason", text=grid.as_text())
    return cells.filter(pl.col("reason").is_null()), filtered


def _entry_text(
    cells: pl.DataFrame,
    entry: dict[str, list[ColumnSource]],
    grid: Grid,
    record_type: RecordType,
    options: SourceOptions,
) -> pl.DataFrame:
    columns = {"line": cells["line"]}
    for name, sources in entry.items():
        for i, source in enumerate(sources):
            keys = [heading.key for heading in source.headings]
            if source.fixed is not None:
                written = resolved = _fixed(source.fixed, cells["line"], grid.sheet)
            elif len(keys) == 1:
                written, resolved = cells[keys[0]], cells.get_column(_RESOLVED + keys[0], default=cells[keys[0]])
            else:
                written = cells.select(_joined([pl.col(key) for key in keys], name, record_type)).to_series()
                resolved = cells.select(_joined([_resolved(cells, key) for key in keys], name, record_type)).to_series()
            resolved = _recoded(resolved, name, record_type, options)
            if keys and name in record_type and record_type[name].clock_duration:
                resolved = _as_clock(resolved, source.headings[0].label)
            columns[f"{name} {i}"], columns[f"{_RESOLVED}{name} {i}"] = written, resolved
    return pl.DataFrame(columns)


def _as_clock(texts: pl.Series, header: str) -> pl.Series:
    """Under a header such as Hours (hh.mm), 8.30 is 8:30. So is 8.3, since a spreadsheet drops the last zero."""
    if not (form := _CLOCK_HEADER.search(header)):
        return texts
    texts = texts.str.strip_chars().str.replace(r"^(\d+)[.,](\d\d)$", "${1}:${2}")
    if form[1] == ":":  # here 8.5 is more likely eight and a half
        return texts
    texts = texts.str.replace(r"^(\d+)[.,](\d)$", "${1}:${2}0")
    return texts if form[1] else texts.str.replace(r"^(\d\d?)(\d\d)$", "${1}:${2}")


def _fixed(text: str, lines: pl.Series, sheet: str | None) -> pl.Series:
    before, placeholder, after = text.replace("{sheet}", sheet or "").partition("{line}")
    return before + lines.cast(pl.String) + after if placeholder else pl.Series([before]).new_from_index(0, len(lines))


def _joined(texts: list[pl.Expr], name: str, record_type: RecordType) -> pl.Expr:
    if record_type[name].numeric:
        return pounds_and_ounces(*texts)
    parts = [pl.when(~is_blank(text)).then(text.str.strip_chars()) for text in texts]
    if record_type[name].data_type == "text":
        return (
            pl.concat_list(parts).list.drop_nulls().list.unique(maintain_order=True).list.join("; ").replace("", None)
        )
    if record_type[name].data_type == "date":
        return pl.concat_str(parts, separator=" ", ignore_nulls=True).replace("", None)
    return pl.concat_str(parts, separator="_")  # half an id is no id


def _recoded(texts: pl.Series, name: str, record_type: RecordType, options: SourceOptions) -> pl.Series:
    changes: dict[str, str] = {}
    for column, codes in sorted(options.missing.items()):
        if column == ALL_COLUMNS or named_fields(record_type, [column]) == [name]:
            changes |= dict.fromkeys(codes, "NA")
    for column, codes in sorted(options.recode.items()):
        if named_fields(record_type, [column]) == [name]:
            changes |= dict(sorted(codes.items()))
    if not changes:
        return texts
    text, matched = pl.col("text"), dict(zip(_comparables(list(changes)), changes.values(), strict=True))
    return texts.to_frame("text").select(_comparable(text).replace_strict(matched, default=text)).to_series()
