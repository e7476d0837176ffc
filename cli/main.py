"""The `shadbook` command. Command modules import the rest of Shadbook only when run, so that help is instant."""

import atexit
import gc
import io
import os
import sys
from pathlib import Path
from typing import Any

import click

from ..errors import ShadbookError
from ..etl.pandera_import import import_for_polars_only
from ..versions import SOFTWARE
from .demo import demo
from .file_arguments import expand_file_arguments
from .init import init
from .output import printable, saying_warnings
from .records.check import check
from .records.correct import correct
from .records.load import load
from .records.review import review
from .records.template import template
from .records.trace import trace
from .records.withdraw import withdraw
from .refresh import refresh
from .releases.diff import diff
from .releases.export import export
from .releases.rebuild import rebuild
from .releases.release import release
from .releases.restore import restore
from .releases.verify import verify
from .results.audit import audit
from .results.estimate import estimate
from .results.report import report
from .results.simulate import simulate
from .results.sql import sql
from .serve import serve
from .status import status


class Shadbook(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        # On Windows, Click would expand ~, * and ? in every argument, a reason and a query included.
        return super().main(*arguments, **options | {"windows_expand_args": False})

    def invoke(self, ctx: click.Context) -> Any:
        try:
            with saying_warnings():
                return super().invoke(ctx)
        except ShadbookError as error:
            raise click.ClickException(printable(str(error))) from None
        except UnicodeEncodeError:
            raise click.UsageError("An argument is not UTF-8 text. Check the terminal's encoding.") from None
        except BrokenPipeError:
            raise  # Click ends quietly, as `shadbook sql ... | head` needs
        except OSError as error:
            raise click.ClickException(
                f"{error.filename}: {error.strerror}." if error.filename else str(error)
            ) from None

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order of work, not of the alphabet


@click.group(cls=Shadbook, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.option(
    "-C",
    "project",
    type=click.Path(path_type=Path),
    metavar="PROJECT",
    help="The project's folder.  [default: this one]",
)
@click.version_option(SOFTWARE, prog_name="shadbook")
def shadbook(project: Path | None) -> None:
    """Validate, archive and analyse American shad records.

    Results go to standard output, and messages to standard error. Exit 0: done, though rows may be in quarantine.
    Exit 1: refused or failed, and nothing changed. Exit 2: wrong usage. Exit 3: `estimate` met a bug in a method.

    \b
    Example:
      shadbook demo shad-demo
    """


for command in (
    init,
    demo,
    serve,
    load,
    check,
    template,
    status,
    review,
    correct,
    withdraw,
    trace,
    sql,
    estimate,
    simulate,
    audit,
    report,
    refresh,
    release,
    diff,
    verify,
    rebuild,
    export,
    restore,
):
    shadbook.add_command(expand_file_arguments(command))
expand_file_arguments(shadbook)


def main() -> None:
    # Our matrices are small, so a linear algebra library's threads would only spin against Polars' and DuckDB's.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imports make many objects and little garbage; looking for it would add a quarter to their time, and again at exit.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    sys.setswitchinterval(0.001)  # a thread that is importing then soon gives way to the one that drives Polars
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")  # Windows would write a pipe in its own code page
    import_for_polars_only()
    shadbook(prog_name="shadbook")
