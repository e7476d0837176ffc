"""The open problems, each as one question for a person, and the groups that one answer can settle.

An id is a digest of what was asked. It outlasts sorting the file, and changes when the cell does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ...schemas.records import RECORD_TYPES
from ...warehouse.connection import Connection, fetch, literal, quoted
from ...warehouse.records import rows_table
from ..cross_row.double_keying import PAGE_TOTAL, SLIP
from .source_files import ROW_COLUMNS, Row

CONFLICT = "conflict"
PAGE_LINE = "page_line"  # not a fault, but a line of a page whose total differs


@dataclass(frozen=True)
class Member:
    """One row's part in a problem. The rows of a disagreement have `side` 1, 2 and so on; so do those of a slip."""

    row: Row
    rule: str
    severity: str
    text: str | None
    message: str
    suggestion: str | None
    side: int


@dataclass(frozen=True)
class Problem:
    """One cell of one record, a whole row, a page's total or a numbering slip.

    `label` is the field in its file's unit. `other_rows` are the record's other rows, which must change with it.
    """

    id: str
    subject: str
    rule: str
    field: str | None
    label: str | None
    members: tuple[Member, ...]
    other_rows: tuple[Row, ...]

    def side(self, number: int) -> list[Row]:
        return list(dict.fromkeys(member.row for member in self.members if member.side == number))

    @property
    def rows(self) -> list[Row]:
        return list(dict.fromkeys([*(member.row for member in self.members), *self.other_rows]))

    @property
    def suggestion(self) -> str | None:
        suggested = {member.suggestion for member in self.members} - {None}
        return suggested.pop() if len(suggested) == 1 else None


def open_problems(connection: Connection) -> pl.DataFrame:
    """A row for each problem, with the ids of its two groups: `same_text` and `same_rule`.

    Their members are left in a temporary table, for `problems_by_id`.
    """
    _gather_members(connection)
    return fetch(
        connection,
        f"""
        WITH loaded AS (
            SELECT type, string_agg(load_id ORDER BY load_id) AS loads FROM store.loads WHERE current GROUP BY ALL
        )
        SELECT p.* EXCLUDE (signature),
            'g' || left(md5(concat_ws(chr(31), loads, label, rule, signature)), 12) AS same_text,
            'k' || left(md5(concat_ws(chr(31), loads, label, rule)), 12) AS same_rule
        FROM (
            SELECT id, type, min(severity) AS severity, any_value(main_rule) AS rule, min(place) AS place,
                first(label ORDER BY place) AS label, count(DISTINCT (load_id, row)) AS rows,
                min(source_file) AS source_file,
                lower(if(any_value(main_rule) IN ('{CONFLICT}', '{SLIP}'),
                    string_agg(concat(source_id, ' ', coalesce(value, text)) ORDER BY place),
                    first(coalesce(value, message) ORDER BY place))) AS signature
            FROM members GROUP BY id, type
        ) p JOIN loaded USING (type) ORDER BY severity, place""",
    )


def problems_by_id(connection: Connection, ids: Sequence[str]) -> dict[str, Problem]:
    found = connection.execute(
        f"""SELECT id, subject, main_rule, field, label, rule, severity, text, message, suggestion, side, {ROW_COLUMNS}
        FROM members WHERE id IN (SELECT unnest(?::VARCHAR[])) ORDER BY side, place""",
        [list(ids)],
    ).fetchall()
    heads: dict[str, tuple] = {}
    members: dict[str, list[Member]] = {}
    for columns in found:
        heads.setdefault(columns[0], columns[:5])
        rule, severity, text, message, suggestion, side, *row = columns[5:]
        members.setdefault(columns[0], []).append(Member(Row(*row), rule, severity, text, message, suggestion, side))
    other_rows = _rows_by_record(connection, {own[0].row for name, own in members.items() if heads[name][2] != SLIP})
    problems = {}
    for name, subject, rule, field, label in heads.values():
        own = tuple(members[name])
        others = () if rule == SLIP else other_rows.get(own[0].row.record_id, ())
        problems[name] = Problem(name, subject, rule, field, label, own, others)
    return problems


def _rows_by_record(connection: Connection, rows: set[Row]) -> dict[str, tuple[Row, ...]]:
    """A day's readings share a record without being copies of each other, as do the unlike lines of a slip."""
    found: dict[str, tuple[Row, ...]] = {}
    for name in {row.type for row in rows if not row.record_type.gauge}:
        for columns in connection.execute(
            f"""SELECT {ROW_COLUMNS} FROM store.rows JOIN store.loads USING (load_id, type)
            WHERE type = '{name}' AND outcome <> 'excluded' AND record_id IN (SELECT unnest(?::VARCHAR[]))
                AND record_id NOT IN (SELECT record_id FROM members WHERE rule = '{SLIP}')
            ORDER BY source_file, source_id, row""",
            [[row.record_id for row in rows if row.type == name]],
        ).fetchall():
            row = Row(*columns)
            found[row.record_id] = (*found.get(row.record_id, ()), row)
    return found


def _gather_members(connection: Connection) -> None:
    types = [name for (name,) in connection.execute("SELECT DISTINCT type FROM store.problems").fetchall()]
    connection.execute(f"""
        CREATE OR REPLACE TEMP TABLE members AS
        WITH faults AS MATERIALIZED (
            SELECT {ROW_COLUMNS}, field, text, rule, severity, message, suggestion FROM store.located_problems
            WHERE rule <> 'same_as_held'
                AND if(outcome = 'held', severity = 'error', severity = 'warning' AND outcome <> 'excluded')
            -- A disagreement with a slipped line may vanish once that is renumbered.
            QUALIFY NOT (rule = '{CONFLICT}' AND bool_or(rule = '{SLIP}') OVER (PARTITION BY record_id))
        ), totals AS (
            SELECT f.* REPLACE (message || if(waits, ' Settle the page''s held lines first.', '') AS message),
                concat_ws(chr(31), reel, frame) AS subject, reel, frame, waits
            FROM faults f JOIN store.microfilm_rows USING (load_id, row)
            LEFT JOIN (SELECT DISTINCT reel, frame, true AS waits FROM store.microfilm_held) USING (reel, frame)
            WHERE rule = '{PAGE_TOTAL}'
        ), echoes AS (
            -- "Did not fish" differs from a day's fishing in every catch column, but that is one question.
            SELECT record_id, field FROM faults LEFT JOIN store.origins USING (load_id, field)
            WHERE rule = '{CONFLICT}' GROUP BY record_id, field HAVING bool_or(text = 'did not fish')
            QUALIFY bool_and(coalesce(text = 'did not fish', true)) AND row_number() OVER (
                PARTITION BY record_id ORDER BY bool_and(coalesce(text = 'did not fish', true)), -count(header), field
            ) > 1
        ), asked AS (
            SELECT *, record_id AS subject FROM faults ANTI JOIN echoes USING (record_id, field)
            WHERE rule NOT IN ('{SLIP}', '{PAGE_TOTAL}')
            UNION ALL BY NAME FROM totals
            UNION ALL BY NAME
            SELECT f.*, slip AS subject, if(is_low, 1, 2) AS slip_side
            FROM faults f JOIN store.slipped_lines USING (load_id, row, message)
            UNION ALL BY NAME
            SELECT 'microfilm' AS type, load_id, row, record_id, source_file, source_line, field, '{PAGE_LINE}' AS rule,
                'warning' AS severity, 'page ' || record_id AS subject, reel, frame, line,
                'A line of a page whose total differs. Check it against the frame.' AS message
            FROM store.microfilm_all
            JOIN (SELECT DISTINCT reel, frame, field FROM totals WHERE waits IS NULL) USING (reel, frame)
            WHERE outcome IN ('record', 'duplicate')
        ), placed AS (
            SELECT asked.*, source_id, coalesce(label, field) AS label, {_stored_value(types)} AS value,
                dense_rank() OVER (
                    ORDER BY asked.type, asked.reel, asked.frame, if(asked.reel IS NULL, NULL, field), asked.line,
                        asked.source_file, source_id, row, field
                ) AS place
            FROM asked JOIN store.loads USING (load_id) LEFT JOIN store.origins USING (load_id, field)
            {" ".join(f"LEFT JOIN {rows_table(RECORD_TYPES[name])} {name} USING (load_id, row)" for name in types)}
        ), sided AS (
            SELECT *, min(place) OVER (PARTITION BY type, subject, field, coalesce(value, text)) AS first_place
            FROM placed
        )
        SELECT *, coalesce(slip_side, dense_rank() OVER (problem ORDER BY first_place)) AS side,
            if(bool_or(rule = '{CONFLICT}') OVER problem, '{CONFLICT}', min(rule) OVER problem) AS main_rule,
            'p' || left(md5(concat_ws(chr(31), subject, field, string_agg(
                -- With no cell to go by, any new version of the file may have changed the row.
                concat_ws(' ', if(field IS NULL, load_id, source_id), rule, coalesce(value, text),
                    if(rule = '{PAGE_TOTAL}', message, NULL))
            ) OVER (problem ORDER BY place, rule ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING))), 12) AS id
        FROM sided WINDOW problem AS (PARTITION BY type, subject, field)""")


def _stored_value(types: Sequence[str]) -> str:
    cases = [
        f"WHEN asked.type = '{name}' AND field = {literal(field)} THEN {name}.{quoted(field)}::VARCHAR"
        for name in types
        for field in RECORD_TYPES[name].names
    ]
    return f"CASE {' '.join(cases)} END" if cases else "NULL::VARCHAR"


def stale_corrections(connection: Connection) -> pl.DataFrame:
    """A row for each correction that no longer fits some of its rows, described by the first of them."""
    return fetch(
        connection,
        """
        SELECT 's' || left(md5(correction_id || ' ' || string_agg(load_id || target ORDER BY target)), 12) AS id,
            correction_id, list(target ORDER BY target) AS targets,
            first({'type': c.type, 'file': source_file, 'record_id': record_id, 'action': action, 'field': field,
                'old': old, 'new': new, 'reason': reason, 'author': author} ORDER BY target) AS example
        FROM store.corrected JOIN store.corrections c USING (correction_id, target) JOIN store.loads USING (load_id)
        WHERE state = 'stale' GROUP BY correction_id ORDER BY length(correction_id), correction_id""",
    )
