"""The open problems, each as one question for a person, and the groups that one answer can settle.

An id is a digest of what was asked. It outlasts sorting the file, and changes when the cell does.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ...warehouse.connection import Connection, fetch, scalar, temporary_table
from ..cache import cached_before_change, is_caching
from ..cross_row.double_keying import SLIP
from .members import CONFLICT, gather_members
from .source_files import ROW_COLUMNS, Row

_MOST_CACHED = 20_000  # problems


@dataclass(frozen=True)
class Member:
    """One row's part in a problem. The rows of a disagreement have `side` 1, 2 and so on, by keyer and then by file."""

    row: Row
    rule: str
    severity: str
    text: str | None
    message: str
    suggestion: str | None
    side: int


@dataclass(frozen=True)
class Problem:
    """One cell of one record, a whole row, a page's total or one question of a numbering slip.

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

    One that only `echoes` others is not worth asking.
    Their members are left in a temporary table, for `problems_by_id`.
    """
    if not is_caching() or scalar(connection, "SELECT count(*) FROM store.problems") > _MOST_CACHED:
        return _listed(connection)
    listed, members = cached_before_change(
        connection, "problems", lambda: (_listed(connection), fetch(connection, "FROM members"))
    )
    temporary_table(connection, "members", members)
    return listed


def _listed(connection: Connection) -> pl.DataFrame:
    gather_members(connection)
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
                min(source_file) AS source_file, bool_and(echoes) AS echoes,
                lower(if(any_value(main_rule) IN ('{CONFLICT}', '{SLIP}'),
                    string_agg(concat(source_id, ' ', coalesce(value, text), nullif(side, file_side)) ORDER BY place),
                    first(coalesce(value, message) ORDER BY place))) AS signature
            FROM members GROUP BY id, type
        ) p JOIN loaded USING (type) ORDER BY severity, place""",
    )


def problems_by_id(connection: Connection, ids: Sequence[str], *, by_keyer: bool = True) -> dict[str, Problem]:
    """Without `by_keyer`, sides are in the order of the files alone, as in a workbook that names no keyers."""
    order = "side" if by_keyer else "file_side"
    found = connection.execute(
        f"""SELECT id, subject, main_rule, field, label, rule, severity, text, message, suggestion, {order},
            {ROW_COLUMNS}
        FROM members WHERE id IN (SELECT unnest(?::VARCHAR[])) ORDER BY {order}, place""",
        [list(ids)],
    ).fetchall()
    heads: dict[str, tuple] = {}
    members: dict[str, list[Member]] = {}
    for columns in found:
        heads.setdefault(columns[0], columns[:5])
        rule, severity, text, message, suggestion, side, *row = columns[5:]
        members.setdefault(columns[0], []).append(Member(Row(*row), rule, severity, text, message, suggestion, side))
    records = _rows_by_record(connection, {own[0].row for own in members.values()})
    slipped = _slipped_lines(connection)
    problems = {}
    for name, subject, rule, field, label in heads.values():
        first = members[name][0].row
        others = slipped.get(first) or records.get(first.record_id, ())
        problems[name] = Problem(name, subject, rule, field, label, tuple(members[name]), others)
    return problems


def _slipped_lines(connection: Connection) -> dict[Row, tuple[Row, ...]]:
    """Each row of a numbering slip, with all the keyings of its line."""
    lines = connection.execute(f"""
        SELECT list(({ROW_COLUMNS}) ORDER BY source_file, source_id, row)
        FROM store.slipped_lines s JOIN (SELECT load_id, row, record_id, source_line FROM store.microfilm_all)
            USING (load_id, row) JOIN store.loads USING (load_id)
        GROUP BY s.reel, s.frame, place""").fetchall()
    keyings = [tuple(Row(*columns) for columns in line) for (line,) in lines]
    return {row: line for line in keyings for row in line}


def _rows_by_record(connection: Connection, rows: set[Row]) -> dict[str, tuple[Row, ...]]:
    """A day's readings share a record without being copies of each other."""
    found: dict[str, list[Row]] = {}
    for name in {row.type for row in rows if not row.record_type.gauge}:
        for columns in connection.execute(
            f"""SELECT {ROW_COLUMNS} FROM store.rows JOIN store.loads USING (load_id, type)
            WHERE type = '{name}' AND outcome <> 'excluded' AND record_id IN (SELECT unnest(?::VARCHAR[]))
            ORDER BY source_file, source_id, row""",
            [[row.record_id for row in rows if row.type == name]],
        ).fetchall():
            row = Row(*columns)
            found.setdefault(row.record_id, []).append(row)
    return {record_id: tuple(own) for record_id, own in found.items()}


def stale_corrections(connection: Connection) -> pl.DataFrame:
    """A row for each correction that no longer fits some of its rows, described by the first of them."""
    return fetch(
        connection,
        """
        SELECT 's' || left(md5(correction_id || ' ' || string_agg(load_id || target ORDER BY target)), 12) AS id,
            correction_id, list(DISTINCT target ORDER BY target) AS targets,
            first({'type': c.type, 'file': source_file, 'record_id': record_id, 'action': action,
                'field': coalesce(label, field),
                'old': old, 'new': new, 'reason': reason, 'author': author} ORDER BY target) AS example
        FROM store.corrected JOIN store.corrections c USING (correction_id, target) JOIN store.loads USING (load_id)
        LEFT JOIN store.origins USING (load_id, field)
        WHERE state = 'stale' AND (correction_id, target) NOT IN (
            SELECT (correction_id, target) FROM store.corrected WHERE state <> 'stale'  -- it holds in another file
        ) GROUP BY correction_id ORDER BY length(correction_id), correction_id""",
    )
