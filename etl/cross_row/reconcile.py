"""Run the cross-row rules on one record type, and store what becomes of each row.

Each step looks at all of a type's rows at once, so the order of loading cannot matter. A step adds errors to
`store.problems`, or pairs a row with the row that leads it in `merged`; `_settle` turns those into outcomes.
"""

from ...schemas.declaration import RecordType
from ...schemas.settings import Settings
from ...warehouse.connection import Connection
from ...warehouse.records import rows_table
from . import copied_files, double_keying, doubled_lines, duplicate_keys, overlapping_sources, parents


def reconcile(connection: Connection, record_type: RecordType, settings: Settings, *, alone: bool = False) -> None:
    connection.execute(f"""
        DELETE FROM store.problems WHERE type = '{record_type.name}' AND across;
        DELETE FROM store.outcomes WHERE type = '{record_type.name}';
        CREATE OR REPLACE TEMP TABLE merged (
            load_id VARCHAR, row INTEGER, lead_load_id VARCHAR, lead_row INTEGER, copied BOOLEAN
        )""")
    if record_type.key:
        duplicate_keys.apply_key_rule(connection, record_type)
    if not record_type.key or record_type.key_when:
        copied_files.merge_copies(connection, record_type)
    overlapping_sources.hold_repeats(connection, record_type)
    if record_type.transcribed:
        double_keying.check_keyings(connection, record_type, needed=1 if alone else settings.get("project.keyings"))
        doubled_lines.flag_doubled_lines(connection, record_type)
    if record_type.parent and not alone:
        parents.find_parents(connection, record_type, record_type.parent)
    _settle(connection, record_type)


def _settle(connection: Connection, record_type: RecordType) -> None:
    connection.execute(f"""
        UPDATE store.problems p SET severity = 'accepted'
        FROM store.corrected done JOIN store.corrections c USING (correction_id, target)
        WHERE p.type = '{record_type.name}' AND p.across AND c.action = 'accept' AND done.state = 'applied'
            AND done.load_id = p.load_id AND done.row = p.row AND c.rule = p.rule
            AND c.field IS NOT DISTINCT FROM p.field;

        CREATE OR REPLACE TEMP TABLE apart AS
        SELECT load_id, row, min(outcome) AS outcome FROM (  -- 'excluded' sorts before 'held', and so prevails
            SELECT load_id, row, if(state = 'error', 'held', state::VARCHAR) AS outcome
            FROM {rows_table(record_type)} WHERE state <> 'ok'
            UNION ALL
            SELECT load_id, row, 'held' FROM store.problems
            WHERE type = '{record_type.name}' AND across AND severity = 'error'
            UNION ALL
            SELECT load_id, row, 'excluded' FROM store.problems
            WHERE type = '{record_type.name}' AND rule = '{parents.LEFT_OUT}'
        ) GROUP BY ALL;

        -- A copy shares its lead's fate, so that a decision about the one is a decision about both.
        INSERT INTO store.problems BY NAME
        SELECT '{record_type.name}' AS type, m.load_id, m.row, 'same_as_held' AS rule, 'error' AS severity,
            true AS across, 'This row repeats one of ' || l.source_file || ', which is in quarantine.' AS message
        FROM merged m
        JOIN apart lead ON lead.load_id = m.lead_load_id AND lead.row = m.lead_row AND lead.outcome = 'held'
        JOIN store.loads l ON l.load_id = m.lead_load_id
        ANTI JOIN apart own ON own.load_id = m.load_id AND own.row = m.row;

        INSERT INTO store.outcomes
        SELECT '{record_type.name}', load_id, row,
            coalesce(if(m.copied, NULL, own.outcome), lead.outcome, 'duplicate'), m.lead_load_id, m.lead_row
        FROM apart own
        FULL JOIN merged m USING (load_id, row)
        LEFT JOIN (SELECT load_id AS lead_load_id, row AS lead_row, outcome FROM apart) lead
            USING (lead_load_id, lead_row)
    """)
