"""Views over every record type that declares its `sampling`: what the audit and Darwin Core read."""

from ..schemas.declaration import RecordType, Sampling
from ..schemas.records import RECORD_TYPES
from .connection import quoted
from .view import View


def sampling_views() -> list[View]:
    sampled = [(record_type, record_type.sampling) for record_type in RECORD_TYPES.values() if record_type.sampling]
    days = [_days(record_type) for record_type, sampling in sampled if sampling.annual]
    observed = dict.fromkeys(_observations(record_type, sampling) for record_type, sampling in sampled)
    return [
        View("store.sampling_days", " UNION ".join(days)),
        View("store.observed", " UNION ALL BY NAME ".join(observed)),
    ]


def _days(record_type: RecordType) -> str:
    fished = "fished" if record_type.has_catch else "true"
    return f"SELECT '{record_type.name}' AS type, river, date, {fished} AS fished FROM {record_type.name}"


def _observations(record_type: RecordType, sampling: Sampling) -> str:
    """Without a view of its own, each record is an observation, and those whose keys differ in species alone are
    one event.
    """
    if sampling.view:
        return f"SELECT * FROM {sampling.view}"
    key = ", ".join(f"{quoted(name)}::VARCHAR" for name in record_type.key if name != "species")
    columns = {
        "event": f"to_json([{key}])::VARCHAR" if key and not record_type.key_when else "record_id",
        "species": "species" if "species" in record_type else "(SELECT project_species FROM store.settings)",
        "count": sampling.count and quoted(sampling.count),
        "kg": sampling.weight and quoted(sampling.weight),
        "site": sampling.site and quoted(sampling.site),
    }
    select = ", ".join(f"{sql} AS {name}" for name, sql in columns.items() if sql)
    fished = " WHERE fished" if record_type.has_catch else ""
    return f"SELECT '{record_type.name}' AS type, river, date, {select} FROM {record_type.name}{fished}"
