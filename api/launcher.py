"""The file in a project that opens its desk by a double click."""

import shlex
import sys
from contextlib import suppress
from pathlib import Path

STEM = "Open the desk"


def write_launcher(root: Path) -> None:
    """It names this machine's Python, so it is written again whenever the desk is opened. A project needs none."""
    if sys.platform == "win32":
        python = sys.executable.replace("%", "%%")
        lines = ["@echo off", "chcp 65001 >nul", f'"{python}" -P -m shadbook -C "%~dp0." serve || pause']
        path, text = root / f"{STEM}.bat", "\r\n".join(lines) + "\r\n"
    else:
        path = root / f"{STEM}{'.command' if sys.platform == 'darwin' else '.sh'}"
        text = f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -P -m shadbook -C "$(dirname "$0")" serve "$@"\n'
    with suppress(OSError):
        path.write_bytes(text.encode())
        path.chmod(0o755)
