"""Rows with no key. Two alike are two fish, but the same rows from two sources must not count twice."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, scalar
from ...warehouse.records import rows_table
from .queries import PRECEDENCE, add_problems, compared_values

# Two crews may well each record the same one or two fish on a day; they hardly record the same five.
SUSPICIOUS_RUN = 5
NEARLY_ALL = 0.9


def find_copies(connection: Connection, record_type: RecordType) -> None:
    if (
        scalar(connection, f"SELECT count(DISTINCT load_id) FROM {rows_table(record_type)} WHERE row_hash IS NOT NULL")
        < 2
    ):
        return
    _merge_copied_files(connection, record_type)
    if "river" in record_type:
        _hold_repeated_files(connection, record_type)
    connection.execute("DELETE FROM keyless WHERE keyed OR state NOT IN ('ok', 'error')")
    if record_type.parent:
        _settle_shared_parents(connection, record_type, record_type.parent.by)
    if "river" in record_type:
        _hold_repeated_days(connection, record_type)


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


def _hold_repeated_files(connection: Connection, record_type: RecordType) -> None:
    """A file that has nearly all of another's rows, as when it was saved under a new name and then added to.

    Rows that have been decided on still count as shared, or the first decision would release the others. Where most
    of a file's rows are alike, as with sex and age alone, another file may well have them by chance.
    """
    where = f"{record_type.parent.by} IS NULL" if record_type.parent else "true"
    add_problems(connection, record_type, "repeated_rows", f"""
        WITH own AS (
            SELECT load_id, row, source_file, family_place, row_hash, duplicate_number,
                state IN ('ok', 'error') AND NOT keyed AS live, count(*) OVER (PARTITION BY family) AS size
            FROM keyless WHERE {where}
        ), pairs AS (
            SELECT later.load_id, later.row, earlier.source_file, earlier.live AND later.live AS live
            FROM own earlier JOIN own later USING (row_hash, duplicate_number)
            WHERE earlier.family_place < later.family_place
            WINDOW files AS (PARTITION BY earlier.family_place, later.family_place)
            QUALIFY count(*) OVER files >= {NEARLY_ALL} * least(earlier.size, later.size)
                AND count_if(duplicate_number = 0) OVER files >=
                    greatest({SUSPICIOUS_RUN}, least(earlier.size, later.size) / 2)
        )
        SELECT load_id, row, 'This row has no id and is also in ' || min(source_file) || ', as are nearly all the rows '
            || 'of the smaller file. Withdraw the older file, exclude the rows, or accept them if they are different '
            || 'fish.' AS message
        FROM pairs WHERE live GROUP BY load_id, row
    """)  # fmt: skip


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


def _hold_repeated_days(connection: Connection, record_type: RecordType) -> None:
    """A file that repeats another's rows for a day, as when last year's file is saved anew with this year's added."""
    day = ", ".join(name for name in ("species", "river", "year", "date") if name in record_type)
    where = f"{record_type.parent.by} IS NULL" if record_type.parent else "true"
    add_problems(connection, record_type, "repeated_rows", f"""
        SELECT load_id, row, 'This is one of ' || size || ' rows with no id that are also in '
            || first(source_file) OVER alike || '. Exclude them, or accept them if they are different fish.' AS message
        FROM ({_runs(record_type, day, where)}) WHERE size >= {SUSPICIOUS_RUN}
        WINDOW alike AS (PARTITION BY {day}, signature ORDER BY family_place, {PRECEDENCE})
        QUALIFY family <> first(family) OVER alike AND (load_id, row) NOT IN (
            SELECT (load_id, row) FROM store.problems WHERE type = '{record_type.name}' AND rule = 'repeated_rows'
        )
    """)  # fmt: skip
