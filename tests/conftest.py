"""Projects for tests: an empty one to fill, and the two demo projects."""

import gc
import io
import os
import shutil
import textwrap
import zipfile
from pathlib import Path

import polars as pl
import pytest
from click.testing import CliRunner
from filelock import FileLock

import shadbook
from shadbook.api.records.load import load_incoming
from shadbook.cli.main import shadbook as command

# As in the command itself; and two test workers already fill two cores.
gc.set_threshold(200_000)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_modifyitems(items):
    for item in items:
        if {"published", "synthetic"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)


class Shad:
    """A project, driven as a user would."""

    def __init__(self, root):
        self.root = root
        self.project = shadbook.open(root)
        self._files = 0

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode())
        return path

    def load(self, type_name, text, name=None, **options):
        self._files += 1
        (summary,) = self.project.load(type_name, self.write(name or f"{type_name}_{self._files}.csv", text), **options)
        return summary

    def settings(self, toml):
        self.write("shadbook.toml", toml)

    def run(self, *arguments):
        return CliRunner().invoke(command, ["-C", str(self.root), *map(str, arguments)], catch_exceptions=False)

    def rows(self, sql):
        return self.project.query(sql).to_dicts()

    def column(self, sql):
        return self.project.query(sql).to_series().to_list()

    def estimate(self, method, **filters):
        self.project.estimate(method)
        return self.estimates(method, **filters)

    def estimates(self, method, **filters):
        rows = self.project.query("from estimates where method = ?", [method]).to_dicts()
        return [row for row in rows if all(row[name] == value for name, value in filters.items())]


def _made_once(tmp_path_factory, name, make):
    """A folder that the first worker to need it makes, and the others share."""
    base = tmp_path_factory.getbasetemp()
    base = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    with FileLock(base / f"{name}.lock"):
        if not (base / name).exists():
            draft = tmp_path_factory.mktemp(f"draft_{name}")
            make(draft)
            draft.rename(base / name)
    return base / name


def _demo(tmp_path_factory, name):
    from shadbook import demo

    def make(root):
        getattr(demo, f"write_{name}")(root)
        project = shadbook.init(root)
        load_incoming(project.root)
        project.estimate()

    return Shad(_made_once(tmp_path_factory, name, make))


@pytest.fixture(scope="session")
def published(tmp_path_factory):
    return _demo(tmp_path_factory, "published")


@pytest.fixture(scope="session")
def synthetic(tmp_path_factory):
    return _demo(tmp_path_factory, "synthetic")


@pytest.fixture(scope="session")
def new_shad(tmp_path_factory):
    """Makes a project at each call: an empty one, or a copy of another."""
    empty = _made_once(tmp_path_factory, "empty", shadbook.init)

    def make(like=None):
        return Shad(Path(shutil.copytree(like.root if like else empty, tmp_path_factory.mktemp("shad") / "project")))

    return make


@pytest.fixture
def shad(new_shad):
    return new_shad()


def _every_byte(name, data):
    yield name.encode() + data
    if zipfile.is_zipfile(io.BytesIO(data)):
        with zipfile.ZipFile(io.BytesIO(data)) as file:
            for inner in file.namelist():
                yield from _every_byte(inner, file.read(inner))
    elif name.endswith(".parquet"):
        yield pl.read_parquet(data).write_csv().encode()


@pytest.fixture
def contents():
    """Gives the names and bytes of a file or a folder's files, and of whatever is packed inside, in lower case."""

    def read(path):
        files = path.iterdir() if path.is_dir() else [path]
        return b"".join(part for file in files for part in _every_byte(file.name, file.read_bytes())).lower()

    return read
