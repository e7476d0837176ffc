"""The options that `load` and `check` share."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from ..context import type_argument

if TYPE_CHECKING:
    from ...schemas.source_options import SourceOptions


def _pairs(context: click.Context, parameter: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise click.BadParameter(f'"{text}" is not of the form {parameter.metavar}.')
        if pairs.setdefault(name.strip(), value) != value:
            raise click.BadParameter(f"{name} is given twice.")
    return pairs


def reading_options(command: Callable[..., None]) -> Callable[..., None]:
    def pairs(*names: str, metavar: str, help: str) -> Any:
        return click.option(*names, metavar=metavar, multiple=True, callback=_pairs, help=help)

    for decorate in (
        pairs(
            "--option", "others", metavar="NAME=VALUE", help="Any other key of a source rule, such as encoding=cp1252."
        ),
        click.option("--date-order", type=click.Choice(["mdy", "dmy"]), help="How to read a date such as 04/05/1985."),
        click.option("--sheet", metavar="NAME", help='The sheet of a workbook to read, or a pattern such as "19*".'),
        pairs("--across", metavar="HEADERS=CELLS", help="Read a column for each year or species: species=count."),
        pairs("--set", metavar="COLUMN=VALUE", help="Give every row this value."),
        pairs(
            "--map", metavar="COLUMN=HEADER", help="Read a column from this header; COLUMN may name a unit: catch_lb."
        ),
        click.argument(
            "files", metavar="FILE...", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False)
        ),
        type_argument,
    ):
        command = decorate(command)
    return command


def source_options(others: dict[str, str], **stated: object) -> "SourceOptions":
    import tomllib

    from ...schemas.source_options import SourceOptions

    def value(text: str) -> object:
        try:
            return tomllib.loads(f"value = {text}")["value"]
        except tomllib.TOMLDecodeError:
            return text

    return SourceOptions.from_dict(
        {name.replace("-", "_"): value(text) for name, text in others.items()} | {k: v for k, v in stated.items() if v}
    )
