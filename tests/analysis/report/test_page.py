import csv
import html
import io
import re
from urllib.parse import unquote
from xml.etree import ElementTree

import duckdb
import pytest

from shadbook.analysis.report.sections import CHARTS


def test_an_empty_project_says_how_to_begin(shad, page_of):
    page = page_of(shad)
    assert "No records are loaded" in page.text
    assert not page.panels


@pytest.mark.slow
def test_the_demos_draw_every_figure_that_they_have_records_for(synthetic_page, published_page):
    assert {*synthetic_page.figure_names, *published_page.figure_names} == {chart.name for chart in CHARTS} - {
        "hatch_dates"
    }
    assert "Could not be drawn" not in synthetic_page.text + published_page.text


@pytest.mark.slow
def test_hatch_dates_are_drawn_without_the_water_and_a_run_of_zeros_is_said_in_words(shad, page_of):
    shad.load("pushnet", "tow_id,date,river,revolutions,count\nT1,1999-07-01,pamunkey,10000,2")
    shad.load("juvenile", "fish_id,tow_id,increments_1,increments_2\nJ1,T1,50,50\nJ2,T1,60,60")
    shad.load("landings", "river,year,weight_kg\nyork,1995,0\nyork,1996,0")
    page = page_of(shad)
    assert page.figure_names == ["hatch_dates", "landings", "coverage"]
    assert "1999-05-02" in page.figure("hatch_dates").text  # sixty days before 1 July
    assert not page.figure("landings").panels
    assert "Nothing but blanks or zeros for York" in page.text


def test_a_synthetic_project_says_so_on_the_page_and_all_that_can_be_saved_from_it(synthetic_page):
    assert "These records are made up" in synthetic_page.text
    assert all("Synthetic data" in panel for panel in synthetic_page.panels)
    saved = synthetic_page.downloads
    assert sum(name.endswith(".svg") for name in saved) == len(synthetic_page.panels)
    for name, data in saved.items():
        if name.endswith(".svg"):
            assert "Synthetic data" in ElementTree.fromstring(data).itertext()
        else:
            assert data.splitlines()[0].endswith(",synthetic")


def test_figures_and_tables_are_numbered_in_order_and_findings_come_first(synthetic_page):
    for kind in ("Figure", "Table"):
        numbers = [int(number) for number in re.findall(rf"<b>{kind} (\d+)\.</b>", synthetic_page.source)]
        assert numbers == list(range(1, max(numbers) + 1))
    assert synthetic_page.section_names[:2] == ["status", "trends"]
    assert synthetic_page.section_names[-3:] == ["methods", "quality", "diagnostics"]


def test_a_reader_is_shown_no_code(synthetic_page, published_page):
    for page in (synthetic_page, published_page):
        assert re.findall(r"\w+\(s\)|\b[a-z]+_\w+", page.shown) == []


def test_no_fisher_is_named(synthetic, synthetic_page):
    names = synthetic.column("select distinct fisher from adult_catch where fisher is not null")
    names += synthetic.column("select distinct reader from age_reading")
    everything = unquote(synthetic_page.source).lower().replace("_", " ")
    assert names
    assert [name for name in names if re.search(rf"{name.lower()}\b", everything)] == []


def test_the_sql_shown_gives_the_numbers_offered(published, published_page):
    figure = published_page.figure("total_mortality")
    rows = published.rows(html.unescape(re.search(r"<pre.*?<code>(.*?)</code>", figure.source, re.S)[1]))
    offered = list(csv.DictReader(io.StringIO(figure.downloads["total_mortality.csv"].lstrip("\ufeff"))))
    assert [float(row["value"]) if row["value"] else None for row in offered] == pytest.approx(
        [row["value"] for row in rows]
    )
    latest = [row for row in offered if (row["method"], row["year"]) == ("chapman_robson", "2021")]
    assert [round(float(row["value"]), 2) for row in latest] == [0.93, 1.03]  # as printed


@pytest.mark.slow
def test_markup_and_dollars_in_names_and_notes_are_text(shad, logbook, page_of):
    name, note = "<script>alert(1)</script> & {{ 7 * 7 }}", '<img src="x"> costs $\\frac{1$'
    shad.settings(f"[project]\nname = '{name}'\n[export]\ndescription = '<i>Counts</i> by the survey'")
    shad.load("logbook", logbook({1980: 300, 1981: 100}))
    shad.estimate("auc")
    assert shad.run("release", "first", "--note", note).exit_code == 0
    # Loading reduces a river's name to a code, so only a hand in the warehouse can put markup there.
    with duckdb.connect(shad.root / "warehouse.duckdb") as connection:
        connection.execute("update store.estimates set river = '<i>$x^$</i>', value = 1")
    page = page_of(shad)
    assert name in page.text
    assert note in page.text
    assert "<i>Counts</i> by the survey" in page.text
    assert ">&lt;i&gt;$x^$&lt;/i&gt;</text>" in page.figure("index_cv").panels[0]
    assert not re.search("<script|<img|<i>", page.source)


@pytest.mark.slow
def test_many_rivers_stay_few_panels_and_the_rest_are_named(shad, page_of):
    rows = [
        f"creek{'x' * 3}{chr(97 + index // 6) * 4}{chr(97 + index % 6) * 4},{year},{index + 1}"
        for index in range(30)
        for year in (2000, 2001)
    ]
    shad.load("landings", "\n".join(["river,year,weight_kg", *rows]))
    figure = page_of(shad).figure("landings")
    assert len(figure.panels) == 9
    assert re.search(r"Not drawn here, for want of room: Creek\w+ \(American shad\), .* and 18 more", figure.text)
    assert len(figure.downloads["landings.csv"].splitlines()) == 61


@pytest.mark.slow
def test_changes_since_the_last_release_are_counted_and_the_same_warehouse_gives_the_same_page(shad, logbook, page_of):
    shad.load("logbook", logbook({1980: 300, 1981: 100}), name="york.csv")
    shad.estimate("auc")
    assert shad.run("release", "first").exit_code == 0
    assert "Every estimate has the value that it had" in page_of(shad).text
    shad.load("logbook", logbook({1980: 300, 1981: 150, 1982: 50}), name="york.csv")
    shad.estimate("auc")
    page = page_of(shad)
    assert "auc,1,2,0" in page.downloads["estimates_since.csv"].splitlines()  # 1981's index; 1982's index and CV
    assert "AUC, index, logbook 1981 2 3" in page.text
    assert page_of(shad).source == page.source
