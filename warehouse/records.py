"""The table and the views of each record type, written from its declaration.

`store.TYPE_rows` has every row of every current load, good or bad. `store.outcomes` lists the rows that are not a
record's leading row, and why; so admitting or holding a row never rewrites a large table.
"""

from ..schemas.declaration import DataType, Field, Parent, RecordType
from ..schemas.records import RECORD_TYPES
from .connection import quoted
from .view import Column, View

SQL_TYPES: dict[DataType, str] = {
    "id": "VARCHAR",
    "text": "VARCHAR",
    "code": "VARCHAR",
    "integer": "BIGINT",
    "number": "DOUBLE",
    "date": "DATE",
    "time": "VARCHAR",
    "boolean": "BOOLEAN",
}
STATES = ("ok", "error", "excluded", "total")


def rows_table(record_type: RecordType) -> str:
    return f"store.{record_type.name}_rows"


def table_sql(record_type: RecordType) -> str:
    """`state` is what the row is by itself: ok, error, excluded or total.

    A row that is not `keyed`, or was not before corrections, has `row_hash`, a digest of its cells as written, and
    `duplicate_number`, its place among the source's rows with the same digest.
    """
    fields = ", ".join(f"{quoted(field.name)} {SQL_TYPES[field.data_type]}" for field in record_type.fields)
    return (
        f"CREATE TABLE {rows_table(record_type)} (load_id VARCHAR, row INTEGER, source_line INTEGER, {fields}, "
        f"fished BOOLEAN, illegible VARCHAR, state ENUM {STATES}, keyed BOOLEAN, row_hash VARCHAR, "
        "duplicate_number INTEGER)"
    )


def record_id_sql(record_type: RecordType, row: str = "r") -> str:
    """An id that depends on the key alone, or for a row with none on its source and cells: never on its position."""
    key = "".join(f", coalesce({row}.{quoted(name)}::VARCHAR, '')" for name in record_type.key)
    keyed = f"concat_ws(chr(31), '{record_type.name}'{key})"
    keyless = f"concat_ws(chr(31), l.source_id, {row}.row_hash, {row}.duplicate_number)"
    return f"'{record_type.name}-' || left(md5(CASE WHEN {row}.keyed THEN {keyed} ELSE {keyless} END), 14)"


def parent_rows(parent: Parent) -> str:
    """What a child may inherit, in one row for each id, though a tow has a record for each species."""
    if RECORD_TYPES[parent.type].key == (parent.by,):
        return parent.type
    names = [*parent.inherits, *(["year"] if "date" in parent.inherits else [])]
    return (
        f"(SELECT {parent.by}, {', '.join(f'min({name}) AS {name}' for name in names)} FROM {parent.type} GROUP BY 1)"
    )


def record_views(record_type: RecordType) -> list[View]:
    """The public view of the records; `store.TYPE_all`, every row; and `store.TYPE_held`, those in quarantine."""
    inherited = record_type.parent.inherits if record_type.parent else ()
    value = {name: f"r.{quoted(name)}" for name in record_type.names}
    value |= {name: f"coalesce(r.{name}, parent.{name})" for name in inherited}
    joined = [name for name in record_type.names if record_type.gauge and name not in record_type.key]
    value |= {name: f"coalesce({value[name]}, joined.{quoted(name)})" for name in joined}
    columns = {field.name: _column(field) for field in record_type.fields}
    if "date" in record_type:
        value["year"] = f"coalesce({value.get('year', 'NULL')}, year({value['date']}))"
    if record_type.has_catch:
        value["fished"] = "r.fished"
        columns["fished"] = Column("False where the catch says that there was no fishing: no effort, and no zero")
    value["illegible"] = "r.illegible"
    columns["illegible"] = Column("The columns that could not be read on the page, if any; they are empty")
    value |= {"record_id": record_id_sql(record_type), "source_file": "l.source_file", "source_line": "r.source_line"}
    value |= {field.name: value.pop(field.name) for field in record_type.fields if field.appended}

    select = ", ".join(f"{sql} AS {quoted(name)}" for name, sql in value.items())
    rows = f"{rows_table(record_type)} r JOIN store.loads l ON l.load_id = r.load_id"
    rows += _other_readings(record_type, joined) if joined else ""
    if record_type.parent and inherited:
        by = record_type.parent.by
        rows += f" LEFT JOIN {parent_rows(record_type.parent)} parent ON parent.{by} = r.{by}"
    outcome = "JOIN store.outcomes o ON o.load_id = r.load_id AND o.row = r.row"
    internal = "r.load_id, r.row, r.state, coalesce(o.outcome, 'record') AS outcome"
    return [
        View(record_type.name, f"SELECT {select} FROM {rows} ANTI {outcome}", record_type.grain, columns=columns),
        View(f"store.{record_type.name}_all", f"SELECT {select}, {internal} FROM {rows} LEFT {outcome}"),
        View(
            f"store.{record_type.name}_held",
            f"SELECT {select}, {internal} FROM {rows} {outcome} WHERE o.outcome = 'held'",
        ),
    ]


def _other_readings(record_type: RecordType, names: list[str]) -> str:
    """A gauge's record takes from its other rows what its leading row lacks, as when flow comes in another file."""
    return f"""
        LEFT JOIN (
            SELECT lead_load_id, lead_row, {", ".join(f"max({name}) AS {name}" for name in map(quoted, names))}
            FROM store.outcomes JOIN {rows_table(record_type)} USING (load_id, row)
            WHERE outcome = 'duplicate' GROUP BY ALL
        ) joined ON joined.lead_load_id = r.load_id AND joined.lead_row = r.row"""


def every_type_views() -> list[View]:
    """`store.rows`: every row of every type. `store.noted_rows`: those with a problem or a correction.

    `record_id` is that of the record into which the row was merged, if it was.
    """

    def rows_of(record_type: RecordType, only: str) -> str:
        table, named, merged = rows_table(record_type), "r", ""
        if not record_type.key or record_type.key_when:  # rows that share a key share an id anyway
            named = "lead"
            merged = f"""JOIN {table} lead
                ON lead.load_id = coalesce(o.lead_load_id, r.load_id) AND lead.row = coalesce(o.lead_row, r.row)"""
        return f"""
            SELECT '{record_type.name}' AS type, r.load_id, r.row, r.source_line,
                {record_id_sql(record_type, named)} AS record_id, coalesce(o.outcome, 'record') AS outcome
            FROM {table} r {only} LEFT JOIN store.outcomes o ON o.load_id = r.load_id AND o.row = r.row {merged}
            JOIN store.loads l ON l.load_id = {named}.load_id"""

    noted = "SEMI JOIN store.noted n ON n.load_id = r.load_id AND n.row = r.row"
    return [
        View(name, " UNION ALL ".join(rows_of(record_type, only) for record_type in RECORD_TYPES.values()))
        for name, only in (("store.rows", ""), ("store.noted_rows", noted))
    ]


def _column(field: Field) -> Column:
    closed = field.vocabulary and field.vocabulary.policy == "closed"
    codes = f": {', '.join(field.vocabulary.codes)}" if field.vocabulary and closed else ""
    return Column(field.meaning + codes, field.unit_label)
