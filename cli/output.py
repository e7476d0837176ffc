"""Results to standard output, as a table, CSV or JSON; messages and progress to standard error."""

import csv
import io
import json
import logging
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from ..progress import Item
from ..warehouse.spreadsheet_text import as_csv_text

Rows = Sequence[Sequence[Any]]

format_option = click.option(
    "--format", "form", type=click.Choice(["table", "csv", "json"]), help="How to write the result.  [default: table]"
)
json_option = click.option(
    "--format", "form", type=click.Choice(["table", "json"]), default="table", help="json is for other programs."
)


def _text_file(context: click.Context, parameter: click.Parameter, path: Path | None) -> Path | None:
    if path:
        from ..api.folder import require_apart

        require_apart(path)
        if path.suffix.lower() in (".xlsx", ".xls", ".ods", ".parquet", ".duckdb"):
            raise click.BadParameter("It writes CSV, JSON or plain text. For xlsx or Parquet, use shadbook export.")
    return path


output_option = click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    callback=_text_file,
    help="Write the result to this file.",
)


def say(message: str) -> None:
    click.echo(printable(message), err=True)


class _Saying(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self._said: set[str] = set()

    def emit(self, record: logging.LogRecord) -> None:
        if (message := self.format(record)) not in self._said:
            self._said.add(message)
            say(message)


@contextmanager
def saying_warnings() -> Iterator[None]:
    """Say each warning that Shadbook logs, once."""
    log, handler = logging.getLogger("shadbook"), _Saying()
    log.addHandler(handler)
    try:
        yield
    finally:
        log.removeHandler(handler)


def show(line: str = "") -> None:
    click.echo(printable(line))


def show_some(lines: Sequence[str], where_all_are: str, most: int = 15) -> None:
    for line in lines[:most]:
        show(line)
    if len(lines) > most:
        show(f"And {len(lines) - most:,} more: {where_all_are}.")


def write_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2, default=str))


def in_shell(path: Path) -> str:
    return f'"{path}"' if " " in str(path) else str(path)


def printable(text: str) -> str:
    """Without the control characters by which a cell could move the cursor or recolour the terminal."""
    return text if text.isprintable() else "".join(c if c.isprintable() or c == "\n" else " " for c in text)


def progress(items: Sequence[Item], label: str, /) -> Iterable[Item]:
    if not items or not sys.stderr.isatty():
        yield from items
        return
    with click.progressbar(items, label=label, file=sys.stderr, show_pos=True) as bar:
        yield from bar


def write_rows(columns: Sequence[str], rows: Rows, form: str | None = None, output: Path | None = None) -> None:
    """With no `form`, a file's ending chooses it."""
    ending = output.suffix.lower().lstrip(".") if output else ""
    form = form or (ending if ending in _WRITERS else "table")
    text = _WRITERS[form](columns, rows)
    if output:
        # Without the mark, Excel reads UTF-8 as a Windows code page.
        mark = form == "csv" and not text.isascii()
        output.write_text(text, encoding="utf-8-sig" if mark else "utf-8", newline="")
        say(f"Wrote {len(rows):,} rows to {output}")
    else:
        click.echo(text, nl=False)


def as_table(columns: Sequence[str], rows: Rows) -> str:
    cells = [[printable(name) for name in columns], *([_short(value) for value in row] for row in rows)]
    widths = [max(len(row[at]) for row in cells) for at in range(len(columns))]
    numeric = [any(isinstance(row[at], int | float | Decimal) for row in rows) for at in range(len(columns))]
    cells.insert(1, ["-" * min(width, 60) for width in widths])
    lines = (
        "  ".join(
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, numeric, strict=True)
        )
        for row in cells
    )
    return "".join(line.rstrip() + "\n" for line in lines)


def _short(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e15 else f"{value:.6g}"
    if isinstance(value, bool):
        return str(value).lower()
    return "" if value is None else printable(str(value)).replace("\n", " ")


def _as_csv(columns: Sequence[str], rows: Rows) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerows([_csv_cell(value) for value in row] for row in (columns, *rows))
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return as_csv_text(value) if isinstance(value, str) else value


def _as_json(columns: Sequence[str], rows: Rows) -> str:
    keys: list[str] = []
    for name in columns:  # a join can give two columns one name, and an object would keep only the last
        keys.append(next(key for key in (name, *(f"{name}_{n}" for n in range(1, len(columns)))) if key not in keys))
    lines = (json.dumps(dict(zip(keys, map(_json_cell, row), strict=True)), default=str) for row in rows)
    return "[" + ",\n ".join(lines) + "]\n"


def _json_cell(value: object) -> object:
    if isinstance(value, float | Decimal):
        return float(value) if math.isfinite(value) else None
    return value


_WRITERS = {"table": as_table, "csv": _as_csv, "json": _as_json}
