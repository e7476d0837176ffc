"""Timing whole processes side by side."""

import statistics
import subprocess
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

# A child's peak memory starts from its parent's size, so a small process of its own starts and measures each one.
_WATCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.PIPE, text=True)
last = (child.stdout.read().splitlines() or [""])[-1]
_, status, usage = os.wait4(child.pid, 0)
peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, peak, last)
sys.exit(os.waitstatus_to_exitcode(status))
"""


@dataclass(frozen=True)
class Job:
    """`prepare` runs before each timing. With `scale`, the job prints its own seconds, to be multiplied by it."""

    command: Sequence[object]
    prepare: Callable[[], object] = lambda: None
    scale: float | None = None


@dataclass(frozen=True)
class Timing:
    seconds: float
    peak_bytes: int


def side_by_side(jobs: Sequence[Job], repeats: int, folder: Path, *, cpu: bool = False) -> list[Timing]:
    """Each job's median time and highest peak. They take turns, so that a slow minute slows them all.

    With `cpu` it is processor time, which other work on the machine disturbs less than it does the clock.
    """
    rounds = [[_time(job, folder, cpu) for job in jobs] for _ in range(repeats)]
    return [
        Timing(statistics.median(timing.seconds for timing in timings), max(timing.peak_bytes for timing in timings))
        for timings in zip(*rounds, strict=True)
    ]


def _time(job: Job, folder: Path, cpu: bool) -> Timing:
    job.prepare()
    command = [sys.executable, "-c", _WATCHER, *map(str, job.command)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{job.command} failed:\n{done.stderr}")
    elapsed, used, peak, *last = done.stdout.split()
    seconds = used if cpu else elapsed
    return Timing(float(last[-1]) * job.scale if job.scale else float(seconds), int(peak))
