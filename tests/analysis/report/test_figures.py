import numpy as np
import polars as pl
import pytest
from matplotlib.figure import Figure

from shadbook.analysis.report import plots
from shadbook.analysis.report.layout import draw_figure, report_style
from shadbook.analysis.report.panels import make_panels
from shadbook.analysis.report.queries import QueryResult
from shadbook.analysis.report.specs import Chart


@pytest.fixture
def axes():
    return Figure().add_subplot()


def test_a_line_stops_at_a_missing_year_and_at_a_year_with_no_value(axes):
    plots.yearly_lines(axes, pl.DataFrame({"year": [1955, 1956, 1980, 1981, 1982], "value": [5, 4, 3, None, 0]}))
    (line,) = axes.lines
    np.testing.assert_equal(line.get_ydata(), [5, 4, np.nan, 3, np.nan, 0])


def test_lines_differ_in_marker_as_well_as_colour(axes):
    plots.yearly_lines(
        axes, pl.DataFrame({"year": 2000, "value": 1, "survey": ["creel", "logbook", "all", "x"]}), "survey"
    )
    assert len({line.get_marker() for line in axes.lines}) == len({line.get_color() for line in axes.lines}) == 4


def test_a_zero_is_marked_and_a_missing_year_is_not(axes):
    plots.yearly_bars(axes, pl.DataFrame({"year": [2000, 2001, 2002], "value": [5, None, 0]}))
    (zeros,) = axes.lines
    assert list(zeros.get_xdata()) == [2002]


def test_too_many_lines_run_on_into_another_panel_and_an_empty_panel_is_set_aside():
    chart = Chart("lifts", "Lifts", "", "", plots.yearly_lines, by=("river",), line_column="lift")
    rows = pl.DataFrame({"river": ["york"] * 5 + ["james"], "lift": list("abcdef"), "value": [1] * 5 + [None]})
    full, empty = make_panels(chart, rows, "american_shad")
    assert [(panel.label, panel.rows.height) for panel in full] == [("York (part 1)", 4), ("York (part 2)", 1)]
    assert [panel.label for panel in empty] == ["James"]


@pytest.mark.filterwarnings("ignore:invalid value")
def test_a_panel_that_cannot_be_drawn_says_so_and_spares_the_others():
    chart = Chart("landings", "Landings", "", "", plots.yearly_bars, by=("river",))
    rows = pl.DataFrame({"river": ["york", "james"], "year": 2000, "value": [float("inf"), 1]})
    with report_style():
        figure = draw_figure(make_panels(chart, rows, "american_shad")[0], synthetic=False)
    assert {"Could not be drawn: York", "(b) James"} <= {text.get_text() for text in figure.texts}


def test_a_note_is_not_a_formula_in_the_csv():
    numbers = QueryResult("notes", "", pl.DataFrame({"note": ["=1+1", None], "value": [-1.5, 2]}))
    assert numbers.csv(synthetic=False) == "\ufeffnote,value\n'=1+1,-1.5\n,2.0\n"
