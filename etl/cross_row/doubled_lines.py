"""A line of a page that was keyed twice by every keyer leaves no disagreement to show it."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection
from .queries import add_problems, compared_value, live_rows


def flag_doubled_lines(connection: Connection, record_type: RecordType) -> None:
    """Warn of a line with a catch that is the same as the line before it in all but its number."""
    cells = ", ".join(compared_value(record_type, name) for name in record_type.compared if name != "line")
    caught = " OR ".join(f"{field.name} > 0" for field in record_type.fields if field.catch)
    add_problems(connection, record_type, "doubled_line", f"""
        WITH lines AS MATERIALIZED (
            SELECT load_id, row, line, hash({cells}) AS cells FROM {live_rows(record_type)}
            ANTI JOIN (FROM store.problems WHERE across AND severity = 'error') USING (load_id, row)
            WHERE keyed AND state = 'ok' AND ({caught})
        )
        SELECT load_id, row, 'This line has the same date, fisher and catch as line ' || (own.line - 1)
            || ' of the frame. If the page has it once, exclude it.' AS message
        FROM lines own SEMI JOIN lines above ON above.cells = own.cells AND above.line = own.line - 1
        ANTI JOIN merged USING (load_id, row)
    """, severity="warning")  # fmt: skip
