"""Reports, and enough of a reader to ask what is on them."""

import html
import re
from urllib.parse import unquote

import pytest

from shadbook.analysis.report import render_report
from shadbook.analysis.report.selection import Selection
from shadbook.api.folder import open_warehouse
from shadbook.api.state import read_history, read_settings


class Page:
    def __init__(self, source):
        self.source = source

    @property
    def text(self):
        """What a reader sees, folded blocks included."""
        body = re.sub(r"<style>.*?</style>|</?(?:strong|b|code|q)>", "", self.source, flags=re.S)
        return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())

    def figure(self, name):
        return Page(re.search(f'<figure id="figure-{name}".*?</figure>', self.source, re.S)[0])

    def section(self, name):
        return Page(re.search(f'<section id="{name}".*?</section>', self.source, re.S)[0])

    @property
    def section_names(self):
        return re.findall(r'<section id="(\w+)"', self.source)

    @property
    def shown(self):
        """The text without the blocks of numbers and SQL."""
        return Page(re.sub(r'<details class="numbers">.*?</details>', "", self.source, flags=re.S)).text

    @property
    def figure_names(self):
        return re.findall(r'<figure id="figure-(\w+)"', self.source)

    @property
    def panels(self):
        return re.findall(r'<svg [^>]*role="img".*?</svg>', self.source, re.S)

    @property
    def downloads(self):
        links = re.findall(r'<a download="([^"]*)" href="data:[^,]*,([^"]*)"', self.source)
        return {name: unquote(data) for name, data in links}


@pytest.fixture(scope="session")
def page_of():
    """The report on a project as it stands. The command would audit it first, which takes seconds."""

    def render(shad, **selected):
        with open_warehouse(shad.root) as connection:
            settings = read_settings(shad.root, read_history(shad.root))
            return Page(render_report(connection, settings, selection=Selection(**selected)))

    return render


@pytest.fixture(scope="session")
def synthetic_page(synthetic, page_of):
    return page_of(synthetic)


@pytest.fixture(scope="session")
def published_page(published, page_of):
    return page_of(published)


@pytest.fixture(scope="session")
def logbook():
    """A file in which one fisher catches the same on each of three days running: the AUC is twice the daily rate."""

    def text(catches, river="york", fisher="Fisher 07"):
        rows = (f"{year}-04-0{day},{river},{fisher},100,{kg}" for year, kg in catches.items() for day in (1, 2, 3))
        return "\n".join(["date,river,fisher,net_length_m,female_kg", *rows])

    return text
