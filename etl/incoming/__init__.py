"""Which files are offered for loading, and which of them are new. This runs at every refresh, so it stays light."""

from .folder import IncomingFolder, scan_incoming
from .names import INCOMING, source_name
from .offers import gone_sheets, incoming_files_at
from .sources import (
    IMAGE_ENDINGS,
    IncomingFile,
    earlier_loads,
    image_digest,
    image_path,
    is_unchanged,
    same_source,
    split_page,
)

__all__ = [
    "IMAGE_ENDINGS",
    "INCOMING",
    "IncomingFile",
    "IncomingFolder",
    "earlier_loads",
    "gone_sheets",
    "image_digest",
    "image_path",
    "incoming_files_at",
    "is_unchanged",
    "same_source",
    "scan_incoming",
    "source_name",
    "split_page",
]
