"""The SHA-256 of the warehouse file as Shadbook wrote it, kept beside it, which shows any write by another program.

DuckDB leaves the bytes alone when a client opens the file for writing and changes nothing.
"""

from pathlib import Path

from ..hashing import file_sha256


def checksum_path(warehouse: Path) -> Path:
    return warehouse.with_name(f"{warehouse.name}.sha256")


def log_path(warehouse: Path) -> Path:
    """Where DuckDB keeps a client's changes until it closes the file."""
    return warehouse.with_name(f"{warehouse.name}.wal")


def write_checksum(warehouse: Path) -> None:
    """In the form that `sha256sum --check` reads."""
    checksum_path(warehouse).write_bytes(f"{file_sha256(warehouse)}  {warehouse.name}\n".encode())


def is_edited(warehouse: Path, *, trust_times: bool = False) -> bool:
    """False also where there is no checksum to tell by. `trust_times` skips a file no newer than its checksum."""
    checksum, log = checksum_path(warehouse), log_path(warehouse)
    if not (warehouse.is_file() and checksum.is_file()):
        return False
    if log.is_file() and log.stat().st_size:
        return True
    if trust_times and warehouse.stat().st_mtime_ns <= checksum.stat().st_mtime_ns:
        return False
    # Read before and after, since a commit may come between.
    recorded = [checksum.read_bytes()[:64]]
    found = file_sha256(warehouse).encode()
    return found not in (*recorded, checksum.read_bytes()[:64])
