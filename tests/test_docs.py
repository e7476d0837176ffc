import os
import re
import runpy
import shlex
from pathlib import Path

import pytest
from click.testing import CliRunner

from shadbook.cli.main import shadbook

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.slow
def test_generated_pages_are_up_to_date():
    pages = runpy.run_path(ROOT / "docs/generate.py")["pages"]()
    stale = [path.name for path, text in pages.items() if path.read_text(encoding="utf-8") != text]
    assert stale == [], "run: python docs/generate.py"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere_and_the_readme_lists_the_page(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]
    assert page == PAGES[0] or page.relative_to(ROOT).as_posix() in PAGES[0].read_text(encoding="utf-8")


@pytest.mark.slow
def test_the_tutorial_runs_as_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("1985.csv").write_text(blocks("tutorial.md", "csv")[0])
    printed = ""
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        result = CliRunner().invoke(shadbook, shlex.split(line, comments=True)[1:], catch_exceptions=False)
        assert result.exit_code == line.endswith("exits 1"), (line, result.output)
        printed += result.stdout
    assert all(shown.strip() in printed for shown in blocks("tutorial.md", "text"))


@pytest.mark.parametrize("query", blocks("cookbook.md", "sql"), ids=lambda query: "")
def test_each_cookbook_query_has_an_answer(synthetic, query):
    assert None not in synthetic.rows(query)[0].values()


@pytest.mark.slow
def test_the_python_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("1985.csv").write_text(blocks("tutorial.md", "csv")[0])
    names = {}
    exec("".join(blocks("analysts.md", "python")), names)
    assert names["days"]["cpue"].count() == 3
    assert names["result"].value == pytest.approx(0.804104, abs=1e-6)

    os.chdir("york")
    (reading_the_archive,) = blocks("archive-format.md", "python")
    exec(reading_the_archive, {})
    original = next(Path("archive/originals").iterdir())
    original.chmod(0o644)
    original.write_text("changed")
    with pytest.raises(AssertionError):
        exec(reading_the_archive, {})
