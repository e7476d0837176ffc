"""Render the report: run each section's queries, draw its charts and fill the Jinja template."""

import itertools
from collections.abc import Iterable
from pathlib import Path
from urllib.parse import quote

import jinja2
import polars as pl

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...versions import SOFTWARE
from ...warehouse.connection import Connection, dicts
from ...warehouse.dependencies import lacks_records
from ..method import Method
from ..registry import METHODS
from . import formatting
from .figure_cache import FigureCache
from .headlines import Stock, bycatch, summarize_stocks
from .items import ShownChart, ShownTable, show_chart, show_table
from .layout import draw_figure, report_style
from .panels import Panel
from .queries import run_query
from .sections import SECTIONS, methods, quality, status
from .selection import WHOLE, Selection
from .specs import Chart, Section
from .svg import as_svg

Shown = dict[str, list[ShownChart | ShownTable]]

_SUMMARY = """
    select count(*) as files, coalesce(sum(rows_read), 0) as read, coalesce(sum(rows_loaded), 0) as loaded,
        coalesce(sum(rows_quarantined), 0) as held, coalesce(sum(rows_skipped), 0) as skipped,
        (select max(made_at)::date from ledger) as last_change,
        (select count(*) from audit where status in ('failed', 'crashed') and level = 'block') as blocking,
        (select count(*) from estimates where not current) as stale,
        (select list(method order by method) from estimates where quantity = 'failed') as failed
    from loads
    where current"""
_RELEASE = """
    select name, made_at::date as date, note, software,
        exists (from ledger where seq > r.seq and kind not in ('estimate', 'audit')) as changed
    from releases as r
    order by seq desc
    limit 1"""
_ESTIMATED = "select distinct method from estimates where value is not null and $on_rivers"
_FILTERS = ("humanize", "sentence_case", "place_name", "plain_text", "pluralize", "join_names", "join_words")
_FILTERS += ("format_percent", "format_date")


def render_report(
    connection: Connection,
    settings: Settings,
    track: Track = untracked,
    figures: FigureCache | None = None,
    selection: Selection = WHOLE,
) -> str:
    """Return the report's HTML. The same warehouse gives the same text."""
    (summary,) = dicts(connection, _SUMMARY)
    release = next(iter(dicts(connection, _RELEASE)), None)
    has_records = bool(summary["files"] or selection.withheld)  # a public warehouse has no loads of commercial records
    sections = [section for section in SECTIONS if has_records and selection.covers(section)]
    # What is bycatch, and what is an old verdict, do not depend on the rivers chosen.
    latest = run_query(connection, "status", status.SQL, settings)
    findings = run_query(connection, "findings", quality.FINDINGS, settings).rows.to_dicts()
    stocks = [
        stock
        for stock in summarize_stocks(latest.rows, settings, findings)
        if status.SECTION in sections and stock.river in (selection.rivers or [stock.river])
    ]
    with_contents = [section for section in sections if release or not section.needs_release]
    incidental = bycatch(latest.rows, settings.get("project.species"))
    figures = figures or FigureCache(connection)
    shown = _show_contents(connection, settings, selection, with_contents, incidental, figures, track)

    used = set(run_query(connection, "methods", _ESTIMATED, settings, selection.rivers).rows["method"])
    if sections != [methods.SECTION]:
        used &= {*_methods_shown(shown), *_methods_cited(stocks)}
    described: list[Method] = [method for method in METHODS.values() if method.name in used]
    return _template().render(
        name=settings.get("project.name"),
        author=selection.author or settings.get("report.author") or settings.get("export.creator"),
        credit=settings.get("export.description"),
        synthetic=settings.get("project.synthetic"),
        software=SOFTWARE,
        selection=selection,
        has_records=has_records,
        summary=summary,
        release=release,
        stocks=stocks,
        status_result=run_query(connection, "status", status.SQL, settings, selection.rivers)
        if selection.rivers
        else latest,
        sections=[
            section
            for section in SECTIONS
            if (bool(described) if section is methods.SECTION else section in sections)
            if shown.get(section.name) or section.macro or section.name in selection.sections
        ],
        shown=shown,
        tables={item.spec.name: item.number for items in shown.values() for item in items if not item.is_chart},
        methods=described,
        references=sorted(
            {reference for method in described for reference in method.references},
            key=lambda work: str(work).casefold(),
        ),
    )


def _show_contents(
    connection: Connection,
    settings: Settings,
    selection: Selection,
    sections: list[Section],
    incidental: pl.DataFrame,
    figures: FigureCache,
    track: Track,
) -> Shown:
    """Run the sections' queries and draw their charts. Figures and tables are each numbered from 1."""
    species, synthetic = settings.get("project.species"), settings.get("project.synthetic")

    def draw(panel: Panel, name: str, title: str) -> str:
        return figures.svg(_panel_svg, panel, name, title, synthetic)

    specs = [
        (section, spec)
        for section in sections
        for spec in section.contents
        if not (isinstance(spec, Chart) and lacks_records(connection, spec.sql))
    ]
    shown: Shown = {section.name: [] for section in SECTIONS}
    figure_numbers, table_numbers = itertools.count(1), itertools.count(1)
    with report_style():
        for section, spec in track(specs, "Drawing"):
            result = run_query(connection, spec.name, spec.sql, settings, selection.rivers)
            rows = result.rows
            if spec.without_bycatch:
                rows = rows.join(incidental, on=["species", "river"], how="anti", maintain_order="left")
            if isinstance(spec, Chart):
                shown[section.name] += show_chart(spec, result, rows, species, figure_numbers, draw)
            else:
                shown[section.name] += show_table(spec, result, rows, table_numbers)
    return shown


def _panel_svg(panel: Panel, name: str, title: str, synthetic: bool) -> str:
    return as_svg(draw_figure([panel], synthetic=synthetic), name, title)


def _methods_shown(shown: Shown) -> Iterable[str]:
    return (name for items in shown.values() for item in items for name in item.spec.methods)


def _methods_cited(stocks: list[Stock]) -> Iterable[str]:
    for row in (row for stock in stocks for row in stock.cited.values()):
        yield from (row["method"], *METHODS[row["method"]].after)


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {name: getattr(formatting, name) for name in _FILTERS}
    environment.filters |= {"data_url": _data_url, "css_text": _css_text}
    return environment.get_template("report.html")


def _css_text(text: str) -> str:
    """Escape a user's text for a string in the style sheet, where HTML's escapes mean nothing."""
    return "".join(char if char.isalnum() or char == " " else f"\\{ord(char):06x} " for char in text)


def _data_url(text: str, media_type: str) -> str:
    if media_type == "image/svg+xml" and "'" not in text:
        text = text.replace('"', "'")  # a third shorter, once escaped
    return f"data:{media_type};charset=utf-8," + quote(text, safe=" /=:;,'()")
