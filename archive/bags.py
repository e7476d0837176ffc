"""BagIt bags (RFC 8493): a project's archive, settings and views, packed for a repository."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from ..errors import ShadbookError
from ..hashing import file_sha256, sha256
from ..system_files import is_system_file

PAYLOAD = "data"
DECLARATION = "bagit.txt"
_MANIFEST, _TAG_MANIFEST = "manifest-sha256.txt", "tagmanifest-sha256.txt"
_ESCAPES = {"%0A": "\n", "%0D": "\r", "%25": "%"}


def write_bag(bag: Path, files: Iterable[tuple[str, bytes]], info: Mapping[str, str]) -> int:
    """Make a bag of these files, each named from the payload's root with / between folders. Give their number."""
    manifest, size = {}, 0
    for name, data in files:
        (bag / PAYLOAD / name).parent.mkdir(parents=True, exist_ok=True)
        (bag / PAYLOAD / name).write_bytes(data)
        manifest[name] = _line(f"{PAYLOAD}/{name}", data)
        size += len(data)
    stated = {**info, "Payload-Oxum": f"{size}.{len(manifest)}"}
    tags = {
        DECLARATION: b"BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n",
        "bag-info.txt": "".join(f"{label}: {' '.join(text.split())}\n" for label, text in stated.items()).encode(),
        _MANIFEST: b"".join(manifest[name] for name in sorted(manifest)),
    }
    tags[_TAG_MANIFEST] = b"".join(_line(name, data) for name, data in tags.items())
    for name, data in tags.items():
        (bag / name).write_bytes(data)
    return len(manifest)


def _line(name: str, data: bytes) -> bytes:
    # The standard would have every % escaped, but the usual readers undo only the line ends.
    name = re.sub("%(?=0A|0D|25)", "%25", name).replace("\n", "%0A").replace("\r", "%0D")
    return f"{sha256(data)}  {name}\n".encode()


def verified_payload(bag: Path) -> list[str]:
    """The names of a bag's files, from the payload's root, if all are there, unchanged, and alone."""
    if not ((bag / DECLARATION).is_file() and (bag / _MANIFEST).is_file()):
        raise ShadbookError(f"{bag.name} is not a bag: it lacks {DECLARATION} or {_MANIFEST}.")
    listed = _read_manifest(bag / _MANIFEST)
    tags = _read_manifest(bag / _TAG_MANIFEST) if (bag / _TAG_MANIFEST).is_file() else {}
    # Names are looked up among the files found, so that no manifest or link can lead outside the bag.
    found = {
        path.relative_to(bag).as_posix(): path for path in bag.rglob("*") if path.is_file() and not path.is_symlink()
    }
    meant = (name for name, path in found.items() if name in listed or not is_system_file(path.name))
    payload = sorted(name for name in meant if name.startswith(f"{PAYLOAD}/"))
    faults = [f"{name} is unexpected: the manifest does not list it." for name in payload if name not in listed]
    for name, digest in (tags | listed).items():
        if name not in found:
            faults.append(f"{name} is missing.")
        elif file_sha256(found[name]) != digest:
            faults.append(f"{name} has changed.")
    if faults:
        more = [f"... and {len(faults) - 10:,} more."] if len(faults) > 10 else []
        raise ShadbookError("\n".join(["The bag is damaged. Fetch another copy.", *faults[:10], *more]))
    return [name.removeprefix(f"{PAYLOAD}/") for name in payload]


def _read_manifest(path: Path) -> dict[str, str]:
    lines = re.findall(r"(?m)^(\S+)[ \t]+([^\r\n]+)", path.read_bytes().decode("utf-8-sig", errors="replace"))
    return {re.sub("%0A|%0D|%25", lambda code: _ESCAPES[code[0]], name): digest.lower() for digest, name in lines}
