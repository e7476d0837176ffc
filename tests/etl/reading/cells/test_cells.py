from datetime import date

import pytest

LB = 0.45359237


@pytest.mark.parametrize(
    "text",
    [
        *("4/15/53", "04/15/1953", "4-15-53", "4.15.1953", "1953-04-15", "1953/4/15", "19530415", "19464", "19464.5"),
        *("15-Apr-53", "April 15, 1953", "15 April 1953", "Apr. 15th, '53", "15APR1953", "Wed, 15 Apr 1953"),
        *("1953-04-15T08:30:00Z", "4/15/53 8:30 AM", " 1953-04-15\xa0", "１９５３-04-15", "-527472000000"),
    ],
)
def test_date_spellings(cell, text):
    assert cell("microfilm.date", text) == {
        "value": date(1953, 4, 15),
        "fished": True,
        "illegible": False,
        "rule": None,
    }


def test_two_digit_year_is_never_in_the_future(cell):
    assert cell("logbook.date", "6/1/26")["value"] == date(2026, 6, 1)
    assert cell("logbook.date", "6/2/26")["value"] == date(1926, 6, 2)
    assert cell("landings.year", "77")["value"] == 1977


@pytest.mark.parametrize(
    "text", ["2/30/1985", "1985-13-01", "2/29/1900", "4/15", "Apr-53", "1953", "530415", "4/15/953", "53-04-15", "soon"]
)
def test_broken_date_is_an_error(cell, text):
    read = cell("logbook.date", text)
    assert (read["value"], read["severity"]) == (None, "error")


def test_date_in_the_other_order_is_suggested_not_taken(cell):
    read = cell("logbook.date", "23/04/1985")
    assert (read["value"], read["suggestion"]) == (None, "1985-04-23")


@pytest.mark.parametrize(
    ("text", "pounds"),
    [
        *(("11,612", 11612), ("1,234.5", 1234.5), ("1 234", 1234), ("12 1/2", 12.5), ("12½", 12.5), ("¾", 0.75)),
        *(("85 lbs", 85), ("85lb.", 85), ("1.25e2", 125), (" 7 ", 7), (".5", 0.5), ("８５", 85), ("1 kg", 1 / LB)),
    ],
)
def test_number_spellings(cell, text, pounds):
    read = cell("logbook.female_kg", text, unit="lb")
    assert (read["value"], read["rule"]) == (pytest.approx(pounds * LB), None)


@pytest.mark.parametrize(
    "text",
    ["inf", "-Infinity", "NaN", "1e999", "#DIV/0!", "#N/A", "1,20", "12 5", "10-12", "<5", "~12", "(12)", "4/15", "1?5"]
    + ["12 ft", "12 fish", "none", "1_000", "0x10", "12%", "12+", "TRUE", "1,234,56"],
)
def test_what_is_not_a_number_is_an_error(cell, text):
    read = cell("logbook.female_kg", text)
    assert (read["value"], read["severity"]) == (None, "error")


@pytest.mark.parametrize(("text", "meant"), [("1O5", "105"), ("l2", "12"), ("2.S", "2.5")])
def test_letter_for_digit_is_suggested_never_changed(cell, text, meant):
    read = cell("logbook.female_kg", text, unit="lb")
    assert (read["value"], read["suggestion"]) == (None, meant)
    assert read["message"] == f'female_lb "{text}" is not a number. Did you mean {meant}?'


def test_count_must_be_whole(cell):
    assert cell("lift.count", "12.5")["rule"] == "not_whole"
    assert cell("lift.count", "12.0")["value"] == 12


@pytest.mark.parametrize("text", ["1977*", "1977†", "1977¹"])
def test_footnote_mark_is_flagged(cell, text):
    read = cell("landings.year", text)
    assert (read["value"], read["rule"], read["severity"]) == (1977, "footnote", "warning")


def test_hours_as_hours_and_minutes(cell):
    assert [cell("lift.hours", text)["value"] for text in ("8:30", "8 hrs")] == [8.5, 8]


def test_units_convert_exactly(cell):
    assert cell("fish.fork_length_mm", "45.1", unit="cm")["value"] == 451
    assert cell("net_set.water_temp_c", "50", unit="f")["value"] == 10
    assert cell("net_set.water_temp_c", "50°F")["value"] == 10
    assert cell("net_set.mesh_cm", '5"')["value"] == 12.7


@pytest.mark.parametrize("text", ["", " ", "NA", "n/a", "-", "—", ".", "NULL", None])
def test_missing_is_never_zero(cell, text):
    assert cell("lift.count", text) == {"value": None, "fished": True, "illegible": False, "rule": None}


@pytest.mark.parametrize("text", ["did not fish", "No fishing", "net up", "Nets  up.", "DNF", "didn't fish"])
def test_not_fished_is_no_zero(cell, text):
    assert cell("microfilm.male_kg", text) == {"value": None, "fished": False, "illegible": False, "rule": None}


@pytest.mark.parametrize("text", ["illeg.", "?", "[?]", "[illegible]", "???"])
def test_illegible_catch_has_no_value_and_a_flag(cell, text):
    read = cell("microfilm.male_kg", text)
    assert (read["value"], read["illegible"], read["severity"]) == (None, True, "warning")


@pytest.mark.parametrize("column", ["microfilm.date", "microfilm.species", "net_set.hours"])
def test_illegible_cell_never_takes_a_default(cell, column):
    assert cell(column, "?")["severity"] == "error"


@pytest.mark.parametrize("text", ["12?", "[12]", "[12?]", "1[2]", "12 (?)"])
def test_uncertain_reading_is_kept_and_flagged(cell, text):
    read = cell("microfilm.male_count", text)
    assert (read["value"], read["rule"], read["severity"]) == (12, "uncertain", "warning")


def test_ids_stay_as_typed(cells):
    ids = ["12E3", "00417", "1A", "1A,8", "F", "1.10", "DO", "900228000123456789"]
    assert [(each["value"], each["rule"]) for each in cells("tag_release.tag_id", ids)] == [
        (each, None) for each in ids
    ]


@pytest.mark.parametrize("text", ["9.00228E+14", "9,00228E+14", "9e+14", "9.00228e14"])
def test_id_destroyed_by_a_spreadsheet_is_an_error(cell, text):
    assert cell("tag_release.tag_id", text)["rule"] == "damaged_id"


@pytest.mark.parametrize("text", ["=1+1", "+x", "@me", "<script>", "'; DROP TABLE fish; --", "12?", "ditto", "#REF!"])
def test_note_is_just_text(cell, text):
    assert (cell("logbook.note", text)["value"], cell("logbook.note", text)["rule"]) == (text, None)


@pytest.mark.parametrize(
    ("column", "text", "code"),
    [
        *(("sex", "F", "female"), ("sex", "Roe", "female"), ("sex", "♂", "male"), ("river", "York River", "york")),
        *(("species", "SHAD, AMERICAN", "american_shad"), ("species", "Alosa sapidissima", "american_shad")),
        *(("river", "JAMES R.", "james"), ("gear", "Dip Net", "dip_net")),
    ],
)
def test_known_spellings_become_codes(cell, column, text, code):
    assert (cell(f"fish.{column}", text)["value"], cell(f"fish.{column}", text)["rule"]) == (code, None)


@pytest.mark.parametrize(("text", "meant"), [("Yrok", "york"), ("Rapahanock", "rappahannock"), ("Susq", "susquehanna")])
def test_near_miss_is_held_as_typed_with_a_suggestion(cell, text, meant):
    read = cell("fish.river", text)
    assert (read["value"], read["suggestion"], read["severity"]) == (text.lower(), meant, "error")


def test_new_name_warns_until_the_settings_know_it(cell):
    assert [cell("fish.river", "Thames River")[key] for key in ("value", "rule")] == ["thames", "new_name"]
    settings = '[rivers.margaree]\nspellings = ["SWMARG"]\n[rivers.fork]\n[project]\nspecies = "allis_shad"'
    for column, text, code in [("river", "swmarg", "margaree"), ("river", "Fork R", "fork")]:
        assert [cell(f"fish.{column}", text, settings=settings)[key] for key in ("value", "rule")] == [code, None]
    assert cell("fish.species", "Allis shad", settings=settings)["rule"] is None


def test_unknown_code_of_a_closed_list_is_an_error(cell):
    assert [cell("fish.sex", "2")[key] for key in ("value", "rule")] == [None, "unknown_code"]


def test_ditto_outside_transcribed_pages_is_not_a_name(cell):
    assert cell("logbook.fisher", '"')["rule"] == "ditto"


def test_yes_or_no(cells):
    read = cells("age_reading.consensus", ["Yes", "TRUE", "1.0", "n", "0", "maybe"])
    assert [each["value"] for each in read] == [True, True, True, False, False, None]
    assert read[-1]["rule"] == "not_yes_or_no"
