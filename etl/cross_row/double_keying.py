"""Rules for records that are keyed from written pages. The views in warehouse/sql/keying do the comparing."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, scalar
from ...warehouse.records import rows_table
from .queries import add_problems, live_rows

SLIP = "numbering_slip"
PAGE_TOTAL = "page_total"


def check_keyings(connection: Connection, record_type: RecordType, needed: int) -> None:
    """A keying is one keyer's work, or where no keyer is named, one source. The key rule has already run."""
    if scalar(connection, f"SELECT count(DISTINCT (load_id, keyer)) > 1 FROM {rows_table(record_type)}"):
        _hold_slips(connection, record_type)
    if needed > 1:
        _hold_too_few(connection, record_type, needed)
    if scalar(connection, f"SELECT bool_or(state = 'total') FROM {rows_table(record_type)}"):
        _flag_page_totals(connection, record_type)


def _hold_slips(connection: Connection, record_type: RecordType) -> None:
    """Every line of a slip is held, the last too: nothing conflicts with it, but it repeats a catch."""
    slipped = "SELECT load_id, row, 'line' AS field, line::VARCHAR AS text, message FROM store.slipped_lines"
    add_problems(connection, record_type, SLIP, slipped)
    # Those rows were compared with the wrong lines.
    connection.execute(f"""
        DELETE FROM store.problems
        WHERE rule = 'conflict' AND (load_id, row) IN (SELECT (load_id, row) FROM store.problems WHERE rule = '{SLIP}')
    """)


def _hold_too_few(connection: Connection, record_type: RecordType, needed: int) -> None:
    add_problems(connection, record_type, "too_few_keyings", f"""
        SELECT load_id, row,
            'This line has ' || keyings || ' of the {needed} keyings that the project requires.' AS message
        FROM (
            SELECT *, count(DISTINCT coalesce(keyer, source_id))
                OVER (PARTITION BY {", ".join(record_type.key)}) AS keyings
            FROM {live_rows(record_type)} WHERE keyed
        ) ANTI JOIN (FROM store.problems WHERE rule = '{SLIP}') USING (load_id, row)
        WHERE keyings < {needed}
    """)  # fmt: skip


def _flag_page_totals(connection: Connection, record_type: RecordType) -> None:
    add_problems(connection, record_type, PAGE_TOTAL, """
        SELECT load_id, row, field, printf('%.10g', total) AS text,
            printf('%s totals %.10g on reel %s frame %s, but the lines add up to %.10g, which is %.10g %s.',
                label, total, coalesce(reel, '?'), coalesce(frame::VARCHAR, '?'), line_sum,
                round(abs(total - line_sum), 4), if(line_sum < total, 'less', 'more'))
            || CASE unread WHEN 0 THEN '' WHEN 1 THEN ' One line could not be read.'
                ELSE ' ' || unread || ' lines could not be read.' END AS message
        FROM store.page_sums WHERE total <> line_sum
    """, severity="warning")  # fmt: skip
