"""From a file's bytes to typed columns.

formats -> grid of text -> header -> binding to fields -> body -> reshaping by rules -> values -> assembly
"""

from .cells.markers import is_ditto
from .cells.read_column import read_values
from .formats.size_limits import MAX_FILE_BYTES
from .parsed_file import Origin, ParsedFile
from .read_file import read_records
from .rule_suggestion import suggest_rule

__all__ = ["MAX_FILE_BYTES", "Origin", "ParsedFile", "is_ditto", "read_records", "read_values", "suggest_rule"]
