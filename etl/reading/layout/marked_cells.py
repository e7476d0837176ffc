"""Flag what a person marked in a workbook: hidden, struck out, commented, footnoted or merged."""

from dataclasses import dataclass
from functools import cached_property

import polars as pl

from ....schemas.columns import PROBLEMS
from ....schemas.declaration import RecordType, Severity
from ..cells.markers import is_ditto
from ..cells.read_cell import shortened
from ..formats.grid import is_among, is_blank
from .find_table import SourceTable
from .merged_cells import covered_cells, marks_with_merged
from .reshape import LongTable

_EXCLUDE = "If it should not count, exclude it."
_MOST_NOTES = 5
_FEW_HIDDEN = 50


@dataclass(frozen=True)
class MarkedCells:
    """A sheet's marks and merged ranges, placed on the rows and fields that were read from it."""

    table: SourceTable
    long_table: LongTable

    @property
    def has_any(self) -> bool:
        return self.table.grid.marks is not None or self.table.grid.merged is not None

    def shows_no_year(self) -> pl.Series:
        """Whether each row's date is in a cell whose format has no year, or is repeated from such a cell."""
        dates, height = self.long_table.texts["date"], len(self.long_table.lines)
        if not self.has_any or not dates:
            return pl.repeat(False, height, eager=True)
        marked = self._on_cells("no_year").filter(field="date")["row"]
        written = pl.lit(dates[0].written)
        is_marked = pl.int_range(height).is_in(marked.cast(pl.Int64).implode())
        own = pl.when(~is_blank(written) & ~is_ditto(written)).then(is_marked)
        return pl.select(own.forward_fill().fill_null(False)).to_series()

    def problems(self, rows: pl.DataFrame) -> list[pl.DataFrame]:
        """`PROBLEMS`, given the typed rows."""
        if not self.has_any:
            return []
        return [
            self._hidden_rows(),
            self._hidden_columns(),
            *self._struck_out(),
            *self._comments(),
            self._footnotes(),
            *self._days_not_shown(rows),
            *self._merged_catches(rows),
        ]

    def notes(self) -> list[str]:
        """The comments on lines that give no row, and so can have no flag."""
        if not self.has_any:
            return []
        comments = self._marks.filter(
            pl.col("mark") == "comment",
            ~is_among(self.long_table.lines),
            ~pl.col("line").is_in(self.table.header.lines),
        )
        notes = [
            f'A comment on row {line}, which is not loaded, says "{" ".join(text.split())}".'
            for line, text in comments.sort("line").select("line", "text").head(_MOST_NOTES).iter_rows()
        ]
        more = len(comments) - _MOST_NOTES
        return notes + [f"Rows that are not loaded have {more} more comments."] * (more > 0)

    @cached_property
    def _covered(self) -> pl.DataFrame:
        return covered_cells(self.table.grid, self.long_table.lines.unique().sort(), max(self.table.header.lines))

    @cached_property
    def _marks(self) -> pl.DataFrame:
        return marks_with_merged(self.table.grid, self._covered)

    @cached_property
    def _rows(self) -> pl.DataFrame:
        """Each `row` with its `line`, and which `entry` of the mapping made it."""
        rows = self.long_table.lines.to_frame("line").with_row_index("row").cast(pl.Int32)
        return rows.with_columns(entry=pl.int_range(pl.len(), dtype=pl.Int32).over("line"))

    @cached_property
    def _fields(self) -> pl.DataFrame:
        """The `field` that each `column` gives in each `entry`; the first, if it gives several."""
        given = [
            (number, int(heading.key), name if name in self.table.record_type else "date")
            for number, entry in enumerate(self.table.mapping.entries)
            for name, sources in entry.items()
            for source in sources
            for heading in source.headings
        ]
        fields = pl.DataFrame(given, {"entry": pl.Int32, "column": pl.Int32, "field": pl.String}, orient="row")
        return fields.sort(pl.col("field") != "date", maintain_order=True).unique(["entry", "column"], keep="first")

    def _on_cells(self, mark: str) -> pl.DataFrame:
        return self._placed(self._marks.filter(mark=mark))

    def _placed(self, cells: pl.DataFrame) -> pl.DataFrame:
        """Add each cell's `row`, `field` and `header`. An unused column belongs to all of a line's rows."""
        labels = {int(heading.key): shortened(heading.label) for heading in self.table.header.headings if heading.label}
        header = pl.col("column").replace_strict(
            labels, default=pl.lit("A cell with no header"), return_dtype=pl.String
        )
        placed = cells.join(self._rows, on="line").join(self._fields, on=("entry", "column"), how="left")
        is_unused = ~pl.col("column").is_in(self._fields["column"].implode())
        return (
            placed.filter(pl.col("field").is_not_null() | is_unused).with_columns(header=header).sort("row", "column")
        )

    def _hidden_rows(self) -> pl.DataFrame:
        rows = self._marks.filter(mark="hidden_row").join(self._rows, on="line").sort("row").with_columns(field=None)
        how = "hidden in the workbook, by hand or by a filter"
        hidden, read = rows["line"].n_unique(), self.long_table.lines.n_unique()
        if hidden <= max(_FEW_HIDDEN, read / 2):
            return _problems(rows, "hidden_row", pl.lit(f"The row is {how}, and was read. {_EXCLUDE}"))
        # A filter that was left on says nothing about any one row.
        message = (
            f"{hidden:,} of the {read:,} rows, from this one on, are {how}. All were read. "
            "To leave rows out, use keep or drop in a source rule."
        )
        return _problems(rows.head(1), "hidden_row", pl.lit(message))

    def _hidden_columns(self) -> pl.DataFrame:
        columns = self._marks.filter(mark="hidden_column").with_columns(line=pl.lit(self.long_table.lines[0], pl.Int32))
        read = self._placed(columns).drop_nulls("field").unique("column", keep="first", maintain_order=True)
        words = 'The column {} is hidden in the workbook, and was read. To leave it out, use --option "ignore={}".'
        return _problems(read.with_columns(field=None), "hidden_column", pl.format(words, "header", "header"))

    def _struck_out(self) -> list[pl.DataFrame]:
        struck = self._on_cells("struck_out")
        in_part = struck.drop_nulls(["text", "field"])
        left_out = pl.format('{} has the struck-out text "{}", which was not read.', "header", "text")
        whole = struck.filter(pl.col("text").is_null()).group_by("row", maintain_order=True)
        whole = whole.agg(
            field=pl.when(pl.len() == 1).then(pl.col("field").first()),
            text=pl.col("text").first(),
            headers=pl.col("header").str.join(", "),
        )
        read = pl.format(f"The row is struck out in {{}}, and was read as it stands. {_EXCLUDE}", "headers")
        return [_problems(in_part, "struck_out", left_out), _problems(whole, "struck_out", read)]

    def _comments(self) -> list[pl.DataFrame]:
        """These are of the whole row, so that a correction to the cell does not take its comment away."""
        comments = self._marks.filter(mark="comment")
        on_header = comments.filter(pl.col("line").is_in(self.table.header.lines))
        on_header = self._placed(on_header.with_columns(line=pl.lit(self.long_table.lines[0], pl.Int32)))
        said = pl.col("text").str.replace_all(r"\s+", " ").str.strip_chars()
        return [
            _problems(cells.with_columns(field=None), "comment", pl.format(words, "header", said))
            for cells, words in (
                (
                    on_header.unique(["column", "text"], keep="first", maintain_order=True),
                    'The header {} has a comment: "{}"',
                ),
                (self._placed(comments), '{} has a comment: "{}"'),
            )
        ]

    def _footnotes(self) -> pl.DataFrame:
        message = pl.format('{} has the footnote mark "{}"; see what the file says of it.', "header", "text")
        return _problems(self._on_cells("footnote").drop_nulls("field"), "footnote", message)

    def _days_not_shown(self, rows: pl.DataFrame) -> list[pl.DataFrame]:
        if "date" not in rows.columns:
            return []
        day = pl.lit(rows["date"]).gather(pl.col("row"))
        cells = self._on_cells("no_day").filter(field="date").filter(day.dt.day() == 1)
        message = pl.format('{} shows only "{}", and was read as the first of that month.', "header", "text")
        return [_problems(cells.with_columns(text=day.dt.to_string("%b %Y")), "day_not_shown", message)]

    def _merged_catches(self, rows: pl.DataFrame) -> list[pl.DataFrame]:
        """A catch that is written once for several rows or columns is not the catch of each."""
        if (merged := self.table.grid.merged) is None:
            return []
        catches = _amounts(self.table.record_type)
        value = pl.coalesce(
            *(pl.when(pl.col("field") == name).then(pl.lit(rows[name]).gather(pl.col("row"))) for name in catches),
            pl.lit(0.0),
        )
        columns = [int(key) for key in self.table.mapping.columns(*catches)] if catches else []
        takes_in_another = (pl.lit(column).is_between("column", "last_column", closed="right") for column in columns)
        across = merged.filter(pl.any_horizontal(pl.lit(False), *takes_in_another))
        found = []
        for cells, message in (
            (self._covered, pl.format("{} is merged with row {}, where its catch is counted.", "header", "first_line")),
            (across, pl.format("{} is merged with the catch in another column.", "header")),
        ):
            caught = self._placed(cells).filter(value != 0).with_columns(text=None)
            found.append(_problems(caught, "merged_catch", message + " Give each its own value.", "error"))
        return found


def _amounts(record_type: RecordType) -> list[str]:
    """The fields whose values add up over rows."""
    wide = record_type.wide
    counted = (wide.value, *wide.alternatives) if wide and wide.is_count else ()
    return [field.name for field in record_type.fields if field.numeric and (field.catch or field.name in counted)]


def _problems(cells: pl.DataFrame, rule: str, message: pl.Expr, severity: Severity = "warning") -> pl.DataFrame:
    found = cells.with_columns(rule=pl.lit(rule), message=message, suggestion=None, severity=pl.lit(severity))
    return found.select(PROBLEMS.names()).cast(PROBLEMS)
