"""The projects and jobs of one comparison, and its rows of the table."""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

from logbooks import logbook, write
from timing import Job, Timing, side_by_side

import shadbook
from shadbook.disk import remove_folder

SHADBOOK = (sys.executable, "-P", "-m", "shadbook")
RIVAL = (sys.executable, Path(__file__).resolve().with_name("rivals.py"))


@dataclass(frozen=True)
class Result:
    """One row of the table. The ratio is our time over theirs, or with `faster` theirs over ours."""

    work: str
    ours: Timing
    against: str
    theirs: Timing
    faster: bool = False

    def row(self) -> str:
        ratio, gb = self.ours.seconds / self.theirs.seconds, self.ours.peak_bytes / 1e9
        measured = f"{1 / ratio:.3g}x faster" if self.faster else f"{ratio:.3g}x"
        times = f"{self.ours.seconds:.2f} / {self.theirs.seconds:.2f}"
        cells = (self.work, self.against, times, f"{gb:.2f}", measured)
        return f"| {' | '.join(cells)} |"


@dataclass(frozen=True)
class Bench:
    folder: Path
    repeats: int
    cpu: bool

    def time(self, *jobs: Job, times: int = 1) -> list[Timing]:
        return side_by_side(jobs, self.repeats * times, self.folder, cpu=self.cpu)

    def project(self, name: str) -> shadbook.Project:
        (self.folder / name).mkdir(exist_ok=True)
        if not (settings := self.folder / name / "shadbook.toml").exists():
            settings.write_text("[project]\nsynthetic = true\n")
        return shadbook.init(self.folder / name)

    def on_copy(self, project: shadbook.Project, *arguments: object, imports: bool = True) -> Job:
        """A command on a fresh copy of a project."""
        copy = self.folder / "copy"

        def prepare() -> None:
            remove_folder(copy)
            shutil.copytree(project.root, copy)
            os.sync()

        program = SHADBOOK if imports else (*RIVAL, "without_import_time")
        return Job((*program, "-C", copy, *arguments), prepare, None if imports else 1)

    def rival(self, name: str, file: Path) -> Job:
        database = self.folder / "rival.duckdb"
        return Job((*RIVAL, name, file, database), lambda: database.unlink(missing_ok=True))

    def file(self, rows: int, bad_share: float = 0.0) -> Path:
        return write(logbook(rows, bad_share), self.folder, stem=f"synthetic_{rows}_{bad_share}")[0]
