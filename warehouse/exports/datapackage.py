"""Parquet or CSV files, described by a Frictionless datapackage.json."""

import json
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import polars as pl

from ...hashing import file_sha256, sha256
from ...schemas.records import RECORD_TYPES
from ...system_files import is_system_file
from ..spreadsheet_text import as_csv_text
from .about import MADE_BY, SYNTHETIC, About, slug
from .tables import ExportTable, distinct_name, safe_for_spreadsheets

DESCRIPTOR = "datapackage.json"
_WARNING = "SYNTHETIC.txt"
_MEDIA_TYPES = {"csv": "text/csv", "parquet": "application/vnd.apache.parquet"}
_PROFILES = {"csv": "tabular-data-resource", "parquet": "data-resource"}  # the tabular profile is for CSV alone
_APOSTROPHE = (
    "In the CSV files an apostrophe was put before any text that a spreadsheet would run as a formula: text that "
    "starts with =, +, -, @, a tab or a carriage return, and is not a number."
)


def write_package(folder: Path, tables: Sequence[ExportTable], about: About, form: str) -> None:
    folder.mkdir()
    taken: set[str] = set()
    resources = []
    for table in tables:
        path = folder / f"{distinct_name(table.name, taken, 100)}.{form}"
        rows = table.rows
        if form == "csv":
            rows = safe_for_spreadsheets(rows).rename(as_csv_text)
            rows.write_csv(path, datetime_format="%Y-%m-%dT%H:%M:%S%.f")
        else:
            rows.write_parquet(path, metadata={"title": about.title, "description": " ".join(about.paragraphs)})
        fields = [_field(table, old, new, form) for old, new in zip(table.rows.columns, rows.columns, strict=True)]
        resources.append(
            {"name": path.stem, "path": path.name, "description": table.grain, "format": form}
            | {"mediatype": _MEDIA_TYPES[form], "sha256": file_sha256(path)}
            | (_csv_facts(path) if form == "csv" else {})
            | {"profile": _PROFILES[form], "schema": {"fields": fields, **_keys(table, tables)}}
        )
    contact = {"title": about.creator, "role": "author"} | ({"email": about.email} if about.email else {})
    package = {
        "name": slug(about.title),
        "id": about.identifier,
        "title": about.title,
        "description": "\n\n".join([*about.paragraphs, *([_APOSTROPHE] if form == "csv" else [])]),
        "created": about.made_at,
        "contributors": [contact] if about.creator else None,
        "licenses": [{"name": about.licence, "path": about.licence_url}] if about.licence else None,
        "shadbook": {"software": MADE_BY, "ledger": about.ledger, "public": about.public, "synthetic": about.synthetic},
        "resources": resources,
    }
    stated = {key: value for key, value in package.items() if value is not None}
    (folder / DESCRIPTOR).write_bytes(json.dumps(stated, indent=2).encode() + b"\n")
    if about.synthetic:
        (folder / _WARNING).write_bytes(SYNTHETIC.encode() + b"\n")


def is_untouched_package(folder: Path | zipfile.Path) -> bool:
    """True of a folder that holds an earlier export and nothing else, so that replacing it loses no one's work."""
    try:
        package = json.loads((folder / DESCRIPTOR).read_bytes())
        hashes = {resource["path"]: resource["sha256"] for resource in package["resources"]}
        files = (path for path in folder.iterdir() if not is_system_file(path.name))
        others = (path for path in files if path.name not in (DESCRIPTOR, _WARNING))
        return "shadbook" in package and all(hashes[path.name] == sha256(path.read_bytes()) for path in others)
    except (OSError, ValueError, LookupError, TypeError):
        return False


def _csv_facts(path: Path) -> dict[str, Any]:
    # Frictionless finds a fault in a Parquet file that states its hash, since it does not read one as bytes.
    return {"encoding": "utf-8", "dialect": {"delimiter": ","}, "hash": f"sha256:{file_sha256(path)}"}


def _field(table: ExportTable, column: str, header: str, form: str) -> dict[str, Any]:
    dtype, described = table.rows.schema[column], table.columns[column]
    others = {pl.Boolean: "boolean", pl.Date: "date", pl.Datetime: "datetime"}
    record_type = (
        "integer" if dtype.is_integer() else "number" if dtype.is_float() else others.get(dtype.base_type(), "string")
    )
    field = {"name": header, "type": record_type, "description": described.meaning, "unit": described.unit}
    # How a reader that goes through pandas, as Frictionless does, sees the nulls in a Parquet file.
    nulls = (
        {"missingValues": ["nan", "NaT"]}
        if form == "parquet" and record_type in ("integer", "number", "datetime")
        else {}
    )
    return {key: value for key, value in field.items() if value} | nulls


def _keys(table: ExportTable, tables: Sequence[ExportTable]) -> dict[str, Any]:
    if table.name not in RECORD_TYPES:
        return {}
    keys: dict[str, Any] = {"primaryKey": ["record_id"]} if "record_id" in table.columns else {}
    parent = RECORD_TYPES[table.name].parent
    if parent and RECORD_TYPES[parent.type].key == (parent.by,) and any(other.name == parent.type for other in tables):
        keys["foreignKeys"] = [{"fields": [parent.by], "reference": {"resource": parent.type, "fields": [parent.by]}}]
    return keys
