"""Read a project's ledger and settings, and tell whether its warehouse is up to date with them."""

import codecs
from pathlib import Path

from ..archive import originals
from ..archive.commit import await_settled
from ..archive.history import History
from ..archive.ledger import read_ledger
from ..errors import ShadbookError
from ..schemas import settings
from ..warehouse.connection import Connection
from ..warehouse.meta import read_meta
from .stored_warehouse import OTHER_VERSION, is_other_version

BEHIND = "The warehouse is behind the archive, or from another version. Run: shadbook rebuild"


def read_history(root: Path) -> History:
    await_settled(root)
    return History.of(read_ledger(root / originals.FOLDER).entries)


def read_settings(root: Path, history: History) -> settings.Settings:
    """The settings as the file now has them; as the ledger has them if there is no file."""
    path = root / settings.FILE_NAME
    if not path.exists():
        return history.settings
    data = path.read_bytes()
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError:
        raise ShadbookError(f"{settings.FILE_NAME} is not UTF-8 text. Save it again as UTF-8.") from None
    return settings.parse_settings(text.replace("\r\n", "\n"))


def is_behind(meta: dict[str, str], history: History) -> bool:
    return meta.get("inputs") != history.inputs or is_other_version(meta)


def require_current(connection: Connection, history: History) -> None:
    meta = read_meta(connection)
    if is_behind(meta, history):
        raise ShadbookError(OTHER_VERSION if is_other_version(meta) else BEHIND)
