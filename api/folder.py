"""A project's folder: finding it, and opening its warehouse."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import duckdb

from ..archive.commit import LOCK, PENDING, REPORTS
from ..errors import ShadbookError
from ..warehouse.checksum import checksum_path, log_path
from ..warehouse.connection import FILE_NAME, Connection, damage_refused, open_for_reading
from ..warehouse.meta import read_meta
from ..warehouse.project_files import FOLDERS
from ..warehouse.view_files import use_project_folder
from .stored_warehouse import doubt_about

REPORT = f"{REPORTS}/report.html"
_WAREHOUSE = (FILE_NAME, log_path(Path(FILE_NAME)).name, checksum_path(Path(FILE_NAME)).name)
_OWN = ("archive", "incoming", *FOLDERS, "shadbook.toml", *_WAREHOUSE, REPORT, PENDING, LOCK)


def is_project(folder: Path) -> bool:
    return any((folder / name).exists() for name in ("archive/ledger.jsonl", "archive/head.json"))


def nearest_project(start: Path) -> Path | None:
    start = start.resolve()
    return next((folder for folder in (start, *start.parents) if is_project(folder)), None)


def find_root(folder: Path | None) -> Path:
    """The folder named; or with None, the working folder or the nearest above it that is a project."""
    root = folder.resolve() if folder else nearest_project(Path())
    if root is None or not is_project(root):
        raise ShadbookError(
            f"{folder or Path.cwd()} is not a Shadbook project. Name one with -C, or make one with: shadbook init DIR"
        )
    return root


def require_apart(path: Path, allowed: str | None = None) -> None:
    """Refuse an output that would fall on, or among, the files that any project needs."""
    target = path.resolve()
    for root in filter(is_project, dict.fromkeys([*target.parents, *path.absolute().parents])):
        for name in _OWN:
            if name != allowed and target.is_relative_to(own := (root / name).resolve()):
                where = "among" if target == own else f"inside {name}/, among"
                raise ShadbookError(f"{path} is {where} the project's own files. Choose another place, like exports/.")


@contextmanager
def open_warehouse(root: Path) -> Iterator[Connection]:
    """The warehouse as it stands, read-only; with a warning if it may not be what the archive gives."""
    path = root / FILE_NAME
    if not path.exists():
        raise ShadbookError(f"{path} is not there. Make it from the archive with: shadbook rebuild")
    with open_for_reading(path) as connection, damage_refused(path):
        if not (meta := read_meta(connection)):
            raise ShadbookError(f"{path} is not a Shadbook warehouse. Make it again with: shadbook rebuild")
        use_project_folder(connection, root)
        doubt = doubt_about(root, meta)
        try:
            yield connection
        except (duckdb.CatalogException, duckdb.BinderException):
            if doubt:  # it lacks a table or a column that this version expects
                raise ShadbookError(doubt) from None
            raise
        except ShadbookError as refusal:
            if doubt and doubt not in str(refusal):
                logging.getLogger("shadbook").warning(doubt)
            raise
        if doubt:
            logging.getLogger("shadbook").warning(doubt)
