import pytest

from shadbook.analysis.juveniles import recruitment_failure
from shadbook.analysis.method import CannotEstimate

INDEX = {1980: 10, 1981: 20, 1982: 30, 1983: 40, 1984: 50, 1985: 3, 1986: 2, 1987: 1, 1991: 4, 1992: 20}


def test_run_of_poor_years_triggers_and_a_gap_is_not_bridged():
    threshold, *years = recruitment_failure(INDEX, reference=(1980, 1984))
    assert (threshold.value, threshold.n) == (20, 5)
    triggered = {row.year: row.value for row in years}
    assert triggered == dict.fromkeys(INDEX, 0) | {1980: None, 1987: 1, 1991: None}
    assert years[-2].note == "below the threshold, but there is no index for 1989, 1990"


def test_threshold_of_zero_is_called_out():
    assert "no index can fall below zero" in recruitment_failure({1: 0, 2: 0, 3: 0, 4: 5})[0].note


def test_reference_years_with_no_index_are_refused():
    with pytest.raises(CannotEstimate, match="reference years"):
        recruitment_failure(INDEX, reference=(1950, 1960))


def test_all_three_settings_apply(shad, keyed):
    shad.settings(
        "[juveniles]\nfailure_percentile = 50\nfailure_years = 2\n"
        "[rivers.james]\nfailure_reference_years = [1980, 1984]"
    )
    rows = [f"james,seine,geometric,{year},{value}" for year, value in INDEX.items()]
    shad.load("index_series", "\n".join(["river,series,form,year,value", *rows]))
    found = keyed(shad.estimate("recruitment_failure", stratum="geometric"), "year")
    assert found.pop(None)["value"] == 30
    assert [year for year, row in sorted(found.items()) if row["value"]] == [1981, 1986, 1987, 1992]
