"""Runs a command again and again on fresh copies of a project, failing it at its 1st, 2nd, ... step of writing.

    crash_driver.py kill|enospc|limit PROJECT COPIES ARGUMENT...

Each run is a fork of this process, which has done the slow imports and nothing else. Prints one line a run: the
copy's name and the exit status. It stops at the first run that gets through all of its steps.
"""

import errno
import os
import resource
import shutil
import signal
import sys
from pathlib import Path

import shadbook.analysis.running
import shadbook.api.refresh
import shadbook.api.results.report
import shadbook.etl.build  # noqa: F401
from shadbook.cli.main import shadbook as command
from shadbook.etl.pandera_import import start_importing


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


def main(how, project, copies, *arguments):
    start_importing().join()
    for step in range(100):
        root = Path(shutil.copytree(project, Path(copies) / str(step)))
        if (child := os.fork()) == 0:
            os.chdir(root)
            os.dup2(2, 1)
            fail_at(step, how, root)
            try:
                command(list(arguments))
            except SystemExit as end:
                os._exit(end.code)
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        print(step, status, flush=True)
        if status == 0:
            return


if __name__ == "__main__":
    main(*sys.argv[1:])
