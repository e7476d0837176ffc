"""Turn the rows of a chart or table into what the page shows of it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import polars as pl

from .formatting import format_cell, sentence_case
from .panels import Panel, make_panels, sort_panels
from .queries import QueryResult
from .specs import Chart, SummaryTable, TablePart

# A chart has room for nine panels of the project's species. Other species only make it up to six.
_MAX_PANELS, _USUAL_PANELS = 9, 6


@dataclass(frozen=True)
class ShownChart:
    """A figure, which has a `number` only if a panel is drawn.

    svgs: the label and SVG of each panel drawn.
    in_words: the values of the panels of one point.
    omitted, empty: the labels of the panels left out for want of room, and for having only blanks and zeros.
    """

    spec: Chart
    result: QueryResult
    number: int | None
    svgs: Sequence[tuple[str, str]]
    in_words: Sequence[str]
    omitted: Sequence[str]
    empty: Sequence[str]
    is_chart = True


@dataclass(frozen=True)
class ShownTable:
    """One part of a table; or with no `part` and no `number`, the sentence that stands for an empty table."""

    spec: SummaryTable
    result: QueryResult
    number: int | None = None
    part: TablePart | None = None
    is_first: bool = True
    is_last: bool = True
    is_chart = False

    @property
    def cells(self) -> list[list[str]]:
        rows = self.part.rows.rows()[: self.spec.max_rows] if self.part else []
        return [[_row_heading(first), *map(format_cell, rest)] for first, *rest in rows]


def _row_heading(value: object) -> str:
    return "\n".join(map(sentence_case, format_cell(value).split("\n")))


def show_chart(
    spec: Chart,
    result: QueryResult,
    rows: pl.DataFrame,
    species: str,
    numbers: Iterator[int],
    draw: Callable[[Panel, str, str], str],
) -> list[ShownChart]:
    """`draw(panel, name, title)` gives a panel's SVG. A chart with no value gives nothing."""
    if not rows["value"].count():
        return []
    panels, empty = make_panels(spec, rows, species)
    single, panels = [each for each in panels if each.is_one_point], [each for each in panels if not each.is_one_point]
    limit = min(_MAX_PANELS, max(_USUAL_PANELS, sum(panel.species_rank(species) == 0 for panel in panels)))
    svgs = [
        (panel.label, draw(panel, f"{spec.name}{index}", f"{spec.title}: {panel.label}" if panel.key else spec.title))
        for index, panel in enumerate(sort_panels(panels[:limit], species))
    ]
    in_words = [sentence for panel in sort_panels(single[:_MAX_PANELS], species) for sentence in panel.in_words]
    omitted, blank = (
        [panel.label for panel in sort_panels(group, species)]
        for group in (panels[limit:] + single[_MAX_PANELS:], empty)
    )
    return [ShownChart(spec, result, next(numbers) if svgs else None, svgs, in_words, omitted, blank)]


def show_table(spec: SummaryTable, result: QueryResult, rows: pl.DataFrame, numbers: Iterator[int]) -> list[ShownTable]:
    if rows.is_empty():
        return [ShownTable(spec, result)] if spec.when_empty else []
    parts = list(spec.arrange(rows))
    return [ShownTable(spec, result, next(numbers), part, part is parts[0], part is parts[-1]) for part in parts]
