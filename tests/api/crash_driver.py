"""Runs a command again and again on fresh copies of a project, failing it at its 1st, 2nd, ... step of writing.

    crash_driver.py PROJECT COPIES ARGUMENT...

Each run is a fork of this process, which has done the slow imports and nothing else. Prints one line a failure: the
way of failing, the copy's name and the exit status. Each way ends with a run that gets through all of its steps.

A killed process leaves the files as they stand. So one run, which copies the project before each step, shows what a
kill would leave at every one of them; a second run is really killed, at its last step, and must leave the same.
"""

import errno
import gc
import importlib
import itertools
import os
import resource
import shutil
import signal
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from shadbook.analysis.method import Estimate
from shadbook.analysis.registry import METHODS
from shadbook.api.results import report
from shadbook.cli.main import shadbook as command
from shadbook.warehouse.code_digest import running_code
from shadbook.warehouse.layout import layout_digest

# Polars must run no query before a fork, so these are only imported.
IMPORTED_WHEN_NEEDED = (
    *("pandera.polars", "pandera.backends.polars.builtin_checks", "filelock"),
    *("shadbook.analysis.running", "shadbook.api.refresh", "shadbook.warehouse.audit"),
    *("shadbook.etl.archiving", "shadbook.etl.build", "shadbook.etl.lost_records"),
)


def lighten(patch):
    """One plain method and a plain page: a refresh then writes the same files in the same steps, and far sooner."""
    patch.setattr(report, "render_report", lambda *arguments: "<p>A report</p>")
    for name in METHODS.keys() - {"auc"}:
        patch.delitem(METHODS, name)
    plain = replace(METHODS["auc"], views=("logbook",), record_types=(), run=lambda inputs: [Estimate("index", 1)])
    patch.setitem(METHODS, "auc", plain)


def fail_at(step, how, root):
    if how == "limit":  # the operating system refuses the writes, DuckDB's own included
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (40 * 16**step, 40 * 16**step))
        return
    steps = itertools.count()

    def watch(event, arguments):
        writes = event in ("os.rename", "os.remove") or (event == "open" and arguments[2] & os.O_CREAT)
        if not (writes and str(arguments[0]).startswith(str(root / ".pending"))):
            return
        now = next(steps)
        if how == "copy":
            shutil.copytree(root, root.with_name(f"kill_{now}"))
        elif now == step:
            if how == "kill":
                os.kill(os.getpid(), signal.SIGKILL)
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    sys.addaudithook(watch)


def run_failing(step, how, root, arguments):
    if (child := os.fork()) == 0:
        os.chdir(root)
        os.dup2(2, 1)
        fail_at(step, how, root)
        try:
            command(list(arguments))
        except SystemExit as end:
            os._exit(end.code)
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def main(project, copies, *arguments):
    for module in IMPORTED_WHEN_NEEDED:
        importlib.import_module(module)
    lighten(pytest.MonkeyPatch())
    layout_digest(), running_code()  # cached, so that no fork works them out again
    gc.freeze()  # or each fork would copy all of the imports' memory, to look for garbage in it

    def run(step, how, name):
        return run_failing(step, how, Path(shutil.copytree(project, Path(copies) / name)), arguments)

    whole = run(None, "copy", "whole")
    steps = len(list(Path(copies).glob("kill_*")))
    for step in range(steps):
        print("kill", f"kill_{step}", -signal.SIGKILL, flush=True)
    print("kill", "killed", run(steps - 1, "kill", "killed"), flush=True)
    print("kill", "whole", whole, flush=True)
    for how in ("enospc", "limit"):
        for step in range(100):
            status = run(step, how, f"{how}_{step}")
            print(how, f"{how}_{step}", status, flush=True)
            if status == 0:
                break


if __name__ == "__main__":
    main(*sys.argv[1:])
