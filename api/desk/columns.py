"""The columns that a person can choose from, in each unit that they could be written in."""

from typing import Any

from ...schemas.aliases import DATE_PARTS
from ...schemas.declaration import Field, RecordType
from ...schemas.records import RECORD_TYPES
from ...schemas.records.adults import MICROFILM
from ...schemas.records.shared_fields import YEAR
from ...schemas.units import UNITS
from .keying.keyed_page import FILLED_IN


def record_types() -> dict[str, dict[str, Any]]:
    return {name: {"grain": kind.grain, "fields": _fields(kind)} for name, kind in RECORD_TYPES.items()}


def keyed_fields() -> list[dict[str, Any]]:
    """Those that a keyer types."""
    return [_described(field) for field in (YEAR, *MICROFILM.fields) if field.name not in FILLED_IN]


def _fields(record_type: RecordType) -> list[dict[str, Any]]:
    parts = [name for name in DATE_PARTS if "date" in record_type and name not in record_type]
    of_date = [Field(name, "integer", f"The {name}, where the date is in parts") for name in parts]
    return [_described(field) for field in (*record_type.fields, *of_date)]


def _described(field: Field) -> dict[str, Any]:
    """`columns` has the field's name in each unit, with the words to show for it."""
    units = [unit for unit in UNITS.values() if field.unit and unit.dimension == UNITS[field.unit].dimension]
    words = field.stem.replace("_", " ")
    return {
        "name": field.name,
        "words": words,
        "meaning": field.meaning,
        "catch": field.catch,
        "numeric": field.numeric,
        "columns": {f"{field.stem}_{unit.code}": f"{words} ({unit.label})" for unit in units} or {field.name: words},
    }
