"""Making a warehouse in place of one that cannot be built on, and telling the user."""

import json
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from itertools import count
from pathlib import Path
from typing import TYPE_CHECKING

import duckdb

from ...archive.commit import REPORTS
from ...archive.history import History
from ...archive.ledger import HEAD, Ledger
from ...archive.originals import FOLDER
from ...errors import EstimatorError, ShadbookError
from ...hashing import sha256
from ...progress import Track
from ...versions import ARCHIVE_FORMAT
from ...warehouse.checksum import checksum_path
from ...warehouse.connection import FILE_NAME, Connection, open_for_reading
from ...warehouse.meta import REPORTED, mark_out_of_date, results_status
from ..folder import REPORT
from ..results.update import update_results
from ..stored_warehouse import Condition, StoredWarehouse

if TYPE_CHECKING:
    from .account import Account

_WHY = {
    Condition.EDITED: "was damaged, or changed by another program",
    Condition.UNCHECKED: "had no checksum beside it",
}


class Remaking:
    """`account` is there once `start` has found that another version stored the project."""

    def __init__(self, root: Path, stored: StoredWarehouse) -> None:
        self._root, self._stored = root, stored
        self.account: Account | None = None
        self._folder: Path | None = None

    def start(self, new: Connection, ledger: Ledger, original: Callable[[str], bytes], track: Track) -> None:
        """On an upgrade, build what the old warehouse was built from, and compare the two.

        This comes before the command's own changes, so that the software is the only cause of a difference.
        """
        if not (ledger.entries and self._is_upgrade()):
            return
        from ...etl.build import build
        from .account import compare_warehouses, compare_with_ledger

        places = {sha256(line): seq for seq, line in enumerate(ledger.lines, start=1)}
        built_from = places.get(self._stored.meta.get("ledger", ""))
        history = History.of(ledger.entries[:built_from])
        build(new, history, original, track=track)
        if built_from:
            with suppress(EstimatorError):  # reported when the command runs the method again
                update_results(new, history.settings, sorted(history.methods), audit=False, track=track)
            with suppress(duckdb.Error, ShadbookError), open_for_reading(self._root / FILE_NAME) as old:
                self.account = compare_warehouses(old, new)
        self.account = self.account or compare_with_ledger(history, new)

    def finish(self, new: Connection) -> dict[Path, bytes]:
        """The files to commit with the new warehouse, named from the project's root."""
        is_doubtful = self.account or self._stored.condition in _WHY
        if is_doubtful and (self._root / REPORT).exists() and REPORTED not in results_status(new):
            mark_out_of_date(new, REPORTED)
        if not self.account:
            return {}
        names = (f"upgrade-{date.today()}" + (f"-{number}" if number > 1 else "") for number in count(1))
        self._folder = next(Path(REPORTS, name) for name in names if not (self._root / REPORTS / name).exists())
        return {self._folder / name: data for name, data in self.account.files().items()}

    def notices(self, *, kept: bool, most: int | None) -> list[str]:
        """`kept` is whether the new warehouse was committed."""
        remade = "has been made again from the archive"
        if self.account:
            sentences = [f"  {sentence}" for sentence in self.account.sentences(most)]
            found = "What this one reads differently:" if sentences else "This one gives the same rows and estimates."
            outcome = (
                f"The warehouse {remade}. The full account is in {self._folder}"
                if kept
                else "The warehouse is still the old one. To upgrade it, and keep the full account: shadbook rebuild"
            )
            return [f"This project was stored by another version of Shadbook. {found}", *sentences, outcome]
        if why := _WHY.get(self._stored.condition):
            outcome = f"It {remade}, and holds nothing else." if kept else "To make it again: shadbook rebuild"
            return [f"{FILE_NAME} {why}. {outcome}"]
        return []

    def _is_upgrade(self) -> bool:
        """With no warehouse to tell by, as in a restored bag, the archive's format tells."""
        if self._stored.condition is Condition.OTHER_VERSION:
            return True
        archive_format = json.loads((self._root / FOLDER / HEAD).read_bytes())["format"]
        return archive_format < ARCHIVE_FORMAT and not checksum_path(self._root / FILE_NAME).exists()
