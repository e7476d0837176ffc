"""`store.TYPE_usable`: the records, and the rows in quarantine of which only some cells are in doubt.

An estimator's view reads it `where not list_has_any(held_cells, [the fields that it uses])`, so that a mistyped length
does not cost a catch rate its fish.
"""

import re

from ..schemas.declaration import RecordType, Rule
from ..schemas.records import RECORD_TYPES
from .connection import quoted
from .records import rows_table
from .view import View

PLACE_FIELDS = ("species", "river", "year", "date")


def usable_views() -> list[View]:
    return [View(f"store.{name}_usable", _usable_sql(record_type)) for name, record_type in RECORD_TYPES.items()]


def _usable_sql(record_type: RecordType) -> str:
    """The columns of the type's public view, and `held_cells`: the fields in doubt, which are empty."""
    name, parent = record_type.name, record_type.parent
    identity = [*record_type.key, *PLACE_FIELDS, *([parent.by] if parent else [])]
    values = {
        field: f"CASE WHEN NOT list_contains(d.held_cells, '{field}') THEN h.{quoted(field)} END"
        for field in record_type.names
        if field not in identity
    }
    joins, sound = "", ["d.confined", f"NOT list_has_any(d.held_cells, {identity})"]
    if parent:
        inherited = [*parent.inherits, *(["year"] if "date" in parent.inherits and "year" in record_type else [])]
        values |= {field: f"coalesce(h.{field}, p.{field})" for field in inherited}
        joins = f"""LEFT JOIN (SELECT DISTINCT {", ".join([parent.by, *inherited])} FROM store.{parent.type}_usable) p
            ON p.{parent.by} = h.{parent.by}"""
        sound.append(f"(NOT d.waits OR p.{parent.by} IS NOT NULL)")
        sound += [f"coalesce(h.{field} = p.{field}, true)" for field in inherited]
    if record_type.key:
        same_key = " AND ".join(
            f"r.{quoted(field)} IS NOT DISTINCT FROM h.{quoted(field)}" for field in record_type.key
        )
        # With a test of h alone in the condition, DuckDB 1 would compare every pair of rows.
        joins += f""" ANTI JOIN (FROM {rows_table(record_type)} WHERE keyed AND state = 'ok') r
            ON (h.state = 'error') = r.keyed AND {same_key}"""
    if record_type.gauge:
        sound.append("h.time IS NULL")  # one reading is not the day's mean
    replaced = ", ".join(f"{sql} AS {quoted(field)}" for field, sql in values.items())
    # Files that overlap give a row twice: it counts once. Two rows of one file may be parts of a sum: neither counts.
    return f"""
        SELECT *, []::VARCHAR[] AS held_cells FROM {name}
        UNION ALL BY NAME
        SELECT h.* EXCLUDE (load_id, row, state, outcome) {f"REPLACE ({replaced})" if replaced else ""}, d.held_cells
        FROM store.{name}_held h JOIN ({_doubts_sql(record_type)}) d ON d.load_id = h.load_id AND d.row = h.row {joins}
        QUALIFY bool_and({" AND ".join(sound)}) OVER (PARTITION BY h.record_id)
            AND count(*) OVER (PARTITION BY h.record_id) = count(DISTINCT h.load_id) OVER (PARTITION BY h.record_id)
            AND row_number() OVER (PARTITION BY h.record_id ORDER BY h.source_file, h.source_line) = 1"""


def _doubts_sql(record_type: RecordType) -> str:
    """For each held row that copies no other: its cells in doubt, and whether its errors are `confined` to them.

    A rule across fields casts doubt on each that it names. A row that `waits` for its parent may be sound in itself.
    """
    rules = "".join(
        f" WHEN rule = '{rule.code}' AND field = '{rule.field}' THEN {_fields_of(record_type, rule)}"
        for rule in record_type.rules
        if rule.severity == "error"
    )
    return f"""
        SELECT load_id, row,
            list_sort(list_distinct(flatten(list(CASE WHEN across THEN []{rules} ELSE [field] END)))) AS held_cells,
            bool_and(field IS NOT NULL AND (NOT across OR rule = 'no_parent')) AS confined,
            bool_or(across) AS waits
        FROM store.problems
        SEMI JOIN (FROM store.outcomes WHERE outcome = 'held' AND lead_load_id IS NULL) USING (load_id, row)
        WHERE type = '{record_type.name}' AND severity = 'error'
        GROUP BY load_id, row"""


def _fields_of(record_type: RecordType, rule: Rule) -> list[str]:
    words = re.findall(r"\w+", re.sub(r"'[^']*'", "", rule.condition))
    return [name for name in record_type.names if name == rule.field or name in words]
