"""Doing for file arguments, and for no others, what a Unix shell does and a Windows one does not."""

import glob
import os
import re
import sys
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..system_files import is_system_file


def expand_file_arguments(command: click.Command) -> click.Command:
    for parameter in command.params:
        if isinstance(parameter.type, click.Path):
            parameter.callback = partial(_expand, parameter.callback)
    return command


def _expand(then: Any, context: click.Context, parameter: click.Parameter, value: Any) -> Any:
    if isinstance(value, tuple):
        paths = [match for path in value for match in _matches(_with_home(path))]
        # A shell's own *.xlsx takes in the lock file of a workbook that is open.
        value = tuple([path for path in paths if not is_system_file(path.name)] or paths)
    elif value is not None:
        value = _with_home(value)
        if isinstance(parameter, click.Argument):
            value, *others = _matches(value)
            if others:
                raise click.BadParameter(f"It takes one file, and both {value} and {others[0]} match.")
    return then(context, parameter, value) if then else value


def _with_home(path: Path) -> Path:
    """Only a ~ that stands alone is the home folder: ~$1984.xlsx and ~105.csv are names."""
    if os.path.lexists(path):
        return path
    if sys.platform == "win32":
        path = Path(os.path.expandvars(path))
    return path.expanduser() if path.parts[:1] == ("~",) else path


def _matches(path: Path) -> list[Path]:
    """A pattern that matches nothing stays as it is, for the command to say that it is not there."""
    if os.path.lexists(path) or not re.search(r"[*?\[]", str(path)):
        return [path]
    found = map(Path, sorted(glob.glob(str(path), recursive=True)))  # noqa: PTH207 - Path.glob takes no absolute pattern
    return [match for match in found if not is_system_file(match.name)] or [path]
