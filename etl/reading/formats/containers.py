"""Unpack gzip files and zip archives, in memory and within the limit on size."""

import gzip
import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import PurePosixPath

from ....errors import ShadbookError, did_you_mean
from .records import refusing_damage
from .size_limits import MAX_TABLES, MAX_UNPACKED_BYTES, require_within

GZIP = b"\x1f\x8b"
_DAMAGED_ZIP = "it is a damaged zip archive or workbook. Download or save it again."
# Workbooks and documents are zip archives too, and have one of these parts.
_OFFICE_PARTS = {"[content_types].xml", "xl/workbook.xml", "xl/workbook.bin", "meta-inf/manifest.xml"}
_MEMO_ENDINGS = (".dbt", ".fpt")
_SYSTEM_FILE = re.compile(r"(?i)(^|/)(__MACOSX/|\.[^./]|~\$|thumbs\.db$|desktop\.ini$)")


def gunzip(data: bytes) -> bytes:
    with refusing_damage("it is a damaged gzip file. Download or pack it again."):
        # The size that a gzip file states cannot be trusted, so it is measured before anything is kept.
        with gzip.open(io.BytesIO(data)) as stream:
            size = stream.seek(MAX_UNPACKED_BYTES + 1)
        if size > MAX_UNPACKED_BYTES:
            raise ShadbookError(f"it is past the limit of {MAX_UNPACKED_BYTES:,} bytes once unpacked. Unpack it first.")
        with gzip.open(io.BytesIO(data)) as stream:
            return stream.read(size)


@dataclass(frozen=True)
class ZipArchive:
    """`members` has the archive's files by name, without those that an operating system adds."""

    file: zipfile.ZipFile
    members: dict[str, zipfile.ZipInfo]

    @property
    def names(self) -> list[str]:
        """The files that could hold a table. A dBase memo file is part of its table."""
        return [name for name in self.members if not name.lower().endswith(_MEMO_ENDINGS)]

    def named(self, member: str) -> str:
        """The file with this path, or else the only one with this name in any folder. Case is ignored."""
        wanted, names = member.replace("\\", "/"), self.names
        if wanted in names:
            return wanted
        found = [name for name in names if f"/{name}".casefold().endswith(f"/{wanted}".casefold())]
        if len(found) != 1:
            raise ShadbookError(
                f'it has {"more than one" if found else "no"} member "{member}".{did_you_mean(member, names)} '
                f"Name one of: {', '.join(found or names)}."
            )
        return found[0]

    def read(self, name: str) -> bytes:
        member = self.members[name]
        if member.flag_bits & 1:
            raise ShadbookError("it is a zip archive with a password. Unpack it first.")
        # Python can stop at a stated size only with these two methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ShadbookError("it is zipped by a method other than the usual Deflate. Unpack it first.")
        with refusing_damage(_DAMAGED_ZIP), self.file.open(member) as stream:
            return stream.read(member.file_size + 1)

    def memo_file(self, table: str) -> bytes | None:
        """The memo file beside a dBase table."""
        beside = {str(PurePosixPath(table).with_suffix(ending)).casefold() for ending in _MEMO_ENDINGS}
        return next((self.read(name) for name in self.members if name.casefold() in beside), None)


def open_zip(data: bytes) -> ZipArchive | None:
    """The archive, or None if the bytes are a workbook or no zip archive at all."""
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    with refusing_damage(_DAMAGED_ZIP):
        file = zipfile.ZipFile(io.BytesIO(data))
    paths = [(member.filename.replace("\\", "/"), member) for member in file.infolist()]
    if any(path.lower() in _OFFICE_PARTS for path, _ in paths):
        return None
    files = [(path, member) for path, member in paths if PurePosixPath(path).name and not path.endswith("/")]
    files = [(path, member) for path, member in files if not _SYSTEM_FILE.search(path)]
    archive = ZipArchive(file, dict(files))
    require_within(len(files), MAX_TABLES, "files", "Unpack it first.")
    unpacked = sum(member.file_size for _, member in files)
    require_within(unpacked, MAX_UNPACKED_BYTES, "bytes once unpacked", "Unpack it first.")
    if len(archive.members) < len(files):
        raise ShadbookError("it is a zip archive with two files of one name. Unpack it, and keep the right one.")
    if not archive.names:
        raise ShadbookError("it is a zip archive with no table in it. Pack it again.")
    return archive
