"""One key, one record: rows that agree are merged, and rows that differ are all held."""

import polars as pl

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, fetch, insert, quoted, scalar
from ...warehouse.records import rows_table
from ..same_rows import folded
from ..validation.repeated_keys import ADD_UP, SAME_KEY
from .queries import PRECEDENCE, add_problems, compared_value, compared_values, live_rows

_FEW = 20  # more rows than this were left out of a copy on purpose


def apply_key_rule(connection: Connection, record_type: RecordType) -> None:
    _hold_other_spellings(connection, record_type)
    staged = f"FROM store.staged WHERE type = '{record_type.name}'"
    if not scalar(connection, f"SELECT count(*) > 1 OR bool_or(shares_keys) {staged}"):
        return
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
    if not (record_type.gauge or record_type.transcribed):
        _hold_other_parts(connection, record_type)
        _flag_rows_not_in_copy(connection, record_type)
    connection.execute("""
        INSERT INTO merged
        SELECT load_id, row, first(load_id) OVER record AS lead_load_id, first(row) OVER record AS lead_row, false
        FROM sharing WHERE state = 'ok' AND record NOT IN (SELECT record FROM differences)
        WINDOW record AS (PARTITION BY record ORDER BY place)
        QUALIFY row_number() OVER record > 1""")


def _hold_other_spellings(connection: Connection, record_type: RecordType) -> None:
    """Keys that differ only in case, spacing or leading zeros would be two records of one catch."""
    for name in (name for name in record_type.key if record_type[name].data_type == "id"):
        spellings = fetch(connection, f"SELECT DISTINCT {quoted(name)} AS written FROM {rows_table(record_type)}")
        spellings = spellings.with_columns(plain=folded(pl.col("written"))).filter(pl.col("plain").is_duplicated())
        if spellings.is_empty():
            continue
        connection.execute("CREATE OR REPLACE TEMP TABLE spellings (written VARCHAR, plain VARCHAR)")
        insert(connection, "spellings", spellings)
        others = (part for part in record_type.key if part != name)
        key = ", ".join(["plain", *(f"lower({quoted(part)}::VARCHAR)" for part in others)])
        add_problems(connection, record_type, "key_case", f"""
            SELECT load_id, row, '{name}' AS field, written AS text, first(written) OVER alike AS suggestion,
                '{name} is "' || written || '" here but "' || suggestion || '" in '
                || first(source_file || ' line ' || source_line) OVER alike
                || ', and the rest of the key is the same. Correct it, or accept it if they are different records.'
                AS message
            FROM {live_rows(record_type)} JOIN spellings ON written = {quoted(name)} WHERE keyed
            WINDOW alike AS (PARTITION BY {key} ORDER BY {PRECEDENCE}) QUALIFY written <> suggestion
        """)  # fmt: skip


def _hold_other_parts(connection: Connection, record_type: RecordType) -> None:
    """Sums that agree are not one record if they are of other parts, such as two counties that landed as much."""
    adding = (
        "SELECT list(load_id) FROM store.loads WHERE current AND type = ? AND contains(options, '\"add_up\": true')"
    )
    if not (summed := scalar(connection, adding, [record_type.name])):
        return
    add_problems(connection, record_type, SAME_KEY, f"""
        WITH parts AS (
            SELECT record, load_id, source_file, lower(name) AS header, list(lower(trim(text))) AS texts,
                min(name || ' is "' || text || '"') AS example, min(text) AS text
            FROM sharing JOIN store.extra_cells USING (load_id, source_line)
            WHERE state = 'ok' AND record NOT IN (SELECT record FROM differences)
            GROUP BY record, load_id, source_file, header
        )
        SELECT own.load_id, row, min(
            own.example || ' here but "' || other.text || '" in ' || other.source_file || ', which has the same '
            || '{record_type.key_in_words}. Only the rows of one file add up: put both in one file, or accept them as '
            || 'one record.') AS message
        FROM parts own
        JOIN parts other ON own.record = other.record AND own.header = other.header AND own.load_id <> other.load_id
        JOIN sharing ON sharing.record = own.record AND sharing.load_id = own.load_id
        WHERE NOT list_has_any(own.texts, other.texts) AND list_has_any({summed}, [own.load_id, other.load_id])
        GROUP BY ALL
    """)  # fmt: skip


def _flag_rows_not_in_copy(connection: Connection, record_type: RecordType) -> None:
    """Where one file has all but a few of another's rows, those few may be rows whose keys it has mended."""
    add_problems(connection, record_type, "not_in_copy", f"""
        WITH in_load AS (SELECT DISTINCT record, load_id, source_file FROM sharing),
        sizes AS (
            SELECT load_id, count(DISTINCT hash({", ".join(map(quoted, record_type.key))})) AS records
            FROM {live_rows(record_type)} WHERE keyed AND load_id IN (SELECT load_id FROM in_load) GROUP BY ALL
        ), copies AS (
            SELECT own.load_id, other.load_id AS other_load, other.source_file AS other_file, count(*) AS shared
            FROM in_load own JOIN in_load other ON own.record = other.record AND own.load_id <> other.load_id
            GROUP BY ALL
        ), near AS (
            SELECT copies.* FROM copies JOIN sizes own USING (load_id) JOIN sizes other ON other.load_id = other_load
            WHERE shared >= 2 AND other.records >= own.records
                AND own.records - shared BETWEEN 1 AND greatest(1, least(own.records / 5, {_FEW}))
        )
        SELECT load_id, row, 'This row is not in ' || min(other_file) || ', which has nearly all the others of this '
            || 'file. If it was changed there, it now counts twice: withdraw the older file.' AS message
        FROM {live_rows(record_type)} own JOIN near USING (load_id)
        ANTI JOIN (
            SELECT sharing.load_id, row, in_load.load_id AS other_load FROM sharing JOIN in_load USING (record)
        ) USING (load_id, row, other_load)
        WHERE keyed GROUP BY load_id, row
    """, severity="warning")  # fmt: skip


def _hold_conflicts(connection: Connection, record_type: RecordType) -> None:
    stated = connection.execute(f"""
        SELECT field FROM store.origins JOIN store.staged USING (load_id) WHERE type = '{record_type.name}'
        UNION SELECT field FROM store.corrections WHERE type = '{record_type.name}'""").fetchall()
    cells = ", ".join(
        _cell(record_type, name, (name,) in stated) for name in record_type.compared if name not in record_type.key
    )
    # A gauge's flow and temperature often come on separate lines, so there a blank contradicts nothing.
    stating = "WHERE cells.value IS NOT NULL AND field <> 'readings'" if record_type.gauge else ""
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
        {stating}
        QUALIFY count(DISTINCT coalesce(cells.value, unreadable.text, '')) OVER (PARTITION BY record, field) > 1""")
    in_one_file = f"d.load_id = other.load_id AND list_contains({record_type.adding_up}::VARCHAR[], d.field)"
    # Each row is set against one other, the first with another value, so that a large group stays cheap.
    add_problems(connection, record_type, "conflict", f"""
        WITH firsts AS (
            SELECT record, field, value, text, location, load_id,
                dense_rank() OVER (PARTITION BY record, field ORDER BY place) AS rank
            FROM (FROM differences QUALIFY row_number() OVER (PARTITION BY record, field, value ORDER BY place) = 1)
        )
        SELECT d.load_id, d.row, d.field, d.text,
            d.label || ' is ' || coalesce('"' || d.text || '"', 'blank') || ' here but '
            || coalesce('"' || other.text || '"', 'blank') || ' in ' || other.location || ', which has the same '
            || '{record_type.key_in_words}.' || if({in_one_file}, ' If both count, set {ADD_UP}.', '') AS message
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
