"""Gather the stored errors and warnings into problems, each of which is one question for a person."""

from collections.abc import Iterator, Sequence

from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, insert_rows, literal, quoted
from ...warehouse.records import rows_table
from ..cross_row.double_keying import PAGE_TOTAL, SLIP
from ..cross_row.keyed_frames import KEYED_ONCE, NOT_FISHED, KeyedFrame, keyed_frames
from .source_files import ROW_COLUMNS

CONFLICT = "conflict"
PAGE_LINE = "page_line"  # not a fault, but a line of a page whose total differs


def gather_members(connection: Connection) -> None:
    """Fill the temporary table `members`: each row's part in each problem, with the problem's id."""
    _gather_slips(connection)
    types = [name for (name,) in connection.execute("SELECT DISTINCT type FROM store.problems").fetchall()]
    types = list(dict.fromkeys(["microfilm", *types]))
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE members AS
        WITH located AS MATERIALIZED (
            SELECT {ROW_COLUMNS}, field, text, rule, severity, message, suggestion FROM store.located_problems
            WHERE rule <> 'same_as_held'
                AND if(outcome = 'held', severity = 'error', severity = 'warning' AND outcome <> 'excluded')
        ), slipped AS (
            -- In a slip, a record id is shared by different lines. A line goes by its place in the alignment.
            SELECT load_id, row, concat_ws(chr(31), reel, frame, place) AS subject, place AS aligned_place
            FROM store.slipped_lines
        ), faults AS MATERIALIZED (
            SELECT f.*, coalesce(subject, record_id) AS subject, aligned_place FROM (
                FROM located WHERE rule <> '{SLIP}'
                UNION ALL BY NAME
                SELECT l.* REPLACE (q.rule AS rule, q.field AS field, q.text AS text)
                FROM located l JOIN slip_questions q USING (load_id, row) WHERE l.rule = '{SLIP}'
            ) f LEFT JOIN slipped USING (load_id, row)
        ), totals AS (
            -- While a page has held lines its sum is unknown, so its total is worth asking only if keyers differ on it.
            SELECT f.* REPLACE (
                message || if(waits, ' Settle the page''s held lines first.', '') AS message,
                concat_ws(chr(31), reel, frame) AS subject
            ), reel, frame, waits, waits AND (reel, frame, field) NOT IN (
                SELECT (reel, frame, field) FROM store.page_sums
                GROUP BY reel, frame, field HAVING max(total * factor) - min(total * factor) > 0.001
            ) AS echoes
            FROM faults f JOIN store.microfilm_rows USING (load_id, row)
            LEFT JOIN (SELECT DISTINCT reel, frame, true AS waits FROM store.microfilm_held) USING (reel, frame)
            WHERE rule = '{PAGE_TOTAL}'
        ), idle AS (
            -- "Did not fish" differs from a day's fishing in every catch column, but that is one question.
            SELECT subject, field FROM faults LEFT JOIN store.origins USING (load_id, field)
            WHERE rule = '{CONFLICT}' GROUP BY subject, field HAVING bool_or(text = '{NOT_FISHED}')
            QUALIFY bool_and(coalesce(text = '{NOT_FISHED}', true)) AND row_number() OVER (
                PARTITION BY subject ORDER BY bool_and(coalesce(text = '{NOT_FISHED}', true)), -count(header), field
            ) > 1
        ), asked AS (
            SELECT * REPLACE (if(rule = '{SLIP}', concat_ws(' ', subject, text), subject) AS subject)
            FROM faults ANTI JOIN idle USING (subject, field) WHERE rule <> '{PAGE_TOTAL}'
            UNION ALL BY NAME FROM totals
            UNION ALL BY NAME
            SELECT 'microfilm' AS type, load_id, row, record_id, source_file, source_line, field, '{PAGE_LINE}' AS rule,
                'warning' AS severity, 'page ' || record_id AS subject,
                'A line of a page whose total differs. Check it against the frame.' AS message
            FROM store.microfilm_all
            JOIN (SELECT DISTINCT reel, frame, field FROM totals WHERE waits IS NULL) USING (reel, frame)
            WHERE outcome IN ('record', 'duplicate')
            UNION ALL BY NAME
            SELECT 'microfilm' AS type, load_id, row, record_id, source_file, source_line, '{KEYED_ONCE}' AS rule,
                'warning' AS severity, 'once ' || record_id AS subject,
                skipped_by || ' keyed this frame but not this line. Check it against the frame.' AS message
            FROM (SELECT load_id, row, skipped_by FROM store.keyed_once WHERE skipped_by IS NOT NULL)
            JOIN store.microfilm_all USING (load_id, row) ANTI JOIN store.checked_lines USING (load_id, row)
            WHERE outcome IN ('record', 'duplicate')
        ), placed AS (
            SELECT asked.* REPLACE (coalesce(echoes, false) AS echoes), source_id, coalesce(label, field) AS label,
                {_stored_value(types)} AS value,
                if(microfilm.row IS NULL, '', lower(coalesce(microfilm.keyer, asked.source_file))) AS keyer,
                dense_rank() OVER (
                    ORDER BY asked.type, microfilm.reel, microfilm.frame, rule = '{PAGE_TOTAL}',
                        if(rule IN ('{PAGE_TOTAL}', '{PAGE_LINE}'), field, NULL),
                        if(rule = '{PAGE_TOTAL}', NULL, coalesce(aligned_place + 1, microfilm.line)),
                        asked.source_file, source_id, row, field
                ) AS place
            FROM asked JOIN store.loads USING (load_id) LEFT JOIN store.origins USING (load_id, field)
            {" ".join(f"LEFT JOIN {rows_table(RECORD_TYPES[name])} {name} USING (load_id, row)" for name in types)}
        ), sided AS MATERIALIZED (
            SELECT *, min(place) OVER alike AS first_place, min(keyer) OVER alike AS first_keyer
            FROM placed WINDOW alike AS (PARTITION BY type, subject, field, coalesce(value, text))
        ), named AS (
            SELECT type, subject, field, if(bool_or(rule = '{CONFLICT}'), '{CONFLICT}', min(rule)) AS main_rule,
                'p' || left(md5(concat_ws(chr(31), subject, field, string_agg(
                    -- With no cell to go by, any new version of the file may have changed the row.
                    concat_ws(' ', if(field IS NULL OR rule = '{SLIP}', load_id, source_id), rule,
                        coalesce(value, text), if(rule = '{PAGE_TOTAL}', message, NULL))
                    ORDER BY place, rule
                ))), 12) AS id
            FROM sided GROUP BY type, subject, field
        )
        SELECT s.*, main_rule, id, dense_rank() OVER (PARTITION BY id ORDER BY first_keyer, first_place) AS side,
            dense_rank() OVER (PARTITION BY id ORDER BY first_place) AS file_side
        FROM sided s JOIN named n ON s.type = n.type AND s.subject = n.subject AND s.field IS NOT DISTINCT FROM n.field
    """)


def _gather_slips(connection: Connection) -> None:
    """Note what the rows of numbering slips are asked: about their lines, and about the cells that differ."""
    connection.execute("""
        CREATE OR REPLACE TEMP TABLE slip_questions (
            load_id VARCHAR, row INTEGER, place INTEGER, rule VARCHAR, field VARCHAR, text VARCHAR
        )""")
    frames = keyed_frames(connection, "SELECT reel, frame FROM store.slipped_lines")
    insert_rows(connection, "slip_questions", [asked for frame in frames for asked in _slip_questions(frame)])


def _slip_questions(frame: KeyedFrame) -> Iterator[tuple]:
    for place in frame.slips.held:
        if place <= frame.page.moves.get(place, place):
            differing = frame.page.differing(place)
            for line in frame.page.lines(place):
                asked = [(CONFLICT, name, line.cells[name]) for name in differing]
                asked += [(SLIP, "line", frame.slips.questions[place])] if place in frame.slips.questions else []
                yield from ((*row, place, *question) for row in line.rows for question in asked)


def _stored_value(types: Sequence[str]) -> str:
    cases = [
        f"WHEN asked.type = '{name}' AND field = {literal(field)} THEN {name}.{quoted(field)}::VARCHAR"
        for name in types
        for field in RECORD_TYPES[name].names
    ]
    return f"CASE {' '.join(cases)} END" if cases else "NULL::VARCHAR"
