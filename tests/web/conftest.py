"""A real desk, started as a user starts it on a port of its own; and a real browser."""

import shutil
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from PIL import Image

from shadbook.web.app import create_app
from shadbook.web.desk import Desk

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-gpu"]


class Served:
    def __init__(self, root, port=0):
        command = [sys.executable, "-P", "-m", "shadbook", "-C", root, "serve", "--port", str(port), "--no-browser"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.port, self.token = urlsplit(self.address).port, self.address.rpartition("=")[2]

    def kill(self):
        self.process.kill()
        self.process.communicate()


@pytest.fixture(scope="module")
def serve():
    started = []

    def start(root, port=0):
        started.append(Served(root, port))
        return started[-1]

    yield start
    for served in started:
        if served.process.returncode is None:
            served.kill()


@pytest.fixture
def reel(shad):
    """A project with the reel R1, of three blank frames."""
    first, *others = (Image.new("1", (600, 800), 1) for _ in range(3))
    first.save(shad.root / "scans/R1.tif", save_all=True, append_images=others, compression="group4")
    return shad


class Client:
    """Asks the application directly, with no socket."""

    def __init__(self, root):
        self.desk = Desk(root)
        self._client = create_app(self.desk, 1, "token").test_client()

    def ask(self, path, json=None, status=200, data=None, **query):
        method = "GET" if json is None and data is None else "POST"
        body = {"data": data} if json is None else {"json": json}
        sent = {"query_string": query, "headers": {"Authorization": "Bearer token"}, "base_url": "http://127.0.0.1:1"}
        response = self._client.open(f"/api/{path}", method=method, **body, **sent)
        assert response.status_code == status, response.text
        return response.json

    def key(self, keyer, lines, frame=1, total=None, finished=True, tab="tab", seen=0, status=200, **page):
        content = {
            "page": {"year": "1953", "river": "york", "fisher": "F1", "nets": "1", "net_length_ft": "900"} | page,
            "lines": [dict(zip(("date", "female_lb"), line.split(), strict=False)) for line in lines],
            "total": {"female_lb": total} if total else {},
            "finished": finished,
        }
        body = {"content": content, "tab": tab, "seen": seen}
        return self.ask("keying", body, status, reel="R1", frame=frame, keyer=keyer)


@pytest.fixture
def client(reel):
    return Client(reel.root)


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        pytest.skip("there is no chromium on PATH to open the desk in")
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=60_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=_QUIET)


@pytest.fixture
def page(browser):
    """A tab of a laptop's size. A script's error fails the test."""
    context, errors = browser.new_context(viewport={"width": 1366, "height": 700}), []
    context.set_default_timeout(60_000)
    context.on("weberror", lambda error: errors.append(error.error))
    yield context.new_page()
    context.close()
    assert errors == []
