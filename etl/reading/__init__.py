"""From a file's bytes to typed columns.

formats -> grid of text -> header -> binding to fields -> body -> reshaping by rules -> values -> assembly
"""

from .limits import MAX_FILE_BYTES
from .marks import is_ditto
from .records import read_records
from .result import Origin, ParsedFile
from .suggestion import suggest_rule
from .values import read_values

__all__ = ["MAX_FILE_BYTES", "Origin", "ParsedFile", "is_ditto", "read_records", "read_values", "suggest_rule"]
