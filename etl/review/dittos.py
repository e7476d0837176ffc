"""Keep a ditto mark that was confirmed or chosen as right from following a correction to the cell above it."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

from ..cross_row.alignment import KeyedLine
from .decisions import Decision
from .edits import Edit, Editor
from .frames import Frame
from .source_files import Row


def with_dittos_kept(editor: Editor, decisions: Sequence[Decision], frames: Mapping[Row, Frame]) -> list[Decision]:
    """Where a decision settles a disagreement, write out the ditto marks that must keep their values.

    Those are the first one below that another keying confirms, and one that is chosen while the cell above it changes.
    """
    edited = {(edit.row, edit.field) for decision in decisions for edit in decision.edits if edit.action == "set"}
    kept = []
    for decision in decisions:
        own = [edit for edit in decision.edits if edit.action == "set" and edit.row in frames]
        more = [pin for edit in own for pin in _confirmed_ditto(editor, frames[edit.row], edit, edited)]
        more += [pin for edit in own for pin in _chosen_dittos(editor, frames[edit.row], edit, edited)]
        kept.append(replace(decision, edits=[*decision.edits, *dict.fromkeys(more)]))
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
            yield from (editor.written_out(row, field) for row in rows)
            return


def _chosen_dittos(
    editor: Editor, frame: Frame, edit: Edit, edited: Collection[tuple[Row, str | None]]
) -> Iterator[Edit]:
    """The other keyings' ditto marks and bare days on this edit's line that already stand for its new value."""
    page, field, place = frame.keyed.page, edit.field or "", frame.places[edit.row.load_id, edit.row.row]
    if field not in page.differing(place):
        return
    for line in page.lines(place):
        for row in frame.rows_of([line]):
            cell = editor.files.cell(row, field)
            if (row, field) in edited or (cell.value is None and cell.severity == "error"):
                continue
            if _follows_edit(editor, frame, line, field, edited):
                pin = editor.written_out(row, field)
                yield from [pin] if pin.stored == edit.stored else ()


def _follows_edit(
    editor: Editor, frame: Frame, line: KeyedLine, field: str, edited: Collection[tuple[Row, str | None]]
) -> bool:
    lines = [own for slot in frame.keyed.page.slots for own in slot if own.keying == line.keying]
    for row in (frame.rows[own.rows[0]] for own in reversed(lines[: lines.index(line) + 1])):
        if (row, field) in edited:
            return True
        if not editor.files.follows_above(row, field):
            break
    return False
