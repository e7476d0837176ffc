"""Write an entry workbook."""

from pathlib import Path
from typing import TYPE_CHECKING

from ...errors import ShadbookError
from ...etl.incoming import INCOMING
from ...schemas.records import get_record_type
from ...schemas.settings import Settings
from ..folder import require_apart
from ..state import read_history, read_settings
from .workbook_files import require_xlsx, save_workbook

if TYPE_CHECKING:
    pass


def write_template(root: Path | None, type_name: str, path: Path, units: str = "metric") -> None:
    """With a project, its rivers, species and limits are the template's."""
    from ...etl.review.template import template_workbook

    require_xlsx(path)
    require_apart(path, allowed=INCOMING)
    if path.exists():
        raise ShadbookError(f"{path} is already there, and may hold someone's work. Choose another name.")
    settings = read_settings(root, read_history(root)) if root else Settings()
    save_workbook(path, template_workbook(get_record_type(type_name), settings, units))
