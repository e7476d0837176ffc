"""Rows with no key. Two alike are two fish, but an exact copy of a file, or of one haul's rows, counts once."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, scalar
from ...warehouse.records import rows_table
from .queries import PRECEDENCE, add_problems, compared_values


def merge_copies(connection: Connection, record_type: RecordType) -> None:
    keyless_loads = f"SELECT count(DISTINCT load_id) FROM {rows_table(record_type)} WHERE row_hash IS NOT NULL"
    if scalar(connection, keyless_loads) < 2:
        return
    _merge_copied_files(connection, record_type)
    if record_type.parent:
        connection.execute("DELETE FROM keyless WHERE keyed OR state NOT IN ('ok', 'error')")
        _settle_shared_parents(connection, record_type, record_type.parent.by)


def _merge_copied_files(connection: Connection, record_type: RecordType) -> None:
    """Sources whose keyless rows are the same as written are one family. A corrected row leads its copies."""
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE keyless AS
        WITH unkeyed AS (
            SELECT r.*, l.source_file, l.source_id FROM {rows_table(record_type)} r JOIN store.loads l USING (load_id)
            WHERE row_hash IS NOT NULL
        ), families AS (
            SELECT load_id, count(*) || ' ' || sum(hash(row_hash)) AS family FROM unkeyed GROUP BY load_id
        ), decided AS (
            SELECT load_id, row, count(*) AS decisions FROM store.corrected WHERE state = 'applied' GROUP BY ALL
        )
        SELECT *, first(load_id) OVER copies AS lead_load_id, first(row) OVER copies AS lead_row,
            min(source_file || ' ' || source_id) OVER (PARTITION BY family) AS family_place
        FROM unkeyed JOIN families USING (load_id) LEFT JOIN decided USING (load_id, row)
        WINDOW copies AS (PARTITION BY family, row_hash, duplicate_number
            ORDER BY decisions DESC NULLS LAST, {PRECEDENCE});

        INSERT INTO merged
        SELECT load_id, row, lead_load_id, lead_row, true FROM keyless WHERE load_id <> lead_load_id AND NOT keyed;

        DELETE FROM keyless WHERE load_id <> lead_load_id""")


def _runs(record_type: RecordType, by: str, where: str) -> str:
    """Each family's rows within each group, with a `signature` that is equal where the rows are the same."""
    return f"""
        SELECT *, count(*) OVER run AS size, sum(hash({compared_values(record_type)}, state)) OVER run AS signature
        FROM keyless WHERE {where} WINDOW run AS (PARTITION BY family, {by})"""


def _settle_shared_parents(connection: Connection, record_type: RecordType, parent: str) -> None:
    """One haul's tallies of a species from two sources: merged if they are the same, and all held if not."""
    group = f"{parent}, species"
    values = compared_values(record_type)
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE shared AS
        SELECT *, count(DISTINCT signature) OVER haul = 1 AND bool_and(state = 'ok') OVER haul AS same,
            min(source_file) OVER haul AS first_file, max(source_file) OVER haul AS last_file,
            row_number() OVER (PARTITION BY family, {values} ORDER BY {PRECEDENCE}) AS nth
        FROM ({_runs(record_type, group, f"{parent} IS NOT NULL")})
        WINDOW haul AS (PARTITION BY {group}) QUALIFY count(DISTINCT family) OVER haul > 1;

        CREATE OR REPLACE TEMP TABLE repeats AS
        SELECT load_id, row, first(load_id) OVER alike AS new_load_id, first(row) OVER alike AS new_row
        FROM shared WHERE same WINDOW alike AS (PARTITION BY {values}, nth ORDER BY family_place)
        QUALIFY row_number() OVER alike > 1;

        UPDATE merged SET lead_load_id = new_load_id, lead_row = new_row FROM repeats
        WHERE repeats.load_id = merged.lead_load_id AND repeats.row = merged.lead_row;

        INSERT INTO merged SELECT *, false FROM repeats""")
    add_problems(connection, record_type, "two_sources", f"""
        SELECT load_id, row, '{parent}' AS field, {parent} AS text,
            '{parent} "' || {parent} || '" has other rows of ' || coalesce(species, 'this species') || ' in '
            || if(source_file = first_file, last_file, first_file)
            || '. Exclude one source''s rows, or accept them if they are different fish.' AS message
        FROM shared WHERE NOT same
    """)  # fmt: skip
