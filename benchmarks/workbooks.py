"""Time loading a 100,000-row workbook beside an earlier commit, on Linux or macOS: python benchmarks/workbooks.py"""

import resource
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import click
import xlsxwriter
from logbooks import logbook

from shadbook.disk import remove_folder

CHECKOUT = Path(__file__).resolve().parent.parent
ROWS = 100_000


def write_workbook(path: Path, *, marked: bool) -> None:
    """A marked one shows no year in its dates and a unit in its weights, and marks five rows in each thousand."""
    frame = logbook(ROWS)
    with xlsxwriter.Workbook(path) as book:
        sheet, struck, raised = (
            book.add_worksheet(),
            book.add_format({"font_strikeout": True}),
            book.add_format({"font_script": 1}),
        )
        codes = {"date": "d-mmm", "female_kg": '0.0 "kg"'} if marked else {"date": "m/d/yyyy"}
        sheet.write_row(0, 0, frame.columns)
        for place, column in enumerate(frame):
            shown = book.add_format({"num_format": codes[column.name]}) if column.name in codes else None
            sheet.write_column(1, place, column.to_list(), shown)
        nets, gear = frame.columns.index("nets"), frame.columns.index("gear")
        for row in range(1, ROWS, 1000) if marked else ():
            sheet.set_row(row, options={"hidden": True})
            sheet.write_comment(row + 1, nets, "Checked")
            sheet.write(row + 2, nets, 2, struck)
            sheet.write_rich_string(row + 3, nets, "2", raised, "1")
            sheet.merge_range(row + 4, gear, row + 5, gear, "staked_gill_net", book.add_format())


def processor_seconds(package_folder: Path, workbook: Path) -> float:
    """Of one `load` into a new project, by the package `shadbook` in this folder."""
    project = workbook.with_name("project")
    remove_folder(project)
    project.mkdir()
    (project / "shadbook.toml").write_text("[project]\nsynthetic = true\n")
    command = [sys.executable, "-m", "shadbook"]
    subprocess.run([*command, "init", project], cwd=package_folder, check=True, capture_output=True)
    load = [*command, "-C", project, "load", "logbook", workbook]
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(load, cwd=package_folder, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


@click.command()
@click.option("--commit", default="addf517", show_default=True, help="What to compare this checkout with.")
@click.option("--repeats", default=3, show_default=True, help="Timings of each load; the median is reported.")
def main(commit: str, repeats: int) -> None:
    """Print a Markdown table of ratios. With LibreOffice, the marked workbook is also tried as ods."""
    print(f"| Workbook | Processor seconds, this / {commit} | Ratio |\n|---|---|---|")
    with tempfile.TemporaryDirectory(prefix="shadbook-benchmark-") as name:
        folder = Path(name)
        ours, theirs = folder / "ours", folder / "theirs"
        ours.mkdir()
        (ours / "shadbook").symlink_to(CHECKOUT)
        subprocess.run(["git", "clone", "-qn", CHECKOUT, theirs / "shadbook"], check=True)
        subprocess.run(["git", "-C", theirs / "shadbook", "checkout", "-q", commit], check=True)
        workbooks = [folder / "plain.xlsx", folder / "marked.xlsx"]
        for workbook in workbooks:
            write_workbook(workbook, marked=workbook.stem == "marked")
        if office := shutil.which("soffice"):
            profile = f"-env:UserInstallation={(folder / 'office').as_uri()}"
            convert = [office, profile, "--headless", "--convert-to", "ods", "marked.xlsx"]
            subprocess.run(convert, cwd=folder, check=True, capture_output=True)
            workbooks.append(folder / "marked.ods")
        for workbook in workbooks:
            rounds = [[processor_seconds(each, workbook) for each in (ours, theirs)] for _ in range(repeats)]
            now, then = map(statistics.median, zip(*rounds, strict=True))
            print(f"| {workbook.name} | {now:.2f} / {then:.2f} | {now / then:.2f}x |", flush=True)


if __name__ == "__main__":
    main()
