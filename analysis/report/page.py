"""Putting the report together."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote

import jinja2

from ...progress import Track, untracked
from ...schemas.settings import Settings
from ...versions import SOFTWARE
from ...warehouse.connection import Connection, dicts
from ...warehouse.dependencies import lacks_records
from . import status, words
from .backing import Numbers, query
from .canvas import house_style, sheet
from .contents import SECTIONS
from .exhibit import Chart, Table, in_reading_order, panels
from .svg import as_svg

# Of one figure: the project's own species may have the larger number, and the others fill it out to the smaller.
_PANELS, _OWN_PANELS = 6, 9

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
class Shown:
    """A figure or table as the page has it. `drawn` holds each panel's label and SVG; the other lists, labels."""

    exhibit: Chart | Table
    numbers: Numbers
    drawn: list[tuple[str, str]] = field(default_factory=list)
    no_room: Sequence[str] = ()
    no_value: Sequence[str] = ()


def render_report(connection: Connection, settings: Settings, track: Track = untracked) -> str:
    """The report on the warehouse as it stands. The same warehouse gives the same text."""
    (summary,) = dicts(connection, _SUMMARY)
    release = next(
        iter(dicts(connection, "select name, made_at::date as date, note from releases order by seq desc")), None
    )
    wanted = [
        (section, exhibit)
        for section in (SECTIONS if summary["files"] else ())
        for exhibit in section.exhibits
        if release or section.name != "changes"
        if isinstance(exhibit, Table) or not lacks_records(connection, exhibit.sql)
    ]
    shown: dict[str, list[Shown]] = {section.name: [] for section in SECTIONS}
    with house_style():
        for section, exhibit in track(wanted, "Drawing"):
            if each := _show(exhibit, query(connection, exhibit.name, exhibit.sql), settings):
                shown[section.name].append(each)
    standing = query(connection, "status", status.SQL)
    return _template().render(
        name=settings.get("project.name"),
        credit=settings.get("export.description"),
        synthetic=settings.get("project.synthetic"),
        software=SOFTWARE,
        summary=summary,
        release=release,
        stocks=status.stocks(standing.rows, settings),
        status_numbers=standing,
        sections=[each for each in SECTIONS if shown[each.name] or each.name in ("status", "changes")],
        shown=shown,
    )


def _show(exhibit: Chart | Table, numbers: Numbers, settings: Settings) -> Shown | None:
    if isinstance(exhibit, Table):
        return Shown(exhibit, numbers) if numbers.rows.height or exhibit.when_empty else None
    species, synthetic = settings.get("project.species"), settings.get("project.synthetic")
    full, empty = panels(exhibit, numbers.rows, species)
    room = min(_OWN_PANELS, max(_PANELS, sum(panel.precedence(species) == 0 for panel in full)))
    drawn = []
    for at, panel in enumerate(in_reading_order(full[:room], species)):
        title = f"{exhibit.title}: {panel.label}" if panel.key else exhibit.title
        drawn.append((panel.label, as_svg(sheet([panel], synthetic=synthetic), f"{exhibit.name}{at}", title)))
    no_room, no_value = ([panel.label for panel in in_reading_order(some, species)] for some in (full[room:], empty))
    return Shown(exhibit, numbers, drawn, no_room, no_value) if numbers.rows["value"].count() else None


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        each.__name__: each for each in (words.words, words.capital, words.percent, words.counted, words.listing)
    }
    environment.filters["data_url"] = _data_url
    return environment.get_template("report.html")


def _data_url(text: str, media_type: str) -> str:
    if media_type == "image/svg+xml" and "'" not in text:
        text = text.replace('"', "'")  # a third shorter, once escaped
    return f"data:{media_type};charset=utf-8," + quote(text, safe=" /=:;,'()")
