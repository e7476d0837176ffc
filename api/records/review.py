"""Write the review workbook."""

from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from ...archive.history import History
from ...archive.originals import original_path, read_original
from ...errors import ShadbookError
from ...etl.incoming import split_page
from ...etl.scans.pages import render_page
from ...schemas.records import get_record_type
from ..folder import open_warehouse, require_apart
from ..state import read_history, read_settings, require_current
from ..transaction import transaction
from ..upgrade.on_reading import upgrade_if_needed
from .workbook_files import require_xlsx, save_workbook

if TYPE_CHECKING:
    from ...etl.review.questions import ReviewSheets


def write_review(root: Path, path: Path, type_name: str | None = None, *, everything: bool = False) -> "ReviewSheets":
    from ...etl.review.questions import review_sheets
    from ...etl.review.source_files import SourceFiles
    from ...etl.review.workbook import review_workbook

    require_xlsx(path)
    require_apart(path)
    history = read_history(root)
    _require_nothing_to_lose(path, history)
    upgrade_if_needed(root)
    if read_settings(root, history).values != history.settings.values:
        # A new limit or river name may be the very answer to a problem.
        with transaction(root) as txn:
            txn.commit()
        history = txn.history
    with open_warehouse(root) as connection:
        require_current(connection, history)
        files = SourceFiles(history, lambda stored: read_original(root, stored))
        questions = review_sheets(
            connection, files, type_name and get_record_type(type_name).name, everything=everything
        )
    settings = history.settings
    title = settings.get("project.name") + (" (synthetic records)" if settings.get("project.synthetic") else "")
    save_workbook(path, review_workbook(questions, title, cache(lambda stored: _copy_frame(root, stored, path))))
    return questions


def _require_nothing_to_lose(path: Path, history: History) -> None:
    from ...etl.review.answers import recorded_marks
    from ...etl.review.workbook import read_answers

    if not path.exists():
        return
    try:
        answers = read_answers(path.read_bytes(), str(path))
    except ShadbookError:
        raise ShadbookError(f"{path} is already there, and is not a review workbook. Choose another name.") from None
    marks = recorded_marks(history)
    if waiting := [answer for answer in answers if answer.mark not in marks]:
        raise ShadbookError(
            f"{path} has decisions that are not recorded yet, the first in {waiting[0].where}. "
            "Hand it in with shadbook correct, or choose another name."
        )


def _copy_frame(root: Path, stored: str, workbook: Path) -> str | None:
    """Copy an archived image, or one page of a reel, to a folder beside the workbook, and give the link to it.

    A viewer that rotates a picture saves it in place, which must not happen to the archive's.
    """
    stored, page = split_page(stored)
    try:
        if page:
            image, ending = render_page(original_path(root, stored), page)
        else:
            image, ending = read_original(root, stored), Path(stored).suffix
    except ShadbookError:  # verify reports a damaged image, and the problem can be decided without it
        return None
    link = f"{workbook.stem}_frames/{stored[:12]}{f'_{page}' if page else ''}{ending}"
    if not (copy := workbook.parent / link).exists():
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(image)
    return link
