"""Follow rows from the version of a file that a person saw to another version, or to a copy.

A row is known by what it says. Its place in the file, and an id that the file has renumbered, count for nothing.
"""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ...archive.ledger import Entry
from ...schemas.declaration import RecordType
from ...schemas.records import RECORD_TYPES
from ..reading import ParsedFile
from ..same_rows import find_overlap, fingerprint, folded, pair_rows, unpaired
from .row_names import cells_as_written

# What became of each `seen_row`. `found` is one of:
#   same     `row` is that row
#   twin     `row` is one of the rows that were alike, of which some have gone or can now be told apart
#   edited   `row` has its key, and another value in some cell
#   doubtful `row` is like it, but may be another row
# `twins` counts the rows that were alike, which share a `group`.
FOLLOWED = pl.Schema(
    {"seen_row": pl.Int32, "row": pl.Int32, "found": pl.String, "group": pl.UInt64, "twins": pl.UInt32}
)
_TIME = "time of day"


@dataclass(frozen=True)
class Version:
    """A load, with its file as it was written."""

    load: Entry
    parsed: ParsedFile

    @property
    def record_type(self) -> RecordType:
        return RECORD_TYPES[self.load["type"]]

    @cached_property
    def numbered_by_line(self) -> list[str]:
        """The fields that say only where a row is: a page's line numbers, and ids made from {line}."""
        names = [name for name, text in self.load["options"].get("set", {}).items() if "{line}" in text]
        return [*names, *(["line"] if self.record_type.transcribed else [])]

    @cached_property
    def cells(self) -> pl.DataFrame:
        """`row`, each compared field that has any value, and what else may tell rows apart; in the page's order."""
        parsed, record_type = self.parsed, self.record_type
        cells = comparable_cells(record_type, parsed).with_columns(_other_cells(parsed))
        cells = cells.select(column.name for column in cells if column.count())
        if record_type.transcribed:
            cells = cells.sort(pl.lit(parsed.rows["line"]), maintain_order=True)
        return cells

    @property
    def fields(self) -> list[str]:
        return [name for name in self.record_type.compared if name in self.cells.columns]

    @property
    def key(self) -> list[str]:
        """The columns of its key that it states; none if it has no key that outlasts sorting."""
        record_type = self.record_type
        by_line = not record_type.transcribed and set(self.numbered_by_line) & set(record_type.key)
        key = [*record_type.key, *(["keyer"] if record_type.transcribed else [])]
        return [name for name in key if name in self.cells] if record_type.has_key(self.fields) and not by_line else []

    def has_bytes_of(self, other: "Version") -> bool:
        return all(self.load[part] == other.load[part] for part in ("sha256", "sheet")) and all(
            self.load["options"].get(option) == other.load["options"].get(option) for option in ("member", "wide")
        )


def comparable_cells(record_type: RecordType, parsed: ParsedFile, row_numbers: pl.Series | None = None) -> pl.DataFrame:
    names = [*record_type.compared, *(["keyer"] if record_type.transcribed else [])]
    cells = cells_as_written(record_type, parsed, row_numbers).select(
        folded(pl.col(name)) if record_type[name].data_type in ("id", "text") else name for name in names
    )
    return cells.with_columns(row=parsed.rows["row"] if row_numbers is None else row_numbers)


def _other_cells(parsed: ParsedFile) -> list[pl.Series]:
    """Each row's time of day, and its cells in the columns that give no field."""
    found = []
    if "date" in parsed.text.columns:
        found.append(_time_of_day(parsed.text["date"]).replace("0:00", None).alias(_TIME))
    if parsed.extra_columns:
        lines = parsed.rows.select(line="source_line").join(parsed.lines, on="line", how="left", maintain_order="left")
        for key, name in parsed.extra_columns.items():
            cells = lines.select(folded(pl.col(key).str.strip_chars()).replace("", None)).to_series()
            if (times := _time_of_day(cells)).count() and cells.str.contains(r"^\d\d?:\d\d").sum() == times.count():
                found.append(times.alias(f"{_TIME} [{name.lower()}]"))
            else:
                found.append(cells.alias(f"[{name.lower()}]"))
    return found


def _time_of_day(texts: pl.Series) -> pl.Series:
    return texts.str.extract(r"0?(\d?\d:\d\d)")


def with_parts(parsed: ParsedFile) -> pl.DataFrame:
    """Each `row` with its `line`, and its `part`: its place among the rows that a wide line gives."""
    rows = parsed.rows.select("row", line="source_line")
    first = pl.when(pl.col("line").ne_missing(pl.col("line").shift())).then("row").forward_fill()
    return rows.with_columns(part=pl.col("row") - first)


def follow_rows(seen: Version, now: Version, rows: pl.Series, corrected: pl.DataFrame) -> pl.DataFrame:
    """`FOLLOWED`, for those of `rows` that have a match. `corrected` has their `comparable_cells` once corrected."""
    one_source = seen.load["source_id"] == now.load["source_id"]
    if seen.has_bytes_of(now) and (one_source or seen.load["options"].get("set") == now.load["options"].get("set")):
        before = with_parts(seen.parsed)[rows].rename({"row": "seen_row"})
        return _followed(before.join(with_parts(now.parsed), on=("line", "part")), "same")
    shared = [name for name in seen.cells.columns if name in now.cells.columns and name != "row"]
    content, labels = _content_and_labels(seen, now, shared, one_source)
    kept = [name for name in labels if not _relabelled(seen, now, content, name)]
    matched = _by_content(seen, now, content, kept, corrected)
    gone = rows.filter(~rows.is_in(matched["seen_row"].implode()))
    followed = matched.filter(pl.col("seen_row").is_in(rows.implode()))
    if len(gone) and not set(labels).intersection(seen.key).difference(kept):
        followed = pl.concat([followed, _by_key(seen, now, content, gone)])
    return followed if one_source else _if_copied(seen, now, followed)


def _followed(pairs: pl.DataFrame, found: str) -> pl.DataFrame:
    return pairs.select("seen_row", "row", found=pl.lit(found), group="seen_row", twins=1).cast(FOLLOWED)


def _content_and_labels(
    seen: Version, now: Version, shared: list[str], one_source: bool
) -> tuple[list[str], list[str]]:
    """The columns that say what a row is; and those that tell rows apart only while they are left as they were."""
    record_type, by_line = seen.record_type, {*seen.numbered_by_line, *now.numbered_by_line}
    labels = [name for name in shared if name in record_type.ids or name not in record_type.compared]
    if record_type.transcribed:
        # Another keyer's line is another row. Where keyers are not named, its number is all that ties it to this one.
        labels = [*labels, "reel", "frame"] if one_source else [name for name in labels if name != "keyer"]
        by_line = by_line if one_source or "keyer" in shared else set()
    content = [name for name in shared if name not in labels and name not in by_line]
    return content, [name for name in labels if name in shared and name not in by_line]


def _relabelled(seen: Version, now: Version, content: list[str], label: str) -> bool:
    """Whether rows that are plainly the same have changed in this column, as when a file is numbered afresh."""
    if label.startswith(_TIME):
        return False  # a count at another time is another count
    if label in seen.key and not set(content) & set(seen.record_type.measurements):
        return False  # with no measurement, the id is all that tells one haul from another
    old, new = (version.cells.select(label, cells=fingerprint(content)) for version in (seen, now))
    pairs = old.unique("cells", keep="none").join(new.unique("cells", keep="none"), on="cells", suffix=" now")
    changed = pairs.filter(pl.col(label).ne_missing(pl.col(f"{label} now")))
    was_reused = changed[label].is_in(new[label].implode(), nulls_equal=True).any()
    was_taken = changed[f"{label} now"].is_in(old[label].implode(), nulls_equal=True).any()
    return was_reused or (len(changed) > 1 and (was_taken or 2 * len(changed) >= len(pairs)))


def _by_content(seen: Version, now: Version, content: list[str], kept: list[str], fixed: pl.DataFrame) -> pl.DataFrame:
    """Rows that are alike are paired in order. That is safe only while none has gone and none was fixed in the file."""
    names = [*content, *(name for name in kept if name in seen.key)]
    group = fingerprint(names).alias("group")
    gained = [name for name in now.fields if name not in seen.fields and name not in now.numbered_by_line]
    old = seen.cells.select(group, seen_row="row").with_columns(twins=pl.len().over("group"))
    new = (
        now.cells.select(group, "row", gained=fingerprint(gained))
        .group_by("group")
        .agg(present=pl.len(), first=pl.col("row").min(), told_apart=pl.col("gained").n_unique() > 1)
    )
    pairs = pair_rows(seen.cells, now.cells, [*content, *kept]).rename({"row": "seen_row", "other": "row"})
    rows = old.join(new, on="group").join(pairs, on="seen_row", how="left")
    rows = rows.join(_fixed_in_file(old, new, fixed.select(group, seen_row="row")), on="seen_row", how="left")
    present, twins, fixed_there = pl.col("present"), pl.col("twins"), pl.col("fixed_there").fill_null(0)
    found = (
        pl.when(pl.col("row").is_null() | (present > twins) & pl.col("told_apart"))
        .then(pl.lit("doubtful"))
        .when((fixed_there > 0) & (present + fixed_there > twins))
        .then(pl.lit("doubtful"))
        .when((present < twins) | pl.col("told_apart"))
        .then(pl.lit("twin"))
        .otherwise(pl.lit("same"))
    )
    return rows.select("seen_row", pl.coalesce("row", "first"), found.alias("found"), "group", "twins").cast(FOLLOWED)


def _fixed_in_file(old: pl.DataFrame, new: pl.DataFrame, fixed: pl.DataFrame) -> pl.DataFrame:
    """For each corrected row, how many more rows now say just what the correction made it say."""
    before = old.unique("group").select("group", "twins")
    changed = fixed.join(old, on=("seen_row", "group"), how="anti")
    counts = changed.join(new, on="group").join(before, on="group", how="left").fill_null(0)
    return counts.select("seen_row", fixed_there=pl.col("present").cast(pl.Int64) - pl.col("twins"))


def _by_key(seen: Version, now: Version, content: list[str], rows: pl.Series) -> pl.DataFrame:
    """A row with another cell edited is still known by its key, unless the file shows signs of renumbering."""
    record_type, key = seen.record_type, [name for name in seen.key if name in now.key]
    key += [name for name in seen.cells.columns if key and name.startswith(_TIME) and name in now.cells]
    if not key or (record_type.transcribed and _relabelled(seen, now, content, "line")):
        return pl.DataFrame(schema=FOLLOWED)
    old, new = (version.cells.unique(key, keep="none") for version in (seen, now))
    old = old.filter(pl.col("row").is_in(rows.implode()))
    if is_number := record_type.transcribed or bool(record_type.ids):
        new = unpaired(new, pair_rows(new, seen.cells, content)["row"])
    pairs = old.rename({"row": "seen_row"}).join(new, on=key, suffix=" now", nulls_equal=True)
    if is_number:  # a number may have passed to another row, so the rest must be nearly as it was
        edits = (
            pl.col(name).ne_missing(pl.col(f"{name} now")) & pl.col(name).is_not_null()
            for name in content
            if name not in key
        )
        pairs = pairs.filter(pl.sum_horizontal(pl.lit(0), *edits) <= 1)
        # Nor may its catch have moved to another row, as when a line is inserted and the dates below it change.
        if measured := [name for name in content if name in record_type.measurements]:
            same = pl.all_horizontal(pl.col(name).eq_missing(pl.col(f"{name} now")) for name in measured)
            elsewhere = fingerprint(measured).is_in(new.select(fingerprint(measured)).to_series().implode())
            pairs = pairs.filter(same | ~elsewhere)
    if record_type.transcribed:  # a frame that has gained or lost lines may have been renumbered
        page = [name for name in key if name != "line"]
        before, after = (version.cells.select(page=fingerprint(page)).group_by("page").len() for version in (seen, now))
        pairs = pairs.filter(fingerprint(page).is_in(before.join(after, on=("page", "len"))["page"].implode()))
    return _followed(pairs, "edited")


def _if_copied(seen: Version, now: Version, followed: pl.DataFrame) -> pl.DataFrame:
    """In another source, a row that is alike is the same row if it has the same key, or if the source is a copy."""
    record_type = seen.record_type
    if followed.is_empty():
        return followed
    key = [name for name in seen.key if name in record_type.key]
    same_key = pl.Series([False])
    if key and key == [name for name in now.key if name in record_type.key]:
        # Where rows add up, what tells the parts of a record apart must agree too.
        adds_up = any(version.load["options"].get("add_up") for version in (seen, now))
        key += [
            name
            for name in seen.cells.columns
            if adds_up and name in now.cells and name not in ("row", *record_type.names)
        ]
        old, new = (version.cells.sort("row").select(fingerprint(key)).to_series() for version in (seen, now))
        same_key = (old.gather(followed["seen_row"]) == new.gather(followed["row"])) & (followed["found"] != "edited")
    if same_key.all():
        return followed
    old, new = (version.cells.select("row", *version.fields) for version in (seen, now))
    overlap = find_overlap(record_type, old.drop(seen.numbered_by_line, strict=False), new)
    copied = pl.concat([overlap.alike, overlap.edited])["other"] if overlap else followed["row"].clear()
    return followed.filter(followed["row"].is_in(copied.implode()) | same_key)
