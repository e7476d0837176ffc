"""Export the report's figures as SVG, PDF, PNG and CSV files, for `report --figures`."""

import io
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from .formatting import plain_text
from .layout import draw_figure, report_style
from .panels import Panel, make_panels, sort_panels
from .queries import run_query
from .sections import SECTIONS
from .selection import WHOLE, Selection
from .specs import Chart

_PANELS_PER_PAGE = 6
# Without dates in them, the same warehouse gives the same files.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def figure_files(
    connection: Connection, settings: Settings, track: Track = untracked, selection: Selection = WHOLE
) -> Iterator[tuple[str, bytes]]:
    """Yield each file's name and bytes: every panel of every figure, the numbers of each, and their captions."""
    species, synthetic = settings.get("project.species"), settings.get("project.synthetic")
    captions = []
    charts = [spec for each in SECTIONS if selection.covers(each) for spec in each.contents if isinstance(spec, Chart)]
    for chart in track(charts, "Saving figures"):
        result = run_query(connection, chart.name, chart.sql, settings, selection.rivers)
        panels = sort_panels(make_panels(chart, result.rows, species)[0], species)
        if panels:
            yield f"{chart.name}.csv", result.csv(synthetic=synthetic).encode()
        panels = [panel for panel in panels if not panel.is_one_point]
        for page, start in enumerate(range(0, len(panels), _PANELS_PER_PAGE), 1):
            name, page_panels = chart.name + (f"_{page}" if page > 1 else ""), panels[start : start + _PANELS_PER_PAGE]
            files = {extension: io.BytesIO() for extension in _METADATA}
            with report_style():
                figure = draw_figure(page_panels, synthetic=synthetic)
                for extension, file in files.items():
                    figure.savefig(file, format=extension, dpi=300, metadata=_METADATA[extension])
            yield from ((f"{name}.{extension}", file.getvalue()) for extension, file in files.items())
            captions.append(f"{name}\n{_caption(chart, page_panels, synthetic)}\n")
    if captions:
        yield "captions.txt", "\n".join([*captions, *map(plain_text, selection.withheld or ())]).encode()


def _caption(chart: Chart, page_panels: list[Panel], synthetic: bool) -> str:
    labels = [f"({letter}) {panel.label}" for letter, panel in zip(ascii_lowercase, page_panels, strict=False)]
    sentences = (
        "Synthetic data." if synthetic else "",
        chart.title if chart.title.endswith("?") else f"{chart.title}.",
        f"{'; '.join(labels)}." if len(page_panels) > 1 else f"{page_panels[0].label}." if page_panels[0].key else "",
        chart.caption.replace("`", ""),
        "Pale strokes are 95% limits." if "lower" in page_panels[0].rows.columns else "",
    )
    return " ".join(filter(None, sentences))
