"""Files that an operating system or Office leaves in any folder that a person looks at. They are no one's work."""

from fnmatch import fnmatchcase
from pathlib import Path

_NAMES = (".ds_store", ".directory", "desktop.ini", "ehthumbs.db", "icon\r", "icon\uf00d", "thumbs.db", "__macosx")
_PREFIXES = ("._", "~$", ".~lock.", "@eaDir")  # the last has a Synology drive's thumbnails


def is_system_file(name: str) -> bool:
    """True of a file manager's notes on a folder, macOS's `._` companions, and an open document's own files.

    A shared drive shows Windows the carriage return of macOS's `Icon` file as U+F00D.
    """
    return name.lower() in _NAMES or name.startswith(_PREFIXES) or fnmatchcase(name.lower(), "~*.tmp")


def holds_anything(folder: Path) -> bool:
    return any(not is_system_file(path.name) for path in folder.glob("*"))
