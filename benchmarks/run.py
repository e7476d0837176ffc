"""Time Shadbook beside other ways of doing the same work, on Linux or macOS: python benchmarks/run.py [NAME...]"""

import os
import platform
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import click
import polars as pl
from bench import RIVAL, SHADBOOK, Bench, Result
from logbooks import SEASONS, fish_with_one_id, logbook, ruined_logbook, write
from rivals import R_FITS, frictionless_schema, simulated_series
from timing import Job

from shadbook import demo
from shadbook.api.records.load import load_incoming
from shadbook.disk import remove_folder

MILLION = 1_000_000
NEW_LIFT_DAYS = "6/4/2024,West,6.5,American shad,12,12,0,0,0\n6/5/2024,West,6.5,American shad,7,7,0,0,0\n"


def load(bench: Bench) -> Iterator[Result]:
    file = bench.file(MILLION)
    ours, bare = bench.time(
        bench.on_copy(bench.project("empty"), "load", "logbook", file), bench.rival("bare_duckdb", file), times=3
    )
    yield Result("`load`, 1,000,000 rows", ours, "bare DuckDB", bare)


def refresh(bench: Bench) -> Iterator[Result]:
    demo.write_synthetic(bench.folder / "demo")
    project = bench.project("demo")
    load_incoming(project.root)
    on_copy = bench.on_copy(project, "refresh")

    def keep_the_archive_alone() -> None:
        for name in ("warehouse.duckdb", "reports/report.html"):
            (project.root / name).unlink(missing_ok=True)

    def add_two_days() -> None:
        on_copy.prepare()  # copies the project that the other job has just refreshed
        with (bench.folder / "copy/incoming/lift/synthetic_lift_west.csv").open("a") as file:
            file.write(NEW_LIFT_DAYS)

    whole, partial = bench.time(
        Job((*SHADBOOK, "-C", project.root, "refresh"), keep_the_archive_alone), replace(on_copy, prepare=add_two_days)
    )
    yield Result("`refresh` of the demo, two new lift days", partial, "from the archive alone", whole)


def _load_and_review(bench: Bench, type_name: str, frame: pl.DataFrame) -> tuple[Job, Job]:
    """The second job reviews what the first has just loaded."""
    (file,) = write(frame, bench.folder, stem=f"synthetic_{frame.height}")
    workbook = bench.folder / "review.xlsx"
    review = Job((*SHADBOOK, "-C", "copy", "review", "-o", workbook), lambda: workbook.unlink(missing_ok=True))
    return bench.on_copy(bench.project(file.stem), "load", type_name, file), review


def one_id(bench: Bench) -> Iterator[Result]:
    jobs = (job for rows in (20_000, 2_000) for job in _load_and_review(bench, "fish", fish_with_one_id(rows)))
    _, many, _, few = bench.time(*jobs)
    yield Result("`review`, 20,000 fish that share one id", many, "2,000", few)


def ruined(bench: Bench) -> Iterator[Result]:
    jobs = (job for rows in (100_000, 10_000) for job in _load_and_review(bench, "logbook", ruined_logbook(rows)))
    loaded, reviewed, loaded_few, reviewed_few = bench.time(*jobs)
    rows = "100,000 rows with four bad columns and distinct unknown rivers"
    yield Result(f"`load`, {rows}", loaded, "10,000", loaded_few)
    yield Result(f"`review`, {rows}", reviewed, "10,000", reviewed_few)


def changed_file(bench: Bench) -> Iterator[Result]:
    """The file is loaded from outside the project, so that every copy of the project knows it by the same name."""
    project, file = bench.project("loaded"), bench.file(MILLION)
    project.load("logbook", file)
    logbook(MILLION).with_columns(female_kg=pl.col("female_kg") + (pl.int_range(MILLION) == 7)).write_csv(file)
    again, first = bench.time(
        bench.on_copy(project, "load", "logbook", file), bench.on_copy(bench.project("empty"), "load", "logbook", file)
    )
    yield Result("`load` again, 1,000,000 rows with one changed", again, "the first load", first)


def rivals(bench: Bench) -> Iterator[Result]:
    empty, clean, small = bench.project("empty"), bench.file(MILLION), bench.file(200_000)
    frictionless_schema(bench.folder / "schema.json")
    ours, bad, pandas, ours_small, frictionless = bench.time(
        bench.on_copy(empty, "load", "logbook", clean),
        bench.on_copy(empty, "load", "logbook", bench.file(MILLION, 0.05)),
        bench.rival("pandas_pandera", clean),
        bench.on_copy(empty, "load", "logbook", small),
        Job((sys.executable, "-m", "frictionless", "validate", small.name, "--schema", "schema.json")),
    )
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
        change = ("--record", record, "--field", "female_kg", "--value", 1.23)
        correction = (*change, "--reason", "Benchmark", "--by", "Benchmark")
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


_COMPARISONS = (
    *(load, refresh, one_id, ruined, changed_file, increments),
    *(rivals, scale, files, everyday, simulate, estimate),
)
BY_NAME: dict[str, Callable[[Bench], Iterator[Result]]] = {compare.__name__: compare for compare in _COMPARISONS}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(BY_NAME)))
@click.option("--repeats", default=3, show_default=True, help="Timings of each job; the median is reported.")
@click.option("--cpu", is_flag=True, help="Compare processor time, for a machine that is busy with other work.")
def main(names: tuple[str, ...], repeats: int, cpu: bool) -> None:
    """Print a Markdown table of ratios, for the comparisons named or for all."""
    print(f"{os.cpu_count()} cores, {platform.machine()}, {platform.system()}, Python {platform.python_version()}\n")
    print("| Name | Work | Compared with | Seconds | Peak GB | Ratio |\n|---|---|---|---|---|---|")
    for name in names or BY_NAME:
        folder = Path(tempfile.mkdtemp(prefix="shadbook-benchmark-"))
        try:
            for result in BY_NAME[name](Bench(folder, repeats, cpu)):
                print(f"| `{name}` {result.row()}", flush=True)
        finally:
            remove_folder(folder)


if __name__ == "__main__":
    main()
