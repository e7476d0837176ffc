"""The version of the software, and of each thing that it stores."""

from .errors import ShadbookError

SOFTWARE = "1.1.0"
ARCHIVE_FORMAT = 2
SETTINGS_FORMAT = 1
WAREHOUSE_FORMAT = 2


def require_known_format(what: str, found: object, ours: int) -> None:
    """Refuse what a later Shadbook wrote: reading it by our rules could misread it."""
    if not isinstance(found, int) or isinstance(found, bool) or found < 1:
        raise ShadbookError(f"{what} gives its format as {found!r}; a whole number such as {ours} is expected.")
    if found > ours:
        raise ShadbookError(
            f"{what} has format {found}, newer than the format {ours} that Shadbook {SOFTWARE} reads. Upgrade Shadbook."
        )
