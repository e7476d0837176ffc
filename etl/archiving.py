"""Read an incoming file, archive it, and write its ledger entry."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

from ..archive.ledger import Entry, new_entry
from ..archive.originals import original_path
from ..errors import ShadbookError
from ..hashing import digest
from ..schemas.records import RECORD_TYPES
from ..schemas.settings import Settings
from .incoming import IncomingFile, image_digest, image_path, same_source, split_page
from .reading import MAX_FILE_BYTES, ParsedFile, read_records

ArchiveFile = Callable[[bytes, str], str]  # stores bytes, given their file's name, and gives the stored name


def file_bytes(path: Path, name: str) -> bytes:
    if not path.exists() or path.is_dir():
        raise ShadbookError(f"{name} is {'a folder, not a file' if path.is_dir() else 'not there'}.")
    if path.stat().st_size > MAX_FILE_BYTES:
        raise ShadbookError(f"{name} is larger than the limit of {MAX_FILE_BYTES / 2**20:,.0f} MiB. Split it.")
    try:
        return path.read_bytes()
    except OSError as error:
        raise ShadbookError(f"{name} cannot be read: {error.strerror}. If it is open elsewhere, close it.") from None


def read_and_archive(
    incoming_file: IncomingFile,
    earlier: list[Entry],
    settings: Settings,
    archive_file: ArchiveFile,
    content: bytes | None = None,
) -> tuple[Entry, ParsedFile]:
    """`earlier` are the last loads of the same file, one for each sheet. `content` is its bytes, if at hand."""
    # In a list, so that the reader can be handed the only reference and free a large file once it is split.
    data = [content or file_bytes(incoming_file.path, incoming_file.source_file)]
    record_type, size, today = RECORD_TYPES[incoming_file.type], len(data[0]), date.today()
    with ThreadPoolExecutor(1) as beside:
        archiving = beside.submit(archive_file, data[0], incoming_file.path.name)
        parsed = read_records(
            data.pop(), incoming_file.source_file, record_type, incoming_file.options, settings, today
        )
    stored = archiving.result()
    replaced = same_source(earlier, incoming_file, parsed.sheet)
    # Two workbooks in one zip archive may each have a sheet of this name.
    place = (incoming_file.source_file, parsed.sheet, *filter(None, [incoming_file.options.member]))
    source_id = replaced["source_id"] if replaced else digest(incoming_file.type, *place)
    while not replaced and any(load["source_id"] == source_id for load in earlier):
        source_id = digest(source_id)  # a sheet has taken the name that another had when first loaded
    options = incoming_file.options.to_dict()
    images = _archive_images(incoming_file, parsed, replaced, archive_file)
    load = new_entry(
        "load",
        load_id=digest(source_id, stored, options, images),
        source_id=source_id,
        type=incoming_file.type,
        source_file=incoming_file.source_file,
        sheet=parsed.sheet,
        sha256=stored[:64],
        bytes=size,
        stored=stored,
        options=options,
        given=incoming_file.given.to_dict(),
        today=today.isoformat(),
        data_rows=parsed.rows.height,
        replaces=replaced and replaced["load_id"],
        **({"images": images} if images else {}),
    )
    return load, parsed


def _archive_images(
    incoming_file: IncomingFile, parsed: ParsedFile, replaced: Entry | None, archive_file: ArchiveFile
) -> dict[str, str | None]:
    names = parsed.rows["image"].drop_nulls().unique().sort() if RECORD_TYPES[incoming_file.type].transcribed else ()
    kept = (replaced or {}).get("images", {})
    paths = {name: image_path(incoming_file.path, name) for name in names}
    stored: dict[Path, str] = {}
    for name, path in paths.items():
        if path and path not in stored:
            stored[path] = _archived_reel(incoming_file, name, path) or archive_file(file_bytes(path, name), path.name)
    return {name: stored[path] if path else kept.get(name) for name, path in paths.items()}


def _archived_reel(incoming_file: IncomingFile, name: str, path: Path) -> str | None:
    """The stored name of the reel that this page is in, if the archive has it. It is then not read again."""
    if incoming_file.root is None or split_page(name)[1] is None:
        return None
    copy = original_path(incoming_file.root, f"{image_digest(incoming_file.path, name)}{path.suffix.lower()}")
    return copy.name if copy.is_file() and copy.stat().st_size == path.stat().st_size else None
