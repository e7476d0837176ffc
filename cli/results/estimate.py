"""The `estimate` command."""

import traceback
from collections.abc import Sequence
from pathlib import Path

import click

from ...errors import EstimatorError
from ..context import named_project, project_root
from ..output import format_option, output_option, progress, say, write_rows

_SOME_METHODS_FAILED = 3  # not 1, which promises that nothing changed


@click.command()
@click.argument("methods", metavar="[METHOD]...", nargs=-1)
@click.option(
    "--list",
    "listing",
    is_flag=True,
    help="Show each method, what it needs, whether the project has that, and what it gives.",
)
@format_option
@output_option
def estimate(methods: Sequence[str], listing: bool, form: str | None, output: Path | None) -> None:
    """Run estimators, store their results in `estimates` and print them.

    With no METHOD, all that have data are run. A row with no value gives the reason in its note.
    The `quantities` view says what each result means, and its unit.
    A bug in a method shows its traceback and exits 3; the other methods' results are stored and printed.

    \b
    Example:
      shadbook estimate auc stock_status
    """
    from ...analysis.registry import METHODS
    from ...api.folder import nearest_project
    from ...api.results.estimate import methods_with_data, read_estimates, run_estimates

    if listing:
        root = project_root() if named_project() else nearest_project(Path())
        ready = methods_with_data(root) if root else None
        rows = [
            (
                name,
                None if ready is None else name in ready,
                method.needs,
                method.views[0],
                method.summary,
                ", ".join(quantity.name for quantity in method.quantities),
            )
            for name, method in METHODS.items()
        ]
        write_rows(("method", "has_data", "needs", "view", "summary", "quantities"), rows, form, output)
        say('For what each quantity means, and its unit: shadbook sql "from quantities"')
        return
    root, bug = project_root(), None
    try:
        results = run_estimates(root, methods, progress)
    except EstimatorError as error:
        results, bug = read_estimates(root, methods), error
    given = set(results["method"])
    if not (form or output) or form == "table":
        results = results.select(
            column.name for column in results if column.null_count() < len(column) or column.name == "value"
        )
    if results.height or form in ("csv", "json") or output:
        write_rows(results.columns, results.rows(), form, output)
    for name in methods:
        if name not in given:
            say(f"{name} has no data here. It needs {METHODS[name].needs}.")
    if not methods and not given:
        say("No method has data here. To see what each needs: shadbook estimate --list")
    if bug:
        traceback.print_exception(bug)
        raise click.exceptions.Exit(_SOME_METHODS_FAILED)
