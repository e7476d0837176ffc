"""JSON and GeoJSON to cells."""

import json
import re
from dataclasses import replace
from typing import Any

import polars as pl

from ....errors import ShadbookError
from .grid import Grid
from .records import grid_of_records
from .size_limits import MAX_MARKUP_BYTES, MAX_UNPACKED_BYTES, require_shape, require_within

_ONE_PAGE = "The file is one page of a longer download: it links to a next page. Load the other pages too."


def read_json(data: bytes) -> Grid:
    """A list of records, an object that holds one, GeoJSON, or a record on each line. Numbers stay as written."""
    require_within(len(data), MAX_MARKUP_BYTES, "bytes of JSON", "Save it as CSV or Parquet.")
    decoder = json.JSONDecoder(parse_float=str, parse_int=str, parse_constant=str, object_pairs_hook=_record)
    text, position, found = data.decode(), 0, []
    try:
        while start := re.compile(r"\S").search(text, position):
            value, position = decoder.raw_decode(text, start.start())
            found.append(value)
    except json.JSONDecodeError as error:
        raise ShadbookError(f"line {error.lineno} is not valid JSON ({error.msg}). Export it again.") from None
    except RecursionError:
        found = []
    records = _records_in(found[0]) if len(found) == 1 else found
    if not records or not all(isinstance(record, dict) for record in records) or not any(records):
        raise ShadbookError('it is JSON but not a list of records like [{"date": "1985-04-23", ...}, ...].')
    names = list(dict.fromkeys(name for record in records for name in record))
    require_shape(len(records), len(names), MAX_UNPACKED_BYTES // 10)
    columns = (
        pl.Series([_json_text(record.get(name)) or None for record in records], dtype=pl.String) for name in names
    )
    grid = grid_of_records([_json_text(name) for name in names], columns)
    return replace(grid, notes=(_ONE_PAGE,)) if _has_next_page(found[0]) else grid


def _record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        names = [name for name, _ in pairs]
        raise ShadbookError(f'a record gives "{max(record, key=names.count)}" twice. Keep one.')
    return record


def _records_in(document: Any) -> list[Any]:
    if isinstance(document, list):
        return document
    if document.get("type") == "FeatureCollection" and isinstance(document.get("features"), list):
        return [_feature_record(feature) for feature in document["features"]]
    lists = [value for value in document.values() if isinstance(value, list) and value and isinstance(value[0], dict)]
    return lists[0] if len(lists) == 1 else [] if lists else [document]


def _feature_record(feature: Any) -> Any:
    """A GeoJSON feature's properties, and its other members under their own names."""
    if not isinstance(feature, dict) or not isinstance(properties := feature.get("properties"), dict):
        return feature
    return {name: value for name, value in feature.items() if name != "properties"} | properties


def _has_next_page(document: Any) -> bool:
    links = document.get("links") if isinstance(document, dict) else None
    return isinstance(links, list) and any(isinstance(link, dict) and link.get("rel") == "next" for link in links)


def _json_text(value: Any) -> str:
    text = "" if value is None else value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return text if text.isascii() else text.encode(errors="replace").decode()  # JSON can spell half a character
