"""Time Shadbook beside other ways of doing the same work, on Linux or macOS: python benchmarks/run.py [GROUP...]"""

import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

import click
from logbooks import SEASONS, logbook, write
from rivals import R_FITS, frictionless_schema, simulated_series
from timing import Job, Timing, side_by_side

import shadbook
from shadbook import demo
from shadbook.api.records.load import load_incoming

SHADBOOK = (Path(sys.executable).with_name("shadbook"),)
RIVAL = (sys.executable, Path(__file__).resolve().with_name("rivals.py"))
MILLION = 1_000_000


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

    def time(self, *jobs: Job, times: int = 1) -> list[Timing]:
        return side_by_side(jobs, self.repeats * times, self.folder)

    def project(self, name: str) -> shadbook.Project:
        (self.folder / name).mkdir(exist_ok=True)
        if not (settings := self.folder / name / "shadbook.toml").exists():
            settings.write_text("[project]\nsynthetic = true\n")
        return shadbook.init(self.folder / name)

    def on_copy(self, project: shadbook.Project, *arguments: object, imports: bool = True) -> Job:
        """A command on a fresh copy of a project."""
        copy = self.folder / "copy"

        def prepare() -> None:
            shutil.rmtree(copy, ignore_errors=True)
            shutil.copytree(project.root, copy)
            os.sync()

        program = SHADBOOK if imports else (*RIVAL, "without_import_time")
        return Job((*program, "-C", copy, *arguments), prepare, None if imports else 1)

    def rival(self, name: str, file: Path) -> Job:
        database = self.folder / "rival.duckdb"
        return Job((*RIVAL, name, file, database), lambda: database.unlink(missing_ok=True))

    def file(self, rows: int, bad_share: float = 0.0) -> Path:
        return write(logbook(rows, bad_share), self.folder, stem=f"synthetic_{rows}_{bad_share}")[0]


def load(bench: Bench) -> Iterator[Result]:
    empty, clean, small = bench.project("empty"), bench.file(MILLION), bench.file(200_000)
    frictionless_schema(bench.folder / "schema.json")
    ours, bare, bad, pandas, ours_small, frictionless = bench.time(
        bench.on_copy(empty, "load", "logbook", clean),
        bench.rival("bare_duckdb", clean),
        bench.on_copy(empty, "load", "logbook", bench.file(MILLION, 0.05)),
        bench.rival("pandas_pandera", clean),
        bench.on_copy(empty, "load", "logbook", small),
        Job((sys.executable, "-m", "frictionless", "validate", small.name, "--schema", "schema.json")),
    )
    yield Result("`load`, 1,000,000 rows", ours, "bare DuckDB", bare)
    yield Result("`load`, 1,000,000 rows, 5% bad", bad, "the clean file", ours)
    yield Result("`load`, 1,000,000 rows", ours, "pandas + Pandera + DuckDB", pandas, faster=True)
    yield Result("`load`, 200,000 rows", ours_small, "`frictionless validate`", frictionless, faster=True)


def scale(bench: Bench) -> Iterator[Result]:
    empty, large = bench.project("empty"), bench.file(10 * MILLION)
    ten, one, bare = bench.time(
        bench.on_copy(empty, "load", "logbook", large),
        bench.on_copy(empty, "load", "logbook", bench.file(MILLION)),
        bench.rival("bare_duckdb", large),
    )
    yield Result("`load`, 10,000,000 rows", ten, "1,000,000 rows", one)
    yield Result("`load`, 10,000,000 rows", ten, "bare DuckDB", bare)


def files(bench: Bench) -> Iterator[Result]:
    jobs = []
    for parts in (500, 1):
        project = bench.project(f"in_{parts}")
        write(logbook(100_000), project.root / "incoming/logbook", parts)
        jobs.append(bench.on_copy(project, "refresh"))
    many, one = bench.time(*jobs)
    yield Result("`refresh`, 500 files of 200 rows", many, "one file", one)


def increments(bench: Bench) -> Iterator[Result]:
    (season,) = write(logbook(MILLION // SEASONS, first_year=1980 + SEASONS, seasons=1), bench.folder, stem="season")
    for parts, layout in ((SEASONS, "a file a season"), (1, "one file")):
        project = bench.project(f"in_{parts}")
        project.load("logbook", *write(logbook(MILLION), project.root / "incoming/logbook", parts))
        record = project.query("select record_id from logbook limit 1").item()
        correction = (
            "--record",
            record,
            "--field",
            "female_kg",
            "--value",
            1.23,
            "--reason",
            "Benchmark",
            "--by",
            "Benchmark",
        )
        added, corrected, rebuilt = bench.time(
            bench.on_copy(project, "load", "logbook", season, imports=False),
            bench.on_copy(project, "correct", *correction, imports=False),
            bench.on_copy(project, "rebuild", imports=False),
        )
        for work, timing in (("One new season", added), ("One correction", corrected)):
            yield Result(f"{work}; 1,000,000 rows, {layout}", timing, "`rebuild`, both without import time", rebuilt)


def everyday(bench: Bench) -> Iterator[Result]:
    demo.write_synthetic(bench.folder / "demo")
    bench.project("demo").refresh()
    commands = [("--help",), ("sql", "select 1"), ("status",), ("refresh",)]
    jobs = [Job((*SHADBOOK, "-C", "demo", *words)) for words in commands]
    duckdb, *timings = bench.time(Job((sys.executable, "-c", "import duckdb")), *jobs, times=5)
    for words, timing in zip(commands, timings, strict=True):
        work = f"`{' '.join(words)}`" + (", nothing new" if words == ("refresh",) else "")
        yield Result(work, timing, "`import duckdb`", duckdb)


def simulate(bench: Bench) -> Iterator[Result]:
    simulated_series("500", str(bench.folder / "series.csv"))
    rivals = {"statsmodels": Job((*RIVAL, "statsmodels_fits", "series.csv"), scale=100)}
    if shutil.which("Rscript"):
        (bench.folder / "fits.R").write_text(R_FITS)
        rivals["R `lm`"] = Job(("Rscript", "fits.R", "series.csv"), scale=100)
    ours, *theirs = bench.time(Job((*SHADBOOK, "simulate")), *rivals.values())
    for name, timing in zip(rivals, theirs, strict=True):
        against = f"{name}, timed on 500 series and scaled"
        yield Result("`simulate`, 50,000 series", ours, against, timing, faster=True)


def estimate(bench: Bench) -> Iterator[Result]:
    jobs = []
    for times in (10, 1):
        demo.write_synthetic(bench.folder / f"demo_{times}", scale=times)
        project = bench.project(f"demo_{times}")
        load_incoming(project.root)
        jobs.append(bench.on_copy(project, "estimate"))
    ten, one = bench.time(*jobs)
    yield Result("`estimate`, ten times the demo", ten, "the demo", one)


GROUPS: dict[str, Callable[[Bench], Iterator[Result]]] = {
    group.__name__: group for group in (load, scale, files, increments, everyday, simulate, estimate)
}


@click.command()
@click.argument("groups", nargs=-1, type=click.Choice(list(GROUPS)))
@click.option("--repeats", default=3, show_default=True, help="Timings of each job; the median is reported.")
def main(groups: tuple[str, ...], repeats: int) -> None:
    """Print a Markdown table of ratios, for these groups or all."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| Work | Compared with | Seconds | Peak GB | Ratio |\n|---|---|---|---|---|")
    for name in groups or GROUPS:
        with tempfile.TemporaryDirectory(prefix="shadbook-benchmark-") as folder:
            for result in GROUPS[name](Bench(Path(folder), repeats)):
                print(result.row(), flush=True)


if __name__ == "__main__":
    main()
