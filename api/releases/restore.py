"""Making a project again from its bag."""

import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from ...archive import originals
from ...archive.bags import DECLARATION, PAYLOAD, verified_payload
from ...archive.fixity import verify_archive
from ...errors import ShadbookError
from ...etl.incoming import INCOMING
from ...progress import Track, untracked
from ...warehouse.exports.destination import placing
from ..folder import is_project, require_apart
from ..init import lay_out
from ..state import read_history
from ..transaction import transaction


def restore_project(bag: Path, folder: Path, track: Track = untracked) -> Path:
    """Verify a bag, which is a folder or a zip file, and make a project of it in a new or empty folder."""
    require_apart(folder)
    if folder.resolve().is_relative_to(bag.resolve()):
        raise ShadbookError(f"{folder} is inside the bag, which that would spoil. Choose another folder.")
    with placing(folder, replaceable=False) as root, _unpacked(bag, root.parent) as unpacked:
        names = verified_payload(unpacked)
        if not is_project(unpacked / PAYLOAD):
            raise ShadbookError(f"{bag} is a bag, but not of a Shadbook project: it has no ledger.")
        if faults := verify_archive(unpacked / PAYLOAD).faults:
            raise ShadbookError("\n".join(["The archive in the bag is damaged. Fetch another copy.", *faults]))
        for name in names:
            if not name.startswith("."):  # such as .pending, which would be taken for a change to finish
                _write(root / name, (unpacked / PAYLOAD / name).read_bytes())
        lay_out(root)
        _refill_incoming(root)
        with transaction(root, track, afresh=True) as txn:
            txn.commit()
    return folder.resolve()


@contextmanager
def _unpacked(bag: Path, beside: Path) -> Iterator[Path]:
    if bag.is_dir():
        yield bag
        return
    if not bag.exists():
        raise ShadbookError(f"{bag} is not there.")
    with tempfile.TemporaryDirectory(dir=beside) as folder:
        try:
            with zipfile.ZipFile(bag) as file:
                file.extractall(folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise ShadbookError(f"{bag} is neither a folder nor a zip file that can be read: {error}") from None
        yield next((path.parent for path in Path(folder).glob(f"*/{DECLARATION}")), Path(folder))


def _refill_incoming(root: Path) -> None:
    """Put back the files that came from incoming/, so that the next refresh does not report them gone."""
    for load in read_history(root).current.values():
        name = PureWindowsPath(load["source_file"])  # the stricter reading of a name, on any system
        if name.parts[0] == INCOMING and ".." not in name.parts and ":" not in str(name):
            _write(root / load["source_file"], originals.read_original(root, load["stored"]))


def _write(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
