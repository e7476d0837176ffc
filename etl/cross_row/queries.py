"""SQL that the cross-row rules share."""

from ...schemas.declaration import RecordType
from ...warehouse.connection import Connection, quoted
from ...warehouse.records import rows_table

# Which of several rows leads. It rests on nothing that depends on the order of loading.
PRECEDENCE = "source_file, source_id, row"


def live_rows(record_type: RecordType) -> str:
    """The rows that could be records, with their sources."""
    return f"""(
        SELECT r.*, l.source_file, l.source_id FROM {rows_table(record_type)} r JOIN store.loads l USING (load_id)
        WHERE state IN ('ok', 'error')
    )"""


def compared_value(record_type: RecordType, name: str) -> str:
    """A field for comparing. Rounding lets 85 lb agree with the same weight in kilograms."""
    return f"round({quoted(name)}, 6)" if record_type[name].data_type == "number" else quoted(name)


def compared_values(record_type: RecordType) -> str:
    return ", ".join([*(compared_value(record_type, name) for name in record_type.compared), "fished", "illegible"])


def add_problems(
    connection: Connection, record_type: RecordType, rule: str, query: str, severity: str = "error"
) -> None:
    """`query` gives load_id, row and message, and any of field, text and suggestion."""
    connection.execute(f"""
        INSERT INTO store.problems BY NAME
        SELECT *, '{record_type.name}' AS type, '{rule}' AS rule, '{severity}' AS severity, true AS across
        FROM ({query})""")
