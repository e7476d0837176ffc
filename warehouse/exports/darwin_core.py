"""A Darwin Core Archive: an event core, an occurrence extension, meta.xml and EML."""

import re
from pathlib import Path

import jinja2
import polars as pl

from ...errors import ShadbookError
from ...schemas.settings import FILE_NAME, Settings
from ..connection import Connection
from .about import MADE_BY, About
from .occurrences import event_core, occurrence_extension, read_occurrences
from .tables import safe_for_spreadsheets

_NOT_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_darwin_core(
    folder: Path, connection: Connection, settings: Settings, about: About
) -> tuple[dict[str, int], list[str]]:
    """Give the number of rows in each file, and remarks on what a publisher such as GBIF would find missing."""
    rows = read_occurrences(connection, public=about.public)
    if rows.is_empty() and about.withheld:
        raise ShadbookError("\n".join(["No catch is left for a public Darwin Core Archive.", *about.withheld]))
    if rows.is_empty():
        raise ShadbookError(
            "A Darwin Core Archive holds catches, tows, hauls and counts, and this project has none. "
            "For summary tables, export csv."
        )
    events, occurrences = event_core(rows, settings, about), occurrence_extension(rows, settings, about)
    # A column with nothing in it is left out, so that a public archive does not so much as name recordedBy.
    files = {
        name: frame.select(column.name for column in frame if column.count() or column.name == "scientificName")
        for name, frame in (("event", events), ("occurrence", occurrences))
    }
    folder.mkdir()
    for name, frame in files.items():
        flat = frame.with_columns(pl.col(pl.String).str.replace_all(r"[\x00-\x1f\x85\u2028\u2029]+", " "))
        safe_for_spreadsheets(flat).write_csv(folder / f"{name}.txt", separator="\t", quote_style="never")
    facts = {
        "about": about,
        "made_by": MADE_BY,
        "files": {name: frame.columns for name, frame in files.items()},
        "rivers": events["waterBody"].drop_nulls().unique().sort(),
        "latitudes": events["decimalLatitude"].drop_nulls().sort().to_list(),
        "longitudes": events["decimalLongitude"].drop_nulls().sort().to_list(),
        "dates": events["eventDate"].sort().to_list(),
        "taxa": occurrences["scientificName", "vernacularName"].drop_nulls().unique().sort("vernacularName").rows(),
        "protocols": events["samplingProtocol"].unique().sort(),
    }
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    for name in ("meta.xml", "eml.xml"):
        (folder / name).write_bytes(_NOT_XML.sub(" ", templates.get_template(name).render(facts)).encode() + b"\n")
    return {name: frame.height for name, frame in files.items()}, _wanting(events, occurrences, about)


def _wanting(events: pl.DataFrame, occurrences: pl.DataFrame, about: About) -> list[str]:
    remarks = []
    if unset := [f"export.{name}" for name in ("creator", "email", "licence") if not getattr(about, name)]:
        remarks.append(f"Before you publish it, set {', '.join(unset)} in {FILE_NAME}.")
    if unplaced := events["decimalLatitude"].null_count():
        remarks.append(
            f"Events with no coordinates: {unplaced:,}. Set latitude and longitude under [sites.NAME] or [rivers.NAME]."
        )
    for column, what, setting in (
        ("scientificName", "scientific name", "scientific_name"),
        ("scientificNameID", "WoRMS id (OBIS needs one)", "worms_id"),
    ):
        if lacking := ", ".join(occurrences.filter(pl.col(column).is_null())["vernacularName"].unique().sort()):
            remarks.append(f"No {what} for: {lacking}. Set {setting} under [species.NAME].")
    return remarks
