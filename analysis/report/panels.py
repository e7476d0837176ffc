"""Split a chart's rows into panels, and order the panels."""

from collections.abc import Iterator
from dataclasses import dataclass

import polars as pl

from ...schemas.vocabularies import SPECIES
from .formatting import format_limits, format_number, humanize, place_name, sentence_case
from .specs import Chart

MAX_LINES = 4
MAX_CATEGORIES = 24


@dataclass(frozen=True)
class Panel:
    """The rows for one set of axes. `key` holds their values of the chart's `by` columns."""

    chart: Chart
    key: dict[str, object]
    rows: pl.DataFrame

    def species_rank(self, project_species: str) -> int:
        return species_rank(self.key.get("species", project_species), project_species)

    @property
    def nonzero_count(self) -> int:
        return int((self.rows["value"] != 0).sum())

    @property
    def is_one_point(self) -> bool:
        """Whether each of its lines has just one value, which a sentence tells better than a chart."""
        points, column = self.rows.drop_nulls("value"), self.chart.line_column
        return points.height == (points[column].n_unique() if column else 1)

    @property
    def in_words(self) -> list[str]:
        """A sentence for each value, in place of a chart: "Abundance (fish), York (American shad), 2020: 900."."""
        chart, sentences = self.chart, []
        for point in self.rows.drop_nulls("value").to_dicts():
            name = point.get("legend") or point.get(chart.line_column or chart.category_column or "")
            labels = (
                (chart.xlabel if chart.category_column else chart.ylabel).format_map(point) or "Rows",
                self.key and self.label,
                name and (place_name if chart.category_column else humanize)(name),
                "age" in point and f"age {point['age']}",
                point.get("date") or point.get("hatch_date") or ("year" not in self.key and point.get("year")),
            )
            value = format_number(point["value"]) + format_limits(point)
            sentences.append(f"{', '.join(str(label) for label in labels if label)}: {value}.")
        return sentences

    @property
    def headings(self) -> list[str]:
        formats = {"river": place_name, "species": sentence_case, "benchmark": sentence_case}
        names = [formats.get(column, humanize)(str(value)) for column, value in self.key.items() if value is not None]
        return names or ["All rivers"]

    @property
    def label(self) -> str:
        first, *rest = self.headings
        return f"{first} ({', '.join(rest)})" if rest else first


def make_panels(chart: Chart, rows: pl.DataFrame, species: str) -> tuple[list[Panel], list[Panel]]:
    """Return the panels with something to draw, and those with only blanks and zeros.

    A page has room for only a few, so they are in order of `species_rank`, and then of how many points they have.
    """
    panels = sorted(_split(chart, rows), key=lambda panel: (panel.species_rank(species), -panel.nonzero_count))
    return [panel for panel in panels if panel.nonzero_count], [panel for panel in panels if not panel.nonzero_count]


def sort_panels(panels: list[Panel], species: str) -> list[Panel]:
    """Sort by species and heading, so that a river is in the same place from one figure to the next."""
    return sorted(panels, key=lambda panel: (panel.species_rank(species), panel.headings))


def species_rank(species: object, project_species: str) -> int:
    """Return 0 for the project's species, 1 for the others that Shadbook knows, 2 for the rest of the bycatch."""
    return 0 if species == project_species else 1 if species in SPECIES.codes else 2


def _split(chart: Chart, rows: pl.DataFrame) -> Iterator[Panel]:
    if rows.is_empty():
        return
    column, limit = (chart.line_column, MAX_LINES) if chart.line_column else (chart.category_column, MAX_CATEGORIES)
    for values, group in rows.group_by(chart.by, maintain_order=True) if chart.by else [((), rows)]:
        key: dict[str, object] = dict(zip(chart.by, values, strict=True))
        names = group[column].unique(maintain_order=True).to_list() if column else []
        if not column or len(names) <= limit:
            yield Panel(chart, key, group)
            continue
        for part, start in enumerate(range(0, len(names), limit), 1):
            in_part = pl.col(column).is_in(names[start : start + limit], nulls_equal=True)
            yield Panel(chart, key | {"part": f"part {part}"}, group.filter(in_part))
