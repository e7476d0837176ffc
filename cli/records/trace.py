"""The `trace` command."""

from pathlib import Path
from typing import Any

import click

from ..context import project_root
from ..output import as_table, json_option, say, show, write_json

Trace = dict[str, Any]


@click.command()
@click.argument("record_id", required=False)
@click.option("--reel", metavar="REEL", help="Trace the microfilm on this reel and --frame instead of a record.")
@click.option("--frame", type=click.IntRange(0, 2**31 - 1), metavar="N", help="The frame on that reel.")
@click.option("--line", type=click.IntRange(0, 2**31 - 1), metavar="N", help="Only this line of the frame.")
@click.option("--method", metavar="METHOD", help="Trace this method's estimates instead of a record.")
@click.option("--river", metavar="RIVER", help="Only the estimates for this river.")
@click.option("--year", type=click.IntRange(0, 9999), metavar="YEAR", help="Only those for this year.")
@click.option("--species", metavar="SPECIES", help="Only those for this species.")
@click.option("--series", metavar="SERIES", help="Only those for this series.")
@json_option
def trace(
    record_id: str | None,
    reel: str | None,
    frame: int | None,
    line: int | None,
    method: str | None,
    form: str,
    **scope: Any,
) -> None:
    """Show where a record, or an estimate, came from.

    For a record: each file and line, the text as written, the corrections and the frame's image. For an estimate: the
    records behind it with their catches, and those that were left out.

    \b
    Example:
      shadbook trace microfilm-0f3a9c27b1d4e6
      shadbook trace --reel 12 --frame 40 --line 7
      shadbook trace --method auc --river york --year 1953
    """
    on_film = (reel, frame, line) != (None, None, None)
    scoped = any(value is not None for value in scope.values())
    if bool(record_id) + on_film + bool(method) != 1 or (scoped and not method) or (on_film and None in (reel, frame)):
        raise click.UsageError(
            "Give one of: a RECORD_ID; --reel and --frame, with any --line; "
            "or --method with any of --river, --year, --species and --series."
        )
    from ...api.records.trace import trace_estimate, trace_line, trace_record

    root = project_root()
    if record_id:
        traced = {"records": trace_record(root, record_id)}
        if moved := [record["record_id"] for record in traced["records"] if record["record_id"] != record_id]:
            say(f"A correction has changed {record_id} to {', '.join(moved)}.")
    elif reel is not None and frame is not None:
        traced = {"records": trace_line(root, reel, frame, line)}
    else:
        traced = trace_estimate(root, method or "", scope, written=form == "json")
        if not all(estimate["current"] for estimate in traced["estimates"]):
            say(f"The estimate is out of date, and these are today's records. Run: shadbook estimate {method}")
    if form == "json":
        write_json(traced)
    elif not method:
        for number, record in enumerate(traced["records"]):
            if number:
                show()
            _show_record(root, record)
    else:
        _show_estimate(root, traced)


def _show_record(root: Path, record: Trace) -> None:
    show(f"{record['record_id']}: {record['state'].replace('_', ' ')}")
    for image in record["images"]:
        show(f"Frame image {image['image']}: {root / image['archived_file']}")
    values = [(name, value) for name, value in record["values"].items() if value is not None]
    if record["state"] == "loaded":
        _table("Stored", ("column", "value"), [pair for pair in values if pair != ("fished", True)])
    for row in record["rows"]:
        keyer = f", keyed by {row['keyer']}" if row["keyer"] else ""
        show(f"\n{_place(row)}{keyer}: {row['state'].replace('_', ' ')}")
        show(f"  Load {row['load_id']} of {row['loaded_at']} UTC, archived as {row['archived_file']}")
        show("  As written: " + "; ".join(f"{name} = {text}" for name, text in row["written"].items() if text))
        if row["extra_columns"]:
            show("  Other columns: " + "; ".join(f"{name} = {text}" for name, text in row["extra_columns"].items()))
        for problem in row["problems"]:
            show(f"  {problem['severity'].capitalize()} ({problem['rule']}): {problem['message']}")
        for correction in row["corrections"]:
            show(
                f"  Correction {correction['correction_id']} ({correction['state']}) by {correction['author']} "
                f"on {correction['made_at']} UTC: "
                f"{_change(correction)}. Reason: {correction['reason']}"
            )


def _show_estimate(root: Path, traced: dict[str, Any]) -> None:
    columns = ("method", "quantity", "species", "river", "series", "year", "stratum", "value", "se", "n", "note")
    _table("Estimates", columns, [[estimate[name] for name in columns] for estimate in traced["estimates"]], first=True)
    _show_account(traced["account"])
    for title, records in (("Records", traced["records"]), ("Left out", traced["left_out"])):
        catches = list(dict.fromkeys(name for record in records for row in record["rows"] for name in row["catch"]))
        columns = ("record_id", "date", *catches, "reel", "frame", "line", "source", "keyer", "state")
        lines = [
            (
                record["record_id"],
                record["values"].get("date"),
                *(row["catch"].get(name) for name in catches),
                *(record["values"].get(name) for name in ("reel", "frame", "line")),
                *(_place(row), row["keyer"], row["state"]),
                " ".join(dict.fromkeys(correction["correction_id"] for correction in row["corrections"])),
                " ".join(dict.fromkeys(problem["rule"] for problem in row["problems"])),
                record.get("reason"),
            )
            for record in records
            for row in record["rows"]
        ]
        _table(f"{title}: {len(records):,}", (*columns, "corrections", "problems", "reason"), lines)
    records = traced["records"] + traced["left_out"]
    corrections = [
        (
            correction["correction_id"],
            correction["state"],
            _place(row),
            _change(correction),
            correction["author"],
            correction["made_at"],
            correction["reason"],
        )
        for record in records
        for row in record["rows"]
        for correction in row["corrections"]
    ]
    _table("Corrections", ("id", "state", "source", "change", "by", "made_at", "reason"), corrections)
    images = [
        (record["values"]["reel"], record["values"]["frame"], image["image"], root / image["archived_file"])
        for record in records
        for image in record["images"]
    ]
    _table("Frame images", ("reel", "frame", "image", "archived as"), list(dict.fromkeys(images)))


def _show_account(account: list[dict[str, Any]]) -> None:
    show("\nAccount")
    for counts in account:
        show("  {type}: {in_scope:,} in scope = {used:,} used + {left_out:,} left out".format(**counts))
        for reason, count in sorted(counts["reasons"].items()):
            show(f"    {count:,} {reason}")


def _table(title: str, columns: tuple[str, ...], rows: list, *, first: bool = False) -> None:
    """Without the columns that are empty throughout, and not at all if there are no rows."""
    if rows:
        kept = [at for at in range(len(columns)) if any(row[at] not in (None, "") for row in rows)]
        show(title if first else f"\n{title}")
        click.echo(as_table([columns[at] for at in kept], [[row[at] for at in kept] for row in rows]), nl=False)


def _place(row: dict[str, Any]) -> str:
    if row["sheet"]:
        return f"{row['source_file']} [{row['sheet']}] row {row['source_line']}"
    return f"{row['source_file']} line {row['source_line']}"


def _change(correction: dict[str, Any]) -> str:
    if correction["action"] != "set":
        return "excluded" if correction["action"] == "exclude" else f"accepted {correction['rule']}"
    old, new = (f'"{text}"' if text else "blank" for text in (correction["old"], correction["new"]))
    return f"{correction['column']} {old} -> {new}"
