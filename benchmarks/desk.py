"""Time the desk on a copy of the demo: python benchmarks/desk.py shad-demo/synthetic

Each figure is a ratio of medians, taken in turns within one run. It needs the test extra, and Chromium for the typing.
"""

import json
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import urlencode
from urllib.request import ProxyHandler, Request, build_opener

import click
from PIL import Image, ImageDraw

PAGE = {"year": "1958", "river": "york", "fisher": "F1", "nets": "2", "net_length_ft": "600"}
LINES = [{"date": f"4/{day}", "female_lb": str(7 * day), "male_lb": str(day)} for day in range(1, 26)]
run = partial(subprocess.run, check=True, capture_output=True)


def shadbook(root: Path, *arguments: str) -> list[str]:
    return [sys.executable, "-P", "-m", "shadbook", "-C", str(root), *arguments]


@contextmanager
def serving(root: Path) -> Iterator[str]:
    with subprocess.Popen(shadbook(root, "serve", "--port", "0", "--no-browser"), stdout=subprocess.PIPE) as server:
        try:
            yield server.stdout.readline().decode().strip()
        finally:
            server.kill()


def ask(address: str, path: str, body: object = None, **query: object) -> Any:
    base, token = address.split("?token=")
    headers = {"Authorization": f"Bearer {token}", "Content-Type": "application/json"}
    request = Request(f"{base}api/{path}?{urlencode(query)}", body and json.dumps(body).encode(), headers)
    with build_opener(ProxyHandler({})).open(request) as response:
        return json.load(response) if response.headers.get_content_type() == "application/json" else response.read()


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def show(what: str, pairs: list[tuple[float, float]]) -> None:
    one, other = (statistics.median(times) for times in zip(*pairs, strict=True))
    click.echo(f"{what}: {one / other:.2f} ({one * 1000:,.1f} ms against {other * 1000:,.1f} ms)")


def write_reel(path: Path, pages: int) -> None:
    page = Image.new("1", (1700, 2200), 1)
    ImageDraw.Draw(page).multiline_text((100, 100), "4/15   Fisher 01   105   20\n" * 25, 0, font_size=60)
    page.save(path, save_all=True, append_images=[page] * (pages - 1), compression="group4")


def logbook_cell(address: str, root: Path) -> tuple[dict[str, str], tuple[str, ...]]:
    """An answer at the desk, and the options of `shadbook correct` that give the same cell the same value."""
    causes = ask(address, "decide")["causes"]
    cause = next(cause for cause in causes if (cause["type"], cause["rule"]) == ("logbook", "not_a_number"))
    question = next(each for each in ask(address, "decide/cause", cause=cause["cause"])["questions"] if each["record"])
    options = "--record", question["record"], "--field", question["column"], "--value", "5"
    return {"id": question["id"], "decision": "this value", "value": "5"}, options


def microfilm_cell(address: str, root: Path) -> tuple[dict[str, str], tuple[str, ...]]:
    query = "select reel, frame, record_id from quarantine join store.microfilm_all using (record_id) "
    query += "where rule = 'not_a_number' order by all limit 1"
    reel, frame, record = run(shadbook(root, "sql", query)).stdout.decode().split()[-3:]
    question = next(each for each in ask(address, "decide/frame", reel=reel, frame=frame)["questions"])
    options = "--record", record, "--field", question["column"], "--value", question["suggestion"]
    return {"id": question["ids"][0], "decision": "this value", "value": question["suggestion"]}, options


def deciding(address: str, root: Path, repeats: int) -> None:
    """Each decision is reverted before the next."""
    for what, cell in (("a logbook", logbook_cell), ("a frame", microfilm_cell)):
        pairs = []
        for _ in range(repeats + 1):
            answer, options = cell(address, root)
            body = {"answers": [answer | {"reason": "Timing"}], "author": "Timing"}
            at_desk = seconds(partial(ask, address, "decide", body))
            ask(address, "decide/undo", {"author": "Timing"})
            pairs.append((at_desk, seconds(partial(run, shadbook(root, "correct", *options, "--reason", "Timing")))))
            last = json.loads((root / "archive/ledger.jsonl").read_bytes().splitlines()[-1])["correction_id"]
            run(shadbook(root, "correct", "--revert", last, "--reason", "Timing"))
        show(f"Saving a decision on {what}, against shadbook correct", pairs[1:])


def turning(address: str, kind: str) -> None:
    """Frames that are not cached, from the far end of the long reel. The first of each reel opens it."""

    def next_frame(reel: str, frame: int) -> None:
        ask(address, "keying", reel=reel, frame=frame, keyer="Timing")
        ask(address, "picture", reel=reel, frame=frame)

    def finish(reel: str, frame: int) -> None:
        body = {"content": {"page": PAGE, "lines": LINES, "finished": True}, "tab": "timing", "seen": 0}
        ask(address, "keying", body, reel=reel, frame=frame, keyer="Timing")
        ask(address, "reels")  # which waits until it is loaded

    for what, work, frames in (("The next frame", next_frame, 10), ("Finishing and loading a frame", finish, 4)):
        pairs = [
            (seconds(partial(work, f"long_{kind}", 990 + frame)), seconds(partial(work, f"short_{kind}", frame)))
            for frame in range(1, frames + 1)
        ]
        show(f"{what} of a 1,000-page {kind}, against a 10-page one", pairs[1:])


def typing(address: str, chromium: str) -> None:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        page = playwright.chromium.launch(executable_path=chromium, args=["--disable-background-networking"]).new_page()
        page.goto(f"{address}#/key?reel=short_tif&frame=9")
        page.get_by_label("Name", exact=True).fill("Typist")
        page.keyboard.press("Enter")
        page.get_by_label("Line 1 date").focus()
        line, pairs = partial(page.keyboard.type, "+\n105\n20\n"), []
        for _ in range(12):
            answering = seconds(line)
            page.evaluate("() => { window.answering = fetch; window.fetch = () => new Promise(() => {}); }")
            pairs.append((seconds(line), answering))
            page.evaluate("() => { window.fetch = window.answering; }")
        assert page.get_by_label("Line 24 male (lb)").input_value() == "20"
    show("Typing a line while the server is silent, against while it answers", pairs)


@click.command()
@click.argument("demo", type=click.Path(exists=True, path_type=Path))
@click.option("--repeats", default=5, show_default=True)
def main(demo: Path, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as folder:
        root = Path(shutil.copytree(demo, Path(folder) / "project"))
        for kind in ("tif", "pdf"):
            write_reel(root / f"scans/long_{kind}.{kind}", 1000)
            write_reel(root / f"scans/short_{kind}.{kind}", 10)
        with serving(root) as address:
            deciding(address, root, repeats)
            turning(address, "tif")
            turning(address, "pdf")
            if chromium := shutil.which("chromium"):
                typing(address, chromium)


if __name__ == "__main__":
    main()
