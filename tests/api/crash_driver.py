"""Runs a command again and again on fresh copies of a project, failing it at its 1st, 2nd, ... step of writing.

    crash_driver.py PROJECT COPIES ARGUMENT...

Each run is a fork of this process, which has done the slow imports and nothing else. Prints one line a run: the way
of failing, the copy's name and the exit status. Each way ends at the first run that gets through all of its steps.
"""

import errno
import gc
import os
import resource
import shutil
import signal
import sys
from pathlib import Path

import pytest

import shadbook.analysis.running
import shadbook.api.refresh
import shadbook.etl.build  # noqa: F401
from shadbook.analysis.registry import METHODS
from shadbook.api.results import report
from shadbook.cli.main import shadbook as command
from shadbook.etl.pandera_import import start_importing
from shadbook.warehouse.code_digest import running_code
from shadbook.warehouse.layout import layout_digest


def lighten(patch):
    """One method and a plain page: a refresh then writes the same files in the same steps, in a fifth of the time."""
    patch.setattr(report, "render_report", lambda *arguments: "<p>A report</p>")
    for name in METHODS.keys() - {"auc"}:
        patch.delitem(METHODS, name)


def fail_at(step, how, root):
    if how == "limit":  # the operating system refuses the writes, DuckDB's own included
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (40 * 16**step, 40 * 16**step))
        return
    steps = iter(range(10**6))

    def watch(event, arguments):
        writes = event in ("os.rename", "os.remove") or (event == "open" and arguments[2] & os.O_CREAT)
        if writes and str(arguments[0]).startswith(str(root / ".pending")) and next(steps) == step:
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
    start_importing().join()
    lighten(pytest.MonkeyPatch())
    layout_digest(), running_code()  # cached, so that no fork works them out again
    gc.freeze()  # or each fork would copy all of the imports' memory, to look for garbage in it
    for how in ("kill", "enospc", "limit"):
        for step in range(100):
            root = Path(shutil.copytree(project, Path(copies) / f"{how}_{step}"))
            status = run_failing(step, how, root, arguments)
            print(how, root.name, status, flush=True)
            if status == 0:
                break


if __name__ == "__main__":
    main(*sys.argv[1:])
