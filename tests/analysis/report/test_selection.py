"""Reports on some rivers or sections, and what a committee needs of them."""

import json
import re

import pytest

from shadbook.analysis.registry import METHODS
from shadbook.analysis.report.sections import SECTIONS

pytestmark = pytest.mark.slow

SETTINGS = """
    [report]
    author = "Survey unit"
    [rivers.york]
    reference_years = [1980, 1981]
    [benchmarks.low_run]
    series = "auc_index"
    value = 3
    years = 2
    [benchmarks.mistyped]
    series = "auc_indx"
    value = 3
"""


@pytest.fixture(scope="module")
def rivers(new_shad, logbook):
    """The York's index is 12, 10, 8, 6, 4, 2 and 1; the James has one year."""
    shad = new_shad()
    shad.settings(SETTINGS)
    shad.load("logbook", logbook(dict(zip(range(1980, 1987), (600, 500, 400, 300, 200, 100, 50), strict=True))))
    shad.load("logbook", logbook({1999: 350}, river="james"))
    assert shad.run("release", "spring").exit_code == 0
    assert shad.run("report").exit_code == 0
    return shad


@pytest.fixture(scope="module")
def york(rivers, page_of):
    return page_of(rivers, rivers=("york",))


def test_a_report_on_one_river_holds_nothing_of_another(york):
    assert "The 1986 run was 9.1% of its 1980–1981 level" in york.text
    assert "james" not in york.source.lower()


def test_the_sql_shown_is_for_that_river(rivers, york):
    sql = york.figure("auc_index").text.partition("select * from")
    assert set(rivers.project.query(sql[1] + sql[2])["river"]) == {"york"}


def test_it_names_its_author_and_release(rivers, york, new_shad, logbook, page_of):
    assert "Prepared by Survey unit Release spring." in york.text
    later = new_shad(rivers)
    later.load("logbook", logbook({1987: 10}), name="later.csv")
    assert "Prepared by Me Changed since release spring." in page_of(later, sections=("changes",), author="Me").text


def test_each_trend_and_benchmark_is_stated_and_the_indices_are_in_a_table(york, rivers, page_of):
    # Sen's slope is -2 a year, and the mean is 43 / 7.
    assert "AUC run index, logbook 1980–1986: falling −32.6% a year" in york.shown
    assert "2 years in a row below 3, a fixed value Triggered in 1986, when the index was 1." in york.shown
    assert re.search(r"1986 1\.00 .*1985 2\.00 .*1980 12\.0 ", york.section("indices").shown)
    assert "Not judged: no index" in page_of(rivers, sections=("trends",)).shown


def test_only_the_methods_shown_are_described(rivers, york, page_of):
    adults = page_of(rivers, sections=("adults",))
    assert adults.section_names == ["adults", "methods"]
    assert METHODS["auc"].description in adults.text
    assert str(METHODS["auc"].references[0]) in adults.text
    assert METHODS["trend"].description not in adults.text
    assert METHODS["trend"].description in york.text
    assert METHODS["petersen"].description not in york.text


def test_one_point_is_told_in_words(rivers, page_of):
    figure = page_of(rivers, rivers=("james",), sections=("adults",)).figure("auc_index")
    assert not figure.panels
    assert "Figure" not in figure.shown
    assert "Index (kg per m of net), James (American shad), logbook, 1999: 7." in figure.shown


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (["--river", "yrok"], "Did you mean york? The rivers are: james, york."),
        (["--section", "adult"], "Did you mean adults? The sections are: status, trends"),
    ],
)
def test_an_unknown_river_or_section_is_refused(rivers, arguments, said):
    result = rivers.run("report", *arguments)
    assert result.exit_code == 1
    assert said in result.stderr


def test_the_help_lists_every_section(rivers):
    text = rivers.run("report", "--help").stdout
    assert [section.name for section in SECTIONS if section.name not in text] == []


def test_a_part_is_written_beside_the_projects_report_and_never_counts_as_it(rivers, new_shad):
    shad = new_shad(rivers)
    own = shad.root / "reports/report.html"
    whole = own.read_bytes()
    result = shad.run("report", "--river", "York River", "--river", "JAMES", "--section", "Annual indices")
    assert result.stdout.strip() == str(own.with_name("report-james-york-indices.html"))
    assert own.read_bytes() == whole

    assert shad.run("report", "--section", "methods", "-o", own).exit_code == 0
    assert own.read_bytes() != whole
    assert shad.run("report").exit_code == 0
    assert own.read_bytes() == whole


def test_records_that_fail_an_expectation_are_shown_without_a_fishers_name(rivers, new_shad, page_of):
    shad = new_shad(rivers)
    expectations = [
        {"type": "expect_column_values_to_be_between", "kwargs": {"column": "female_kg", "min_value": 60}},
        {"type": "expect_column_values_to_not_be_in_set", "kwargs": {"column": "fisher", "value_set": ["Fisher 07"]}},
    ]
    shad.write("expectations/logbook.json", json.dumps({"name": "logbook", "expectations": expectations}))
    shad.project.audit()
    page = page_of(shad, sections=("quality",))
    assert "Logbook, York, 1986 line 20 Female (kg) 50" in page.shown
    assert "Fisher 07" not in page.source
