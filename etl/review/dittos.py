"""Keep a ditto mark that two keyings agree on from following a correction to the cell above it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from .decisions import Decision
from .edits import Edit, Editor
from .frames import Frame
from .source_files import Row


def with_dittos_kept(editor: Editor, decisions: Sequence[Decision], frames: Mapping[Row, Frame]) -> list[Decision]:
    """Where a decision settles a disagreement, write out the first ditto mark below that another keying confirms."""
    edited = {(edit.row, edit.field) for decision in decisions for edit in decision.edits if edit.action == "set"}
    kept = []
    for decision in decisions:
        own = [edit for edit in decision.edits if edit.action == "set" and edit.row in frames]
        more = [pin for edit in own for pin in _confirmed_ditto(editor, frames[edit.row], edit, edited)]
        kept.append(replace(decision, edits=[*decision.edits, *more]))
    return kept


def _confirmed_ditto(
    editor: Editor, frame: Frame, edit: Edit, edited: Collection[tuple[Row, str | None]]
) -> Iterator[Edit]:
    page, field, key = frame.keyed.page, edit.field or "", (edit.row.load_id, edit.row.row)
    start = frame.places[key]
    if field not in page.differing(start):
        return
    keying = next(line.keying for line in page.slots[start] if key in line.rows)
    below = ((at, line) for at in range(start + 1, len(page.slots)) for line in page.slots[at] if line.keying == keying)
    for place, line in below:
        rows = frame.rows_of([line])
        cell = editor.files.cell(rows[0], field)
        if cell.text == cell.meant or (rows[0], field) in edited:
            return
        if cell.value is not None and len(page.lines(place)) > 1 and field not in page.differing(place):
            yield from editor.set_to(rows, field, cell.meant or "")
            return
