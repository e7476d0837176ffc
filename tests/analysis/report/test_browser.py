"""The demo reports in a real browser."""

import re
import shutil

import pypdfium2
import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH to open the report in")

_QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]

# For each panel: the number of marks in colour, its smallest text, and any text that is cut off or overlaps.
_MEASURE = """panels => panels.map(panel => {
    const frame = panel.getBoundingClientRect(), scale = frame.width / panel.viewBox.baseVal.width;
    const colours = /0, 114, 178|213, 94, 0|0, 158, 115|86, 180, 233/;
    const texts = [...panel.querySelectorAll("text")].map(text => ({text, box: text.getBoundingClientRect()}));
    const cross = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
    const outside = box => box.left < frame.left - 2 || box.right > frame.right + 2
        || box.top < frame.top - 2 || box.bottom > frame.bottom + 2;
    return {
        title: panel.querySelector("title").textContent,
        marks: [...panel.querySelectorAll("path, use")].filter(mark => !mark.closest("defs")
            && colours.test(getComputedStyle(mark).stroke + getComputedStyle(mark).fill)
            && mark.getBoundingClientRect().width > 0).length,
        smallest: scale * Math.min(...texts.map(({text}) => parseFloat(getComputedStyle(text).fontSize))),
        spoilt: texts.filter(a => outside(a.box) || texts.some(b => a !== b && cross(a.box, b.box)))
            .map(({text}) => text.textContent),
    };
})"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=[*_QUIET, "--disable-gpu"])


@pytest.mark.parametrize("demo", ["published", "synthetic"])
@pytest.mark.slow
def test_figures_are_drawn_and_legible_with_no_error_and_no_network(demo, browser, request, tmp_path):
    report = request.getfixturevalue(f"{demo}_page")
    path = tmp_path / "report.html"
    path.write_text(report.source, encoding="utf-8")
    page = browser.new_page(offline=True)
    page.set_default_timeout(120_000)
    messages, requests = [], []
    page.on("console", lambda message: messages.append(message.text))
    page.on("request", lambda asked: requests.append(asked.url))
    page.goto(path.as_uri())

    for width in (1280, 375):
        page.set_viewport_size({"width": width, "height": 800})
        panels = page.eval_on_selector_all(".panels > svg", _MEASURE)
        assert len(panels) == len(report.panels) > 20
        assert [panel for panel in panels if not panel["marks"] or panel["smallest"] < 11 or panel["spoilt"]] == []
        assert page.evaluate("document.documentElement.scrollWidth") == width

    page.eval_on_selector_all("details", "folded => folded.forEach(block => block.open = true)")
    assert page.evaluate("document.documentElement.scrollWidth") == 375
    with page.expect_download() as saved:
        page.click("a[download='landings.csv']")
    assert saved.value.path().read_text(encoding="utf-8-sig").startswith("species,river,year,value")
    assert messages == []
    assert requests == [path.as_uri()]


@pytest.mark.slow
def test_every_printed_page_is_numbered_and_marked_and_none_points_to_what_paper_lacks(browser, synthetic, page_of):
    page = browser.new_page(offline=True)
    page.set_content(page_of(synthetic, rivers=("york",)).source)
    pages = [sheet.get_textpage().get_text_range() for sheet in pypdfium2.PdfDocument(page.pdf())]
    for number, text in enumerate(pages, 1):
        assert "Synthetic data" in text
        assert f"Page {number} of {len(pages)}" in text
    assert re.findall(r"CSV|SVG|SQL|More on|shadbook \w+", " ".join(pages)) == []
    assert re.search(r"1953 [\d.]+ \(", " ".join(pages))  # the last row of a table that scrolls on a screen
