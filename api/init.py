"""New projects."""

from pathlib import Path

from ..archive.commit import REPORTS
from ..archive.fixity import GIT_ATTRIBUTES
from ..archive.history import History
from ..archive.ledger import Ledger
from ..archive.originals import FOLDER
from ..errors import ShadbookError
from ..etl.incoming import INCOMING
from ..etl.scans.reels import SCANS
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import FILE_NAME
from ..schemas.settings.template import settings_template
from ..system_files import holds_anything
from ..warehouse.project_files import FOLDERS
from .folder import is_project, require_apart
from .launcher import STEM, write_launcher
from .state import read_history, read_settings
from .transaction import transaction

_FOR_GIT = {
    ".gitignore": f"warehouse.duckdb*\n.lock\n.pending/\n{STEM}.*\n",
    GIT_ATTRIBUTES: f"# Converting line ends would make a file look new.\n{INCOMING}/** -text\n",
    f"{FOLDER}/{GIT_ATTRIBUTES}": "# Originals are kept byte for byte.\n* -text\n",
}


def create_project(folder: Path) -> Path:
    """Files already in the folder are left as they are; a shadbook.toml among them becomes the project's."""
    require_apart(folder)
    root = folder.resolve()
    if is_project(root) and read_history(root).entries:
        raise ShadbookError(f"{folder} is already a Shadbook project.")
    if root.is_file() or (not is_project(root) and holds_anything(root / FOLDER)):
        raise ShadbookError(f"{folder} is a file, or has an {FOLDER} folder of its own. Choose another folder.")
    read_settings(root, History())
    lay_out(root)
    if not (root / FILE_NAME).exists():
        (root / FILE_NAME).write_text(settings_template(), encoding="utf-8")
    Ledger().write(root / FOLDER)
    with transaction(root) as txn:
        txn.commit()
    write_launcher(root)
    return root


def lay_out(root: Path) -> None:
    """Make whichever of a project's folders and git files it lacks."""
    for name in (FOLDER, *FOLDERS, REPORTS, SCANS, *(f"{INCOMING}/{type_name}" for type_name in RECORD_TYPES)):
        (root / name).mkdir(parents=True, exist_ok=True)
    for name, text in _FOR_GIT.items():
        if not (root / name).exists():
            (root / name).write_bytes(text.encode())
