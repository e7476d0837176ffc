"""SHA-256 of bytes, of a file and of JSON values."""

import hashlib
import json
from pathlib import Path


def sha256(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def file_sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def digest(*values: object) -> str:
    """A short name for any JSON values, the same on every machine. Load and source ids are made with it."""
    return sha256(json.dumps(values, sort_keys=True).encode())[:12]
