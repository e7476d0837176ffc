"""Open any page of a long TIFF at once. Pillow alone would read the directory of every page before it."""

import io
import struct
from pathlib import Path
from typing import Any, NamedTuple


class _Sizes(NamedTuple):
    """Where the header names the first page; the formats of an offset and of a count; and the bytes in a tag."""

    first: int
    offset: str
    tag_count: str
    tag: int


def _sizes(header: bytes) -> _Sizes:
    order = {b"II": "<", b"MM": ">"}.get(header[:2])
    if not order:
        raise ValueError("not a TIFF")
    is_big = struct.unpack(f"{order}H", header[2:4])[0] == 43
    return _Sizes(8, f"{order}Q", f"{order}Q", 20) if is_big else _Sizes(4, f"{order}I", f"{order}H", 12)


def page_offsets(path: Path) -> list[int]:
    """Where each page's directory is. Raises ValueError or struct.error if the file is cut short or loops."""
    with path.open("rb") as file:

        def number(at: int, form: str) -> int:
            file.seek(at)
            return struct.unpack(form, file.read(struct.calcsize(form)))[0]

        sizes, offsets = _sizes(file.read(4)), dict[int, None]()
        offset = number(sizes.first, sizes.offset)
        while offset:
            if offset in offsets:
                raise ValueError("its pages form a loop")
            offsets[offset] = None
            tags = number(offset, sizes.tag_count) * sizes.tag
            offset = number(offset + struct.calcsize(sizes.tag_count) + tags, sizes.offset)
    return list(offsets)


class StartingAt(io.FileIO):
    """A TIFF file whose header reads as if the page at `offset` were the first."""

    def __init__(self, path: Path, offset: int) -> None:
        super().__init__(path)
        start = super().read(8)
        sizes = _sizes(start)
        self._header = start[: sizes.first] + struct.pack(sizes.offset, offset)
        self.seek(0)

    def read(self, size: Any = -1, /) -> bytes:
        at = self.tell()
        data = super().read(size)
        changed = self._header[at : at + len(data)]
        return changed + data[len(changed) :]
