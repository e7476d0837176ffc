"""The `sql` command."""

import sys
from pathlib import Path

import click

from ..context import project_root
from ..output import format_option, output_option, write_rows


@click.command()
@click.argument("query")
@format_option
@output_option
def sql(query: str, form: str | None, output: Path | None) -> None:
    """Run a read-only query; with - as QUERY, read it from standard input.

    The dictionary view describes every view and column.

    \b
    Example:
      shadbook sql "select river, year, value from estimates where method = 'auc'" --format csv
    """
    from ...api.results.sql import querying

    if query == "-":
        query = sys.stdin.buffer.read().decode("utf-8-sig", errors="replace")  # not in the Windows code page
    with querying(project_root(), query) as connection:
        result = connection.sql(query)
        # Python has no need of a time zone library to print these as text.
        zoned = ["ZONE" in str(data_type) for data_type in result.types]
        columns = ", ".join(f"#{at}::VARCHAR" if cast else f"#{at}" for at, cast in enumerate(zoned, start=1))
        rows = (result.project(columns) if any(zoned) else result).fetchall()
        write_rows(result.columns, rows, form, output)
