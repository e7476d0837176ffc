"""The report's figures as files for a manuscript."""

import io
from collections.abc import Iterator
from string import ascii_lowercase
from typing import Any

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from .backing import query
from .canvas import house_style, sheet
from .contents import CHARTS
from .exhibit import Chart, Panel, in_reading_order, panels

_PANELS_A_PAGE = 6
# Without dates in them, the same warehouse gives the same files.
_METADATA: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


def figure_files(connection: Connection, settings: Settings, track: Track = untracked) -> Iterator[tuple[str, bytes]]:
    """Each file's name and bytes: every panel of every figure, the numbers of each, and their captions."""
    species, synthetic = settings.get("project.species"), settings.get("project.synthetic")
    captions = []
    for chart in track(CHARTS, "Saving figures"):
        numbers = query(connection, chart.name, chart.sql)
        every = in_reading_order(panels(chart, numbers.rows, species)[0], species)
        if every:
            yield f"{chart.name}.csv", numbers.csv(synthetic=synthetic).encode()
        for page, start in enumerate(range(0, len(every), _PANELS_A_PAGE), 1):
            name, some = chart.name + (f"_{page}" if page > 1 else ""), every[start : start + _PANELS_A_PAGE]
            files = {ending: io.BytesIO() for ending in _METADATA}
            with house_style():
                figure = sheet(some, synthetic=synthetic)
                for ending, file in files.items():
                    figure.savefig(file, format=ending, dpi=300, metadata=_METADATA[ending])
            yield from ((f"{name}.{ending}", file.getvalue()) for ending, file in files.items())
            captions.append(f"{name}\n{_caption(chart, some, synthetic)}\n")
    if captions:
        yield "captions.txt", "\n".join(captions).encode()


def _caption(chart: Chart, some: list[Panel], synthetic: bool) -> str:
    named = [f"({letter}) {panel.label}" for letter, panel in zip(ascii_lowercase, some, strict=False)]
    sentences = (
        "Synthetic data." if synthetic else "",
        chart.title if chart.title.endswith("?") else f"{chart.title}.",
        f"{'; '.join(named)}." if len(some) > 1 else f"{some[0].label}." if some[0].key else "",
        chart.caption.replace("`", ""),
        "Pale strokes are 95% limits." if "lower" in some[0].rows.columns else "",
    )
    return " ".join(filter(None, sentences))
