"""Running Great Expectations beside the caller, which hides its long import and uses a second core."""

import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from ...errors import ShadbookError
from .expectations import judge

ByCheck = dict[str, dict[str, Any]]

# Not multiprocessing, which on Windows runs the user's script again. -P keeps users' files from shadowing libraries.
COMMAND = [sys.executable, "-P", str(Path(__file__).with_name("expectations.py"))]


@contextmanager
def judging(trials: ByCheck) -> Iterator[Callable[[], ByCheck]]:
    """Start judging, and give the function that waits for the verdicts. The process never outlives the block."""
    if not trials:
        yield dict
        return
    if not _can_start_python():
        yield partial(judge, trials)
        return
    # Files, since a full pipe would make one process wait for the other.
    with tempfile.TemporaryFile() as request, tempfile.TemporaryFile() as log:
        request.write(json.dumps(trials).encode())
        request.seek(0)
        with subprocess.Popen(
            [*COMMAND, *_import_paths()], stdin=request, stdout=subprocess.PIPE, stderr=log
        ) as process:

            def verdicts() -> ByCheck:
                reply, _ = process.communicate()
                if process.returncode == 0:
                    return json.loads(reply)
                # Not stored as crashed checks: the fault is the machine's, and the next run must try again.
                log.seek(0)
                said = log.read().decode(errors="replace").strip().splitlines() or [f"exit {process.returncode}"]
                raise ShadbookError(
                    f"Great Expectations stopped before the audit was done ({said[-1]}). Nothing was changed. "
                    "Try again; if it stops again, reinstall Shadbook."
                )

            try:
                yield verdicts
            finally:
                process.kill()


def _can_start_python() -> bool:
    """Inside QGIS, ArcGIS or a frozen program, `sys.executable` is that program, or is empty."""
    executable = Path(sys.executable or "")
    is_python = re.fullmatch(r"python[\d.]*[tw]?(\.exe)?", executable.name, re.IGNORECASE)
    return bool(is_python) and executable.is_file() and not getattr(sys, "frozen", False)


def _import_paths() -> list[str]:
    """Where this process finds its packages, which a new one may not know. The working folder has users' files."""
    paths = (Path(entry).resolve() for entry in sys.path)
    return [str(path) for path in paths if path != Path.cwd()]
