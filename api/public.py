"""A copy of a project's warehouse that holds only what may be published."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..analysis.confidentiality import PublicWarehouse, make_public
from ..warehouse.connection import FILE_NAME, damage_refused
from .state import read_history, read_settings, require_current
from .transaction import start_warehouse


@contextmanager
def public_warehouse(root: Path, *, pooled: bool = False) -> Iterator[PublicWarehouse]:
    """Whatever is drawn from its views may be published, with its statement. `pooled` is as in `make_public`."""
    history = read_history(root)
    with (
        tempfile.TemporaryDirectory(prefix="shadbook-") as folder,
        damage_refused(root / FILE_NAME),
        start_warehouse(Path(folder), root / FILE_NAME) as connection,
    ):
        require_current(connection, history)
        yield make_public(connection, read_settings(root, history), history.settings, pooled=pooled)
