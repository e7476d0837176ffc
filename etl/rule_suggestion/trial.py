"""Try a rule on its file, by the same steps as a load."""

from dataclasses import replace
from pathlib import Path

import polars as pl

from ...archive.history import History
from ...archive.ledger import new_entry
from ...archive.originals import stored_name
from ...errors import ShadbookError
from ...schemas.source_options import SourceOptions
from ...warehouse.connection import open_for_writing
from ...warehouse.layout import create_layout
from ..archiving import read_and_archive
from ..build import build
from ..incoming import IncomingFile
from .draft import Draft, Options, Trial
from .sample import FileToDraft, Sample

_SUMS = "SELECT sum(rows_read), sum(rows_loaded), sum(rows_quarantined), sum(rows_skipped) FROM store.loads"
_COMMONEST = "SELECT min(message) FROM quarantine GROUP BY rule, field ORDER BY count(*) DESC, rule, field LIMIT 1"


def try_rule(file: FileToDraft, draft: Draft, options: Options) -> Trial:
    """Load each of its sheets into a warehouse in memory, where no row waits for a parent or a second keying."""
    history, parsed_files = History.of([new_entry("settings", text=file.settings.text)]), {}
    try:
        for sheet in draft.sheets or [None]:
            read_with = replace(SourceOptions.from_dict(options), sheet=sheet)
            source = IncomingFile(draft.type, Path(file.name), file.name, read_with, read_with)
            load, parsed = read_and_archive(source, [], file.settings, stored_name, file.data)
            history.add(load)
            parsed_files[load["load_id"]] = parsed
    except ShadbookError as refusal:
        return Trial(refusal=str(refusal).removeprefix(f"{file.name}: "))
    with open_for_writing(None) as connection:
        create_layout(connection, documented=False)
        build(connection, history, lambda stored: b"", parsed_files, alone=True)
        (counts,) = connection.execute(_SUMS).fetchall()
        problem = connection.execute(_COMMONEST).fetchone()
        held = [line for (line,) in connection.execute("SELECT DISTINCT source_line FROM quarantine").fetchall()]
    return Trial(None, *counts, commonest_problem=problem[0] if problem else None, held_lines=held)


def offer_filter(draft: Draft, sample: Sample, trial: Trial) -> None:
    """Where the rows held are those with one value in some column, they are probably records of another kind."""
    is_held = sample.cells["line"].is_in(pl.Series(trial.held_lines, dtype=pl.Int32).implode())
    if len(draft.sheets) > 1 or min(is_held.sum(), (~is_held).sum()) < max(10, 0.1 * len(is_held)):
        return
    remarks = [heading for heading in sample.table.header.headings if heading.key in sample.table.remarks_columns]
    for heading in (*remarks, *sample.spare):
        for option, rows in (("drop", is_held), ("keep", ~is_held)):
            column = sample.cells[heading.key]
            for value in column.filter(rows).drop_nulls().mode().sort().head(1):
                if (column.eq_missing(value) != rows).sum() <= 0.05 * int(rows.sum()):
                    which = "held" if option == "drop" else "valid"
                    question = (
                        f'The {which} rows are, or nearly, those whose {heading.label} is "{value}". If the held ones '
                        "are records of another type, keep this line, and give them a rule of their own."
                    )
                    draft.offer(question, {option: {sample.name_of(heading): [value]}})
                    return
