"""A child whose parent is missing waits in quarantine, and is admitted when the parent arrives."""

from collections.abc import Callable

from ...archive.ledger import Entry
from ...errors import ShadbookError
from ...schemas.declaration import Parent, RecordType
from ...schemas.records import RECORD_TYPES
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.records import parent_rows, rows_table
from ..batch import parse_load
from ..reading import ParsedFile
from .queries import add_problems, live_rows

LEFT_OUT = "parent_left_out"


def parents_left_out(
    load: Entry, parsed: ParsedFile, original: Callable[[str], bytes], settings: Settings
) -> list[str]:
    """The ids of the sets, hauls or tows that this load's keep and drop leave out."""
    parents = (record_type.parent for record_type in RECORD_TYPES.values() if record_type.parent)
    by = next((parent.by for parent in parents if parent.type == load["type"]), None)
    unfiltered = {name: value for name, value in load["options"].items() if name not in ("keep", "drop")}
    if not by or unfiltered == load["options"]:
        return []
    data = original(load["stored"])
    try:
        ids = parse_load(load | {"options": unfiltered}, data, settings).rows[by]
    except ShadbookError:  # the rows left out may be why the rule has a filter; their children then wait
        return []
    return sorted(set(ids.drop_nulls()) - set(parsed.rows[by]))


def _as_mistyped(column: str) -> str:
    """Equal for ids that differ only in look-alike characters, case, punctuation or zeros before a number."""
    unpadded = f"regexp_replace(translate(upper({column}), 'OIL', '011'), '(^|[^0-9])0+', '\\1', 'g')"
    return f"translate({unpadded}, 'SBZ -_.', '582')"


def find_parents(connection: Connection, record_type: RecordType, parent: Parent) -> None:
    by = parent.by
    _skip_with_parents(connection, record_type, parent)
    add_problems(connection, record_type, "no_parent", f"""
        WITH held AS (SELECT DISTINCT {by}, true AS is_held FROM store.{parent.type}_held),
        near AS (
            SELECT {_as_mistyped(by)} AS mistyped, min({by}) AS meant FROM {parent.type}
            GROUP BY ALL HAVING count(DISTINCT {by}) = 1
        )
        SELECT load_id, row, '{by}' AS field, child.{by} AS text, if(is_held, NULL, meant) AS suggestion,
            '{by} "' || child.{by} || '" ' || CASE
                WHEN is_held THEN 'belongs to a {parent.type} row that is in quarantine, and waits for it.'
                ELSE 'is not in {parent.type}. '
                    || coalesce('Did you mean ' || meant || '?', 'It waits until that is loaded.')
            END AS message
        FROM {live_rows(record_type)} child
        ANTI JOIN {parent.type} USING ({by})
        ANTI JOIN left_out USING ({by})
        LEFT JOIN held USING ({by})
        LEFT JOIN near ON near.mistyped = {_as_mistyped(f"child.{by}")}
        WHERE child.{by} IS NOT NULL
    """)  # fmt: skip
    inherited = [*parent.inherits, *(["year"] if "date" in parent.inherits and "year" in record_type else [])]
    for name in inherited:
        add_problems(connection, record_type, "differs_from_parent", f"""
            SELECT load_id, row, '{name}' AS field, child.{name}::VARCHAR AS text,
                parent.{name}::VARCHAR AS suggestion,
                '{name} is ' || child.{name} || ' here but ' || parent.{name} || ' in {parent.type} '
                || child.{by} || '.' AS message
            FROM {live_rows(record_type)} child JOIN {parent_rows(parent)} parent USING ({by})
            WHERE child.{name} <> parent.{name}
        """)  # fmt: skip


def _skip_with_parents(connection: Connection, record_type: RecordType, parent: Parent) -> None:
    """The children of a parent that was filtered out or excluded have nothing to wait for."""
    by, parents = parent.by, RECORD_TYPES[parent.type]
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE left_out AS
        SELECT {by}, min(how) AS how FROM (
            SELECT id AS {by}, 'left out by the source rule' AS how FROM store.left_out_parents
            WHERE type = '{parent.type}'
            UNION ALL SELECT {by}, 'excluded' FROM {rows_table(parents)} WHERE state = 'excluded'
        ) ANTI JOIN {live_rows(parents)} USING ({by}) GROUP BY ALL""")
    add_problems(connection, record_type, LEFT_OUT, f"""
        SELECT load_id, row, 'its {parent.type} row, ' || {by} || ', was ' || how AS message
        FROM {live_rows(record_type)} JOIN left_out USING ({by})
    """, severity="warning")  # fmt: skip
