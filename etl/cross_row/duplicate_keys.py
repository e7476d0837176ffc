"""One key, one record: rows that agree are merged, and rows that differ are all held."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, fetch, insert, quoted, scalar
from ...warehouse.records import rows_table
from .queries import PRECEDENCE, add_problems, compared_value, compared_values, live_rows


def apply_key_rule(connection: Connection, record_type: RecordType) -> None:
    _hold_undecided_copies(connection, record_type)
    key = ", ".join(map(quoted, record_type.key))
    # Hashes find the few rows that might share a key; the keys themselves then decide.
    hashed = fetch(connection, f"SELECT hash({key}) AS hashed FROM {rows_table(record_type)} WHERE keyed")[
        "hashed"
    ].sort()
    repeated = hashed.filter(hashed == hashed.shift())
    if repeated.is_empty():
        return
    connection.execute("CREATE OR REPLACE TEMP TABLE repeated (hashed UBIGINT)")
    insert(connection, "repeated", repeated.to_frame())
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE sharing AS
        SELECT *, dense_rank() OVER (ORDER BY {key}) AS record, row_number() OVER (ORDER BY {PRECEDENCE}) AS place
        FROM {live_rows(record_type)} WHERE keyed AND hash({key}) IN (FROM repeated)""")
    _hold_conflicts(connection, record_type)
    connection.execute("""
        INSERT INTO merged
        SELECT load_id, row, first(load_id) OVER record AS lead_load_id, first(row) OVER record AS lead_row, false
        FROM sharing WHERE state = 'ok' AND record NOT IN (SELECT record FROM differences)
        WINDOW record AS (PARTITION BY record ORDER BY place)
        QUALIFY row_number() OVER record > 1""")


def _hold_undecided_copies(connection: Connection, record_type: RecordType) -> None:
    """A renamed file is a new source. Its rows must not bring back one that was excluded or given another key."""
    copies = f"""
        SELECT a.load_id AS decided_load, a.source_file, b.load_id
        FROM store.loads a JOIN store.loads b USING (type, sha256, options)
        WHERE type = '{record_type.name}' AND a.current AND b.current AND a.load_id <> b.load_id"""
    if not scalar(connection, f"SELECT count(*) FROM ({copies})"):
        return
    add_problems(connection, record_type, "decided_in_copy", f"""
        WITH decided AS (
            SELECT DISTINCT load_id, row FROM store.corrected JOIN store.corrections USING (correction_id, target)
            WHERE state IN ('applied', 'dittoed')
                AND (action = 'exclude' OR action = 'set' AND list_contains({list(record_type.key)}, field))
        )
        SELECT copies.load_id, row, 'This file is a copy of ' || min(source_file) || ', where this row was excluded or '
            || 'had its key corrected. Withdraw the copy, or decide on the row here too.' AS message
        FROM ({copies}) copies JOIN decided ON decided.load_id = decided_load
        WHERE (copies.load_id, row) NOT IN (SELECT (load_id, row) FROM decided)
            AND (copies.load_id, row) IN (SELECT (load_id, row) FROM {live_rows(record_type)} WHERE keyed)
        GROUP BY copies.load_id, row
    """)  # fmt: skip


def _hold_conflicts(connection: Connection, record_type: RecordType) -> None:
    stated = connection.execute(f"""
        SELECT field FROM store.origins JOIN store.staged USING (load_id) WHERE type = '{record_type.name}'
        UNION SELECT field FROM store.corrections WHERE type = '{record_type.name}'""").fetchall()
    cells = ", ".join(
        _cell(record_type, name, (name,) in stated) for name in record_type.compared if name not in record_type.key
    )
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE differences AS
        WITH doubtful AS (
            SELECT record FROM sharing GROUP BY record
            HAVING count(*) > 1 AND (count(DISTINCT ({compared_values(record_type)})) > 1 OR bool_or(state = 'error'))
        ), cells AS (
            SELECT record, place, load_id, row, source_file || ' line ' || source_line AS location,
                unnest([{cells}], recursive := true)
            FROM sharing SEMI JOIN doubtful USING (record)
        ), unreadable AS (
            SELECT load_id, row, field, min(text) AS text FROM store.problems
            WHERE type = '{record_type.name}' AND severity = 'error' AND NOT across GROUP BY ALL
        )
        SELECT cells.* EXCLUDE (value), coalesce(label, field) AS label,
            coalesce(value, unreadable.text, '') AS value,
            coalesce(
                unreadable.text, printf('%.10g', round((number - coalesce(shift, 0)) / coalesce(factor, 1), 6)), value
            ) AS text
        FROM cells LEFT JOIN unreadable USING (load_id, row, field) LEFT JOIN store.origins USING (load_id, field)
        QUALIFY count(DISTINCT coalesce(cells.value, unreadable.text, '')) OVER (PARTITION BY record, field) > 1""")
    key = " and ".join(filter(None, (", ".join(record_type.key[:-1]), record_type.key[-1])))
    # Each row is set against one other, the first with another value, so that a large group stays cheap.
    add_problems(connection, record_type, "conflict", f"""
        WITH firsts AS (
            SELECT record, field, value, text, location,
                dense_rank() OVER (PARTITION BY record, field ORDER BY place) AS rank
            FROM (FROM differences QUALIFY row_number() OVER (PARTITION BY record, field, value ORDER BY place) = 1)
        )
        SELECT d.load_id, d.row, d.field, d.text,
            d.label || ' is ' || coalesce('"' || d.text || '"', 'blank') || ' here but '
            || coalesce('"' || other.text || '"', 'blank') || ' in ' || other.location || ', which has the same {key}.'
            AS message
        FROM differences d
        JOIN firsts own USING (record, field, value)
        JOIN firsts other ON other.record = d.record AND other.field = d.field AND other.rank = if(own.rank = 1, 2, 1)
    """)  # fmt: skip


def _cell(record_type: RecordType, name: str, in_files: bool) -> str:
    """Zero, blank, illegible and not fished all differ."""
    field = record_type[name]
    marks = f"WHEN list_contains(string_split(illegible, ', '), '{name}') THEN 'illegible'"
    if field.catch and in_files:
        marks += " WHEN NOT fished THEN 'did not fish'"
    value = f"coalesce({compared_value(record_type, name)}::VARCHAR, CASE {marks} END)"
    return f"{{field: '{name}', value: {value}, number: {quoted(name) if field.numeric else 'NULL'}::DOUBLE}}"
