"""Look columns up in another sheet or table of the same file by a key, as from a header table into its details."""

from dataclasses import replace
from typing import Any

import polars as pl

from ....errors import ShadbookError
from ....schemas.aliases import HeaderMeaning, normalise, option_column
from ....schemas.source_options import SourceOptions
from ..formats.grid import MARKS, Grid, is_blank
from .added_columns import with_columns, with_problems
from .column_sources import heading_named
from .header import Header, Heading, KnownHeaders, find_header
from .merged_cells import fill_merged


def look_up(
    grid: Grid, header: Header, other: Grid, lookup: dict[str, Any], known_headers: KnownHeaders
) -> tuple[Grid, Header]:
    """Add the other table's columns. Each line stays one line: with no sure match, it has a problem and blanks."""
    own_keys = [heading_named(header, name, "lookup") for name in lookup["on"]]
    other_header, other_keys, wanted = _other_headings(other, lookup, known_headers)
    keys = [f"key {i}" for i in range(len(own_keys))]
    written = _own_keys(grid, header, own_keys, known_headers)
    lines = written.select(_matchable(pl.col(name)).alias(key) for name, key in zip(written.columns, keys, strict=True))
    rows = _rows_by_key(other, other_header, dict(zip(keys, other_keys, strict=True)), wanted)
    found = lines.join(rows, on=keys, how="left", maintain_order="left")

    labels = _labels(header, wanted, other.sheet or "")
    # A header that is repeated down the table must still read as the header.
    is_header = pl.all_horizontal(
        lines[key] == heading.label.lower() for key, heading in zip(keys, own_keys, strict=True)
    )
    columns = []
    for heading, label in zip(wanted, labels, strict=True):
        cell = pl.when(is_header).then(pl.lit(label)).when("is_sure").then(heading.key)
        meaning = _meaning(heading, lookup, known_headers) if label == heading.label else None
        columns.append((label, meaning, found.select(cell).to_series()))

    grid = with_problems(grid, "lookup_failed", "error", _failures(found, written, own_keys, other))
    grid = with_problems(grid, "lookup_marked", "warning", _marked(found, other, other_keys))
    grid = _with_marks(grid, header, found, other, wanted)
    notes = _unmatched_note(rows.join(lines, on=keys, how="anti"), other)
    unread = tuple(name for name in grid.unread if name != other.sheet)
    first = grid.width_of(header.lines[0])
    looked_up = grid.looked_up | {str(first + i): found["line"] for i in range(len(columns))}
    grid = replace(grid, unread=unread, notes=(*grid.notes, *notes), looked_up=looked_up)
    return with_columns(grid, header, columns)


def _other_headings(
    other: Grid, lookup: dict[str, Any], known_headers: KnownHeaders
) -> tuple[Header, list[Heading], list[Heading]]:
    """The other table's header, its columns of the key, and those to take: the ones listed, or else all the rest."""
    names = [*lookup["on"].values(), *lookup.get("columns", ())]
    try:
        header = find_header(other, replace(known_headers, options=SourceOptions(map={"any": names})))
        keys = [heading_named(header, name, "lookup") for name in lookup["on"].values()]
        listed = [heading_named(header, name, "lookup") for name in lookup.get("columns", ())]
    except ShadbookError as error:
        raise ShadbookError(f'in "{other.sheet}", {error}') from None
    rest = [heading for heading in header.headings if heading.label and heading not in keys]
    return header, keys, list(dict.fromkeys(listed or rest))


def _own_keys(grid: Grid, header: Header, keys: list[Heading], known_headers: KnownHeaders) -> pl.DataFrame:
    """The key of every line. A column that the rule fills down is filled here too."""
    record_type, options = known_headers.record_type, known_headers.options
    filled = {option_column(record_type, name, "fill_down", needs_unit=False).name for name in options.fill_down}
    mapped = {
        normalise(label)
        for name, given in options.map.items()
        if option_column(record_type, name, "map").name in filled
        for label in ([given] if isinstance(given, str) else given)
    }
    has_text = pl.any_horizontal(~is_blank(pl.col(grid.columns)))

    def key(heading: Heading) -> pl.Expr:
        text = pl.col(heading.key)
        if normalise(heading.label) not in mapped and not (heading.meaning and heading.meaning.name in filled):
            return text
        return pl.when(has_text).then(pl.when(~is_blank(text)).then(text).forward_fill())

    return _below(grid, header).select(key(heading).alias(str(i)) for i, heading in enumerate(keys))


def _matchable(key: pl.Expr) -> pl.Expr:
    """Keys match whatever their case and outer spaces, and 12.0 matches 12. 012 does not."""
    return key.str.strip_chars().str.to_lowercase().str.replace(r"^(-?\d+)\.0$", "${1}")


def _below(grid: Grid, header: Header) -> pl.DataFrame:
    """Every line of the grid as it shows, with blanks down to the end of the header."""
    end = max(header.lines)
    return fill_merged(grid, grid.cells, end).with_columns(
        pl.when(pl.col("line") > end).then(name) for name in grid.columns
    )


def _rows_by_key(other: Grid, header: Header, keys: dict[str, Heading], wanted: list[Heading]) -> pl.DataFrame:
    """For each key: its cells, its first and last lines, and whether those agree and can be trusted."""
    cells = _below(other, header)
    is_sound = pl.lit(True)
    if other.separator:
        overflow = (~is_blank(pl.col(name)) for name in other.columns[other.width_of(header.lines[0]) :])
        is_sound = ~pl.any_horizontal(pl.col("unclosed"), pl.col("width") < header.width, *overflow)
    if other.problems is not None:
        is_sound &= ~pl.col("line").is_in(other.problems["line"].implode())
    names = [heading.key for heading in wanted]
    rows = cells.select(
        *(_matchable(pl.col(heading.key)).alias(key) for key, heading in keys.items()),
        *(pl.col(name).str.strip_chars().replace("", None) for name in names),
        "line",
        is_sound=is_sound,
    ).filter(pl.col(key) != "" for key in keys)
    versions = rows.unique([*keys, *names, "is_sound"], keep="first", maintain_order=True)
    return versions.group_by(list(keys), maintain_order=True).agg(
        *(pl.col(name).first() for name in names),
        line=pl.col("line").first(),
        last_line=pl.col("line").last(),
        is_sure=(pl.len() == 1) & pl.col("is_sound").all(),
    )


def _labels(header: Header, wanted: list[Heading], sheet: str) -> list[str]:
    """A column whose header the table already has is named for its sheet too, as in Trips.Notes."""
    taken = set(map(normalise, header.labels))
    return [f"{sheet}.{heading.label}" if normalise(heading.label) in taken else heading.label for heading in wanted]


def _meaning(heading: Heading, lookup: dict[str, Any], known_headers: KnownHeaders) -> HeaderMeaning | None:
    """A catch would count once for each detail row, so it is taken only where the rule asks for it."""
    record_type, meaning = known_headers.record_type, heading.meaning
    is_catch = meaning and meaning.name in record_type and record_type[meaning.name].catch
    return None if is_catch and "columns" not in lookup else meaning


def _failures(found: pl.DataFrame, written: pl.DataFrame, keys: list[Heading], other: Grid) -> pl.Series:
    """For each line, why nothing could be looked up for it, or null."""
    texts = [written[str(i)] for i in range(len(keys))]
    stated = pl.concat_str(
        (pl.lit(f'{heading.label} "') + text.fill_null("") + '"' for heading, text in zip(keys, texts, strict=True)),
        separator=" and ",
    )
    sheet, labels = pl.lit(f'"{other.sheet}"'), pl.lit(" or ".join(heading.label for heading in keys))
    blank = pl.format("{} is blank, so the row cannot be looked up in {}. Fill it in.", labels, sheet)
    absent = pl.format("No row of {} has {}. Add that row, or put the key right.", sheet, stated)
    several = pl.format(
        "Rows {} and {} of {} both have {}, and they differ. Keep one, or list in lookup only the columns needed.",
        *("line", "last_line", sheet, stated),
    )
    ragged = pl.format(
        "Row {} of {} has {}, but its cells may have shifted. Put that row right.", "line", sheet, stated
    )
    message = (
        pl.when(pl.any_horizontal(is_blank(pl.lit(text)) for text in texts))
        .then(blank)
        .when(pl.col("line").is_null())
        .then(absent)
        .when(pl.col("line") != pl.col("last_line"))
        .then(several)
        .when(~pl.col("is_sure"))
        .then(ragged)
    )
    return found.select(message).to_series()


def _with_marks(grid: Grid, header: Header, found: pl.DataFrame, other: Grid, wanted: list[Heading]) -> Grid:
    """A cell that is looked up brings its marks, such as a footnote or a date that shows no year."""
    if other.marks is None:
        return grid
    first = grid.width_of(header.lines[0])
    places = {int(heading.key): first + i for i, heading in enumerate(wanted)}
    marks = other.marks.with_columns(pl.col("column").replace_strict(places, default=None, return_dtype=pl.Int32))
    pairs = found.select("line", "is_sure", own_line=grid.cells["line"]).filter("is_sure")
    brought = marks.drop_nulls("column").join(pairs, on="line", maintain_order="right_left")
    brought = brought.with_columns(line="own_line").select(MARKS.names())
    return replace(grid, marks=brought if grid.marks is None else pl.concat([grid.marks, brought]))


def _marked(found: pl.DataFrame, other: Grid, keys: list[Heading]) -> pl.Series:
    """For each line, a warning if the row that it takes its cells from is hidden or struck out, or null."""
    marks = pl.DataFrame(schema=MARKS) if other.marks is None else other.marks
    of_row = pl.col("column").is_null() | pl.col("column").is_in([int(heading.key) for heading in keys])
    lines = marks.filter(of_row, pl.col("mark").is_in(["hidden_row", "struck_out"]))["line"].drop_nulls().implode()
    message = pl.format(
        "It is looked up in row {} of {}, which is hidden or struck out. Check that the row should count.",
        *("line", pl.lit(f'"{other.sheet}"')),
    )
    return found.select(pl.when(pl.col("line").is_in(lines)).then(message)).to_series()


def _unmatched_note(unmatched: pl.DataFrame, other: Grid) -> tuple[str, ...]:
    """A header row with no details may be a haul that caught nothing, which a lookup does not load."""
    if unmatched.is_empty():
        return ()
    first = other.place(unmatched["line"][0])
    return (f'No row here has the key of {len(unmatched):,} of the rows of "{other.sheet}". The first is {first}.',)
