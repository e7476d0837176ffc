import pytest

from shadbook.analysis.report.formatting import format_number, format_percent, plain_text
from shadbook.analysis.report.standing import Standing


@pytest.mark.parametrize(
    ("share", "lower", "upper", "verdict"),
    [
        (0.5, 0.3, 0.9, "Below its reference level"),
        (0.5, 0.3, 1.1, "Cannot be told from its reference level"),
        (1.4, 0.9, 2.0, "Cannot be told from its reference level"),
        (1.4, 1.1, 2.0, "Above its reference level"),
        (0.5, None, None, "Below its reference level, with unknown error"),
    ],
)
def test_the_verdict_rests_on_the_limits_and_not_the_estimate(share, lower, upper, verdict):
    assert Standing(share, lower, upper, 2020, "reference level", "").verdict == verdict


def test_rounding_never_turns_below_into_level():
    assert [format_percent(share) for share in (0.996, 1.004, 0.354, 0.0562, 2.504)] == [
        "99.6%",
        "100.4%",
        "35%",
        "5.6%",
        "250%",
    ]
    assert [format_number(value) for value in (75670.9, 0.00123456, 10.0, 0, -1.5)] == [
        "75,671",
        "0.00123",
        "10",
        "0",
        "-1.5",
    ]


@pytest.mark.parametrize(
    ("note", "plain"),
    [
        ("1 reference year(s) and 21 row(s) of angler_trip", "1 reference year and 21 rows of angler trip"),
        ("so use run_curve.", "so use run curve."),
        ("set rivers.upper_bay.reference_years = [1, 2]; see york_log.csv", None),
    ],
)
def test_a_note_is_put_in_words_but_a_setting_or_file_stays_as_typed(note, plain):
    assert plain_text(note) == (plain or note)


@pytest.mark.slow
def test_a_river_is_set_against_its_reference_years_or_told_how_to_get_some(shad, logbook, page_of):
    shad.settings("[rivers.york]\nreference_years = [1980, 1981]")
    shad.load("logbook", logbook({1980: 300, 1981: 100, 1990: 150, 1991: 50}))
    shad.load("logbook", logbook({1980: 300, 1981: 200, 1982: 100}, river="hudson"))
    shad.load("logbook", logbook({1999: 300}, river="james"))
    shad.estimate("stock_status")
    text = page_of(shad).text
    assert "The 1991 run was 25% of its 1980–1981 level, by the AUC index" in text
    assert "Over 2 years of logbook it averaged 50%" in text
    assert "The 1982 run index was 2 kg per m of net, the lowest in 3 years" in text
    assert "set reference_years under [rivers.hudson]" in text
    assert "There is no index in its reference years, 1980–1992" in text


def test_the_published_tables_say_what_they_can_without_a_reference_level(published_page):
    # Maryland DNR (2021) prints this estimate; less 6,469 fish, it is 5.6% of the Versar target of 1,231,347.
    assert "Tagging put the 2021 run at 75,671 fish (50,712 to 112,140)" in published_page.text
    assert "The 2021 run was 5.6% of its restoration target" in published_page.text
    assert "synthetic" not in published_page.source.lower().split("</style>")[1]


@pytest.mark.slow
def test_a_short_season_is_judged_by_the_run_curve_and_is_never_the_lowest_run(shad, page_of):
    def log(river, year, level, days):
        rates = (1, 2, 5, 9, 14, 18, 20, 18, 14, 9, 5, 2, 1)[:days]
        return [f"{year}-04-{2 * day + 1:02},{river},100,{level * rate}" for day, rate in enumerate(rates)]

    seasons = ((1980, 4, 13), (1981, 4, 13), (1982, 4, 13), (1990, 2, 8))
    rows = [row for river in ("james", "hudson") for season in seasons for row in log(river, *season)]
    shad.settings("[rivers.james]\nreference_years = [1980, 1982]")
    shad.load("logbook", "\n".join(["date,river,net_length_m,female_kg", *rows]))
    shad.estimate("stock_status")
    text = page_of(shad).text
    assert "of its 1980–1982 level, by the run curve index" in text
    assert text.count("Fishing in 1990 missed too much of the run") == 2
    assert "The 1982 run index was" in text
