"""Finding the archived originals that bytes at hand can restore."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from pathlib import Path

from ..archive.ledger import Entry
from ..archive.originals import is_intact, named_originals
from ..etl.incoming import image_path
from ..hashing import file_sha256


class DamagedOriginals:
    """Only the originals that are asked about are read. `restored` has the stored names of those found damaged."""

    def __init__(self, root: Path, entries: Iterable[Entry]) -> None:
        self._root = root
        self._is_intact = cache(partial(is_intact, root))  # every frame of a reel names the same file
        self._named = named_originals(entries)
        self._by_digest: dict[str, list[str]] = defaultdict(list)
        for stored in self._named:
            self._by_digest[stored[:64]].append(stored)
        self.restored: set[str] = set()

    def restored_by(self, stored: str) -> list[str]:
        """The damaged or missing originals that had the same bytes as `stored`, under any ending."""
        damaged = [name for name in self._by_digest.get(stored[:64], ()) if not self._is_intact(name)]
        self.restored.update(damaged)
        return damaged

    def good_copies(self, load: Entry) -> Iterator[Path]:
        """Of a load's file and its images, those that are as they were archived while their originals are not."""
        file = self._root / load["source_file"]
        images = [(stored, image_path(file, name)) for name, stored in load.get("images", {}).items() if stored]
        for stored, path in [(load["stored"], file), *images]:
            is_due = stored not in self.restored and not self._is_intact(stored)
            if is_due and path and path.is_file() and file_sha256(path) == stored[:64]:
                yield path

    def notices(self) -> list[str]:
        names = sorted(self._named[stored] for stored in self.restored)
        return [f"The archive's copy of {name} was damaged or missing, and has been restored." for name in names]
