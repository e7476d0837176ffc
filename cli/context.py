"""Arguments that many commands share."""

from pathlib import Path

import click

from ..errors import ShadbookError


def named_project() -> Path | None:
    """The folder given with -C, if one was."""
    return click.get_current_context().find_root().params["project"]


def project_root() -> Path:
    from ..api.folder import find_root

    return find_root(named_project())


def _known_type(context: click.Context, parameter: click.Parameter, name: str) -> str:
    from ..schemas.records import get_record_type

    try:
        return get_record_type(name).name
    except ShadbookError as error:
        raise click.BadParameter(str(error)) from None


type_argument = click.argument("type_name", metavar="TYPE", callback=_known_type)
