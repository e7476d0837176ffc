"""Rules for records that are keyed from written pages."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, insert_rows, scalar
from ...warehouse.records import rows_table
from .keyed_frames import KeyedFrame, keyed_frames
from .queries import add_problems, compared_value, live_rows
from .slips import shifted_runs

SLIP = "numbering_slip"
TOO_FEW = "too_few_keyings"
PAGE_TOTAL = "page_total"


def check_keyings(connection: Connection, record_type: RecordType, needed: int) -> None:
    """A keying is one keyer's work, or where no keyer is named, one source. The key rule has already run."""
    connection.execute("DELETE FROM store.slipped_lines; DELETE FROM store.slips")
    if scalar(connection, f"SELECT count(DISTINCT (load_id, keyer)) > 1 FROM {rows_table(record_type)}"):
        _hold_slips(connection, record_type)
    if needed > 1:
        _hold_too_few(connection, record_type, needed)
    if scalar(connection, f"SELECT bool_or(state = 'total') FROM {rows_table(record_type)}"):
        _flag_page_totals(connection, record_type)


def _hold_slips(connection: Connection, record_type: RecordType) -> None:
    """Every line of a slip is held, the last too: nothing conflicts with it, but it repeats a catch."""
    lines, runs, messages = [], [], []
    for frame in keyed_frames(connection, _doubtful_frames(record_type)):
        shifted = shifted_runs(frame.page)
        described = {place: frame.describe(run) for run in shifted for place in run.places}
        runs += [
            (frame.reel, frame.frame, frame.keyings[run.low], run.first, run.last, frame.keyings[run.high], run.shift)
            for run in shifted
        ]
        for place in frame.slips.held:
            first = min(place, frame.page.moves.get(place, place))
            message = f"{described.get(place) or _unmatched(frame, place)} Decide it in: shadbook review"
            for line in frame.page.slots[place]:
                lines += [(frame.reel, frame.frame, first, *row) for row in line.rows]
                messages += [(*row, "line", str(line.number), message) for row in line.rows]
    connection.execute(
        "CREATE OR REPLACE TEMP TABLE slipped (load_id TEXT, row INTEGER, field TEXT, text TEXT, message TEXT)"
    )
    for table, rows in (("store.slipped_lines", lines), ("store.slips", runs), ("slipped", messages)):
        insert_rows(connection, table, rows)
    add_problems(connection, record_type, SLIP, "FROM slipped")
    # Those rows were compared with the wrong lines.
    connection.execute(f"""
        DELETE FROM store.problems
        WHERE rule = 'conflict' AND (load_id, row) IN (SELECT (load_id, row) FROM store.problems WHERE rule = '{SLIP}')
    """)


def _doubtful_frames(record_type: RecordType) -> str:
    """A query for the few frames that need aligning. One mistyped line among lines that agree is no slip."""
    cells = ", ".join(compared_value(record_type, name) for name in record_type.compared if name not in record_type.key)
    return f"""
        WITH typed AS MATERIALIZED (
            SELECT reel, frame, line, hash(load_id, keyer) AS keying, hash({cells}, fished, illegible) AS cells
            FROM {rows_table(record_type)} WHERE keyed AND state IN ('ok', 'error')
        ), numbered AS (
            SELECT reel, frame, count(*) AS rows, count(DISTINCT keying) AS keyings, min(cells) <> max(cells) AS differ
            FROM typed GROUP BY reel, frame, line
        ), frames AS (
            SELECT reel, frame, count(DISTINCT keying) AS everyone,
                count(DISTINCT (keying, cells)) < count(*) AS repeats
            FROM typed GROUP BY ALL
        )
        SELECT reel, frame FROM numbered JOIN frames USING (reel, frame) WHERE everyone > 1 GROUP BY ALL
        HAVING bool_or(keyings < everyone OR rows > keyings OR differ AND repeats) OR count(*) FILTER (differ) > 1"""


def _unmatched(frame: KeyedFrame, place: int) -> str:
    slot = frame.page.slots[place]
    opening = f"Numbering slip on {frame.name}: "
    if len(frame.page.lines(place)) == frame.page.keyings:
        return f"{opening}the keyings do not agree on which line is number {slot[0].number}."
    again = ", which repeats another of its lines" if slot[0].repeated else ""
    return f"{opening}only {' and '.join(frame.keyings[line.keying] for line in slot)} has this line{again}."


def _hold_too_few(connection: Connection, record_type: RecordType, needed: int) -> None:
    add_problems(connection, record_type, TOO_FEW, f"""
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
