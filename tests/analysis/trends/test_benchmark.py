import pytest

from shadbook.estimators import CannotEstimate, benchmark

INDEX = {2001: 8, 2002: 4, 2003: 2, 2004: 1, 2006: 1, 2007: 3}


def flags(**rule):
    return {flag.year: flag.value for flag in benchmark(INDEX, **rule)[1:]}


def test_a_run_of_years_cannot_cross_a_gap_and_the_threshold_itself_is_not_beyond():
    assert flags(value=3, years=2) == {2001: 0, 2002: 0, 2003: 0, 2004: 1, 2006: None, 2007: 0}
    assert flags(value=3, years=1, direction="above") == {2001: 1, 2002: 1, 2003: 0, 2004: 0, 2006: 0, 2007: 0}


def test_a_percentile_uses_its_years_alone():
    threshold = benchmark(INDEX, percentile=25, reference=(2000, 2003))[0]
    assert (threshold.value, threshold.n) == (3, 3)
    assert "1 of which have no index" in threshold.note


@pytest.mark.parametrize("rule", [{}, {"value": 1, "percentile": 25}, {"percentile": 25, "reference": (1990, 2001)}])
def test_a_rule_that_gives_no_one_threshold_is_refused(rule):
    with pytest.raises(CannotEstimate):
        benchmark(INDEX, **rule)


@pytest.mark.slow
def test_benchmarks_from_the_settings_and_those_that_match_nothing(shad):
    rows = "".join(f"hudson,{year},seine,geometric,{value}\n" for year, value in INDEX.items())
    shad.load("index_series", "river,year,series,form,value\n" + rows)
    shad.settings("""
        [benchmarks.all]
        series = "jai_geometric"
        [benchmarks.fixed]
        value = 5
        [benchmarks.quartile]
        percentile = 25
        reference_years = [2001, 2003]
        [benchmarks.moving]
        percentile = 25
        [benchmarks.mistyped]
        river = "hudsen"
        value = 5
    """)
    found = {row["series"]: row for row in shad.estimate("benchmark", quantity="threshold")}
    assert [found[name]["value"] for name in ("fixed", "quartile", "moving", "mistyped")] == [5, 3, None, None]
    assert "needs reference_years" in found["moving"]["note"]
    assert "hudson" in found["mistyped"]["note"]
    assert [row["year"] for row in shad.estimates("benchmark", series="fixed", value=1)] == [2004]
