"""The public report obeys the rule of three. tests/analysis/confidentiality/test_marker.py searches it for names."""

import pytest


@pytest.mark.slow
def test_a_lone_fishers_figures_are_withheld_and_the_projects_own_report_is_not_written(shad, logbook):
    shad.load("logbook", logbook({1980: 4321, 1981: 100}, river="james"))
    for fisher in ("Ames", "Boyd", "Cole"):
        shad.load("logbook", logbook({1980: 300, 1981: 150}, fisher=fisher))
    result = shad.run("report", "--public")
    assert result.stdout.strip() == str(shad.root / "reports/report-public.html")
    assert not (shad.root / "reports/report.html").exists()
    text = (shad.root / "reports/report-public.html").read_text(encoding="utf-8")
    assert "york,logbook,1980,6.0," in text  # in the CSV of the index
    assert "james,logbook" not in text
    assert "86.4" not in text  # the lone fisher's index
    assert "43.21" not in text  # and daily catch rate
    assert "withheld for James 1980 to 1981" in text
