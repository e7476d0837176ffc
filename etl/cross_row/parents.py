"""A child whose parent is missing waits in quarantine, and is admitted when the parent arrives."""

from ...schemas.declaration import Parent, RecordType
from ...warehouse.connection import Connection
from .queries import add_problems, live_rows


def _as_mistyped(column: str) -> str:
    """Equal for ids that differ only in look-alike characters, case, punctuation or zeros before a number."""
    unpadded = f"regexp_replace(translate(upper({column}), 'OIL', '011'), '(^|[^0-9])0+', '\\1', 'g')"
    return f"translate({unpadded}, 'SBZ -_.', '582')"


def find_parents(connection: Connection, record_type: RecordType, parent: Parent) -> None:
    by = parent.by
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
            FROM {live_rows(record_type)} child JOIN {parent.type} parent USING ({by})
            WHERE child.{name} <> parent.{name}
        """)  # fmt: skip
