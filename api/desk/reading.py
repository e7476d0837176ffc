"""Open the warehouse together with the archived files that its rows came from."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from ...archive.originals import read_original
from ...etl.review.source_files import SourceFiles
from ...warehouse.connection import Connection
from ..folder import open_warehouse
from ..state import read_history, require_current


@contextmanager
def reading_rows(root: Path) -> Iterator[tuple[Connection, SourceFiles]]:
    history = read_history(root)
    with open_warehouse(root) as connection:
        require_current(connection, history)
        yield connection, SourceFiles(history, partial(read_original, root))
