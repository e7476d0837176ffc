"""From a file's bytes to typed columns.

read_file.py runs the steps: formats/ turns bytes into a grid of text, layout/ finds the table in the grid, cells/
turns its text into values, and build_rows.py puts the rows together.
"""

from .cells.markers import is_ditto
from .cells.page_dates import follow_corrected_dates
from .cells.read_column import read_values
from .formats.detect import sheet_names
from .formats.size_limits import MAX_FILE_BYTES
from .parsed_file import Origin, ParsedFile
from .read_file import read_records

__all__ = [
    "MAX_FILE_BYTES",
    "Origin",
    "ParsedFile",
    "follow_corrected_dates",
    "is_ditto",
    "read_records",
    "read_values",
    "sheet_names",
]
