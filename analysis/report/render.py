"""Render the report: run each section's queries, draw its charts and fill the Jinja template."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

import jinja2

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...versions import SOFTWARE
from ...warehouse.connection import Connection, dicts
from ...warehouse.dependencies import lacks_records
from .figure_cache import FigureCache
from .formatting import format_percent, humanize, join_names, pluralize, sentence_case
from .layout import draw_figure, report_style
from .panels import Panel, make_panels, sort_panels
from .queries import QueryResult, run_query
from .sections import SECTIONS, status
from .specs import Chart, SummaryTable
from .svg import as_svg

# A chart has room for nine panels of the project's species. Other species only make it up to six.
_MAX_PANELS, _USUAL_PANELS = 9, 6

_SUMMARY = """
    select count(*) as files, coalesce(sum(rows_read), 0) as read, coalesce(sum(rows_loaded), 0) as loaded,
        coalesce(sum(rows_quarantined), 0) as held, coalesce(sum(rows_skipped), 0) as skipped,
        (select max(made_at)::date from ledger) as last_change,
        (select count(*) from audit where status in ('failed', 'crashed')) as findings,
        (select count(*) from audit where status in ('failed', 'crashed') and level = 'block') as blocking,
        (select count(*) from estimates where not current) as stale,
        (select string_agg(method, ', ' order by method) from estimates where quantity = 'failed') as failed
    from loads
    where current"""


@dataclass(frozen=True)
class RenderedItem:
    """A chart or table, ready for the template.

    svgs: the label and SVG of each panel drawn.
    omitted, empty: the labels of the panels left out for want of room, and for having only blanks and zeros.
    """

    spec: Chart | SummaryTable
    result: QueryResult
    svgs: Sequence[tuple[str, str]] = ()
    omitted: Sequence[str] = ()
    empty: Sequence[str] = ()

    @property
    def is_chart(self) -> bool:
        return isinstance(self.spec, Chart)


def render_report(
    connection: Connection, settings: Settings, track: Track = untracked, figures: FigureCache | None = None
) -> str:
    """Return the report's HTML. The same warehouse gives the same text."""
    figures = figures or FigureCache(connection)
    (summary,) = dicts(connection, _SUMMARY)
    release = next(
        iter(dicts(connection, "select name, made_at::date as date, note from releases order by seq desc")), None
    )
    specs = [
        (section, spec)
        for section in (SECTIONS if summary["files"] else ())
        for spec in section.contents
        if release or not section.needs_release
        if isinstance(spec, SummaryTable) or not lacks_records(connection, spec.sql)
    ]
    rendered: dict[str, list[RenderedItem]] = {section.name: [] for section in SECTIONS}
    with report_style():
        for section, spec in track(specs, "Drawing"):
            if item := _render_item(spec, run_query(connection, spec.name, spec.sql), settings, figures):
                rendered[section.name].append(item)
    status_result = run_query(connection, "status", status.SQL)
    return _template().render(
        name=settings.get("project.name"),
        credit=settings.get("export.description"),
        synthetic=settings.get("project.synthetic"),
        software=SOFTWARE,
        summary=summary,
        release=release,
        stocks=status.summarize_stocks(status_result.rows, settings),
        status_result=status_result,
        sections=[section for section in SECTIONS if rendered[section.name] or section.macro],
        rendered=rendered,
    )


def _render_item(
    spec: Chart | SummaryTable, result: QueryResult, settings: Settings, figures: FigureCache
) -> RenderedItem | None:
    """Draw a chart's panels as SVG. Return None for a chart or table with nothing to show."""
    if isinstance(spec, SummaryTable):
        return RenderedItem(spec, result) if result.rows.height or spec.when_empty else None
    if not result.rows["value"].count():
        return None
    species, synthetic = settings.get("project.species"), settings.get("project.synthetic")
    panels, empty = make_panels(spec, result.rows, species)
    limit = min(_MAX_PANELS, max(_USUAL_PANELS, sum(panel.species_rank(species) == 0 for panel in panels)))
    svgs = []
    for index, panel in enumerate(sort_panels(panels[:limit], species)):
        title = f"{spec.title}: {panel.label}" if panel.key else spec.title
        svgs.append((panel.label, figures.svg(_panel_svg, panel, f"{spec.name}{index}", title, synthetic)))
    omitted_labels = [panel.label for panel in sort_panels(panels[limit:], species)]
    return RenderedItem(spec, result, svgs, omitted_labels, [panel.label for panel in sort_panels(empty, species)])


def _panel_svg(panel: Panel, name: str, title: str, synthetic: bool) -> str:
    return as_svg(draw_figure([panel], synthetic=synthetic), name, title)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        function.__name__: function for function in (humanize, sentence_case, format_percent, pluralize, join_names)
    }
    environment.filters["data_url"] = _data_url
    return environment.get_template("report.html")


def _data_url(text: str, media_type: str) -> str:
    if media_type == "image/svg+xml" and "'" not in text:
        text = text.replace('"', "'")  # a third shorter, once escaped
    return f"data:{media_type};charset=utf-8," + quote(text, safe=" /=:;,'()")
