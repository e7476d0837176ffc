"""The project that holds the papers' own tables."""

import shutil
from pathlib import Path

from ..schemas.records import RECORD_TYPES
from ..schemas.settings import FILE_NAME
from ..schemas.settings.template import settings_template

_TABLES = Path(__file__).parent / "published"
_CREDIT = (
    "Model-transcribed tables: landings and habitat from the Versar memorandum (after Blumberg et al. 1991 and Cronin "
    "1971), index series from Aiken 2000, ages and tagging from Jargowsky and Sanderson-Kilchenstein 2021."
)


def write_published(root: Path) -> None:
    """Write the settings and incoming files of the published project into the empty folder `root`."""
    for type_name in RECORD_TYPES:
        for table in _TABLES.glob(f"{type_name}*.csv"):
            folder = root / "incoming" / type_name
            folder.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(table, folder / table.name)
    shutil.copyfile(_TABLES / "CREDITS.md", root / "CREDITS.md")
    settings = settings_template(
        {
            "project.name": "Chesapeake Bay shad: published tables",
            "export.description": _CREDIT,
            "export.already_public": ["landings"],
        }
    )
    (root / FILE_NAME).write_text(settings, encoding="utf-8", newline="\n")
