import re
from datetime import date

import pytest

from shadbook.etl.rule_suggestion import (
    FileToDraft,
    Trial,
    draft_rules,
    drafting,
    rules_as_toml,
    types_by_fit,
    unread_measurements,
)
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.settings import Settings, parse_settings
from shadbook.schemas.source_options import SourceOptions

TRIPS = [["trip_id", "date", "river", "site_id"], [1, "2018-07-02", "james", 4], [2, "2018-07-09", "james", 5]]
SURVEY = {
    "Dip net": [["trip_id", "date", "river", "site_id", "number_of_fish"], [1, "2018-04-02", "james", 9, 3]],
    "Trips": TRIPS,
    "Fish sizes": [["fish_id", "trip_id", "species", "fl_mm"], [1, 2, "alewife", 240], [2, 2, "alewife", 250]],
    "Tallies": [["trip_id", "species", "total_catch"], [2, "alewife", 2]],
}


def drafts_for(type_name, data, name="in/file.csv", **options):
    file = FileToDraft(data.encode() if isinstance(data, str) else data, name, Settings(), date(2026, 6, 1))
    drafts = draft_rules(file, RECORD_TYPES[type_name], SourceOptions.from_dict(options))
    printed = parse_settings(rules_as_toml(drafts)).rules
    assert [rule.options for rule in printed] == [SourceOptions.from_dict(draft.options) for draft in drafts]
    assert all(rule.covers(name) for rule in printed)
    return drafts


@pytest.fixture
def draft(monkeypatch):
    """One draft, without the trial, which builds a warehouse."""
    monkeypatch.setattr(drafting, "try_rule", lambda *_: Trial())

    def only(*arguments, **options):
        (found,) = drafts_for(*arguments, **options)
        return found

    return only


def choices(draft):
    return [choice for question in draft.questions for choice in question.choices]


@pytest.mark.slow
def test_draft_is_tried_and_says_what_it_gave():
    (draft,) = drafts_for("logbook", 'When "fished",Water body,catch_lb\n4/23/85,York,100\n4/24/85,York,1O\n')
    assert draft.options == {"map": {"date": 'When "fished"', "river": "Water body"}}
    assert draft.columns == [('When "fished"', ["date"]), ("Water body", ["river"]), ("catch_lb", ["catch_kg"])]
    assert "2 rows read = 1 valid + 1 quarantined + 0 skipped. Most often: " in rules_as_toml([draft])


@pytest.mark.slow
def test_river_is_never_written_in_and_the_rest_is_tried_with_a_stand_in():
    (draft,) = drafts_for("fish", "year,age\n1990,5\n", name="potomac_ages.csv")
    assert draft.options == {} and {"set": {"river": "potomac"}} in choices(draft)
    assert "no column for river" in draft.trial.refusal and draft.trial_if_answered.rows_loaded == 1


@pytest.mark.slow
def test_held_rows_that_share_a_value_are_offered_as_a_filter():
    rows = ["2019,york,60,young"] * 12 + ["2019,york,450,"] * 12
    (draft,) = drafts_for("fish", "\n".join(["year,river,fork,Class", *rows]))
    assert {"drop": {"Class": ["young"]}} in choices(draft)


def test_draft_names_the_sheet_and_the_id_of_each_type(draft, workbook):
    book = workbook(**SURVEY)
    assert draft("seine", book).options == {"sheet": "Trips", "map": {"haul_id": "trip_id"}}
    catch = {"sheet": "Tallies", "map": {"haul_id": "trip_id", "count": "total_catch"}}
    assert draft("seine_catch", book).options == catch
    lookup = [{"sheet": "Trips", "on": "trip_id", "columns": ["river", "date"]}]
    (found,) = draft("fish", book).options["lookup"]
    assert found | {"columns": sorted(found["columns"], reverse=True)} == lookup[0]


def test_sheets_alike_get_a_pattern_or_a_rule_each(draft, workbook):
    days = [["date", "count"], ["5/1", 1]]
    years = draft("lift", workbook(**{"1999": days, "2000": days, "Read me": [["Counts by year"]]}))
    assert (years.options, years.sheets) == ({"sheet": "[12]???", "set": {"year": "{sheet}"}}, ["1999", "2000"])
    table = [["date", "count"], [19464, 1]]
    assert [each.options["sheet"] for each in drafts_for("lift", workbook(E=table, W=table))] == ["E", "W"]


def test_unit_is_written_in_only_where_no_other_is_possible(draft):
    found = draft("fish", "year,river,fork,wt,FinalAge,gonad_weight\n1990,york,455,3.5,5,0.2\n")
    assert found.options == {"map": {"fork_length_mm": "fork", "age": "FinalAge"}}
    assert "No unit is stated" in found.reasons["map", "fork_length_mm"]
    assert {"map": {"weight_lb": "wt"}} in choices(found) and {"map": {"weight_kg": "wt"}} in choices(found)
    salmon = draft("fish", "year,river,fl\n1990,york,95\n")
    assert salmon.options == {} and {"map": {"fork_length_cm": "fl"}} in choices(salmon)


def test_codes_and_marks_for_no_value_are_left_to_the_owner(draft):
    found = choices(draft("fish", "year,river,sex,age\n1990,york,1,-999\n"))
    assert {"recode": {"sex": {"1": "CODE"}}} in found and {"missing": {"age": ["-999"]}} in found


def test_fields_that_would_take_a_default_are_offered(draft):
    found = draft("lift", "Facility,Date,Shad\nHolyoke,2021-06-01,310\n")
    assert found.options == {"across": {"species": "count"}}
    assert {"map": {"site": "Facility"}} in choices(found) and {"set": {"river": "RIVER"}} in choices(found)


def test_each_choice_is_a_working_line_once_its_mark_is_removed(draft):
    toml = rules_as_toml([draft("lift", "Facility,Date,Shad,Chin\nHolyoke,2021-06-01,,4\nHolyoke,2021-06-02,-1,4\n")])
    offered = list(re.finditer(r"(?m)^# ", toml))
    assert len(offered) > 4
    for mark in offered:
        assert parse_settings(toml[: mark.start()] + toml[mark.end() :]).rules != parse_settings(toml).rules


def test_hauls_with_a_column_for_each_species_get_a_rule_for_the_catch_too(draft):
    text = "Date,River,Station,Alewife,Blueback\n2021-06-01,york,A,3,0\n"
    hauls, catch = drafts_for("seine", text)
    assert (catch.type, catch.options["across"]) == ("seine_catch", {"species": "count"})
    assert catch.options["map"] == hauls.options["map"] == {"haul_id": ["Date", "River", "Station"]}


def test_years_across_ask_what_the_cells_hold(draft):
    assert {"across": {"year": "weight_lb"}} in choices(draft("landings", "River,1950,1951\nYork,10,20\n"))
    assert {"map": {"river": "State"}} in choices(draft("landings", "State,1950,1951\nMaine,10,20\n"))


def test_fish_may_take_their_place_from_the_tow_that_a_column_names(draft):
    assert draft("juvenile", "Tow No,fl_mm\n7,50\n").options == {"map": {"tow_id": "Tow No"}}


def test_readers_in_columns_get_an_entry_each(draft):
    wide = draft("age_reading", "fishID,agerA1,agerA2,agerB1\nx,4,5,6\n").options["wide"]
    assert [tuple(entry["set"].values()) for entry in wide] == [("A", "1"), ("A", "2"), ("B", "1")]


def test_id_that_repeats_is_made_fuller(draft):
    found = draft("fish", "fish_id,year,river,age\n1,1990,york,4\n1,1991,york,5\n2,1991,york,5\n")
    assert found.options == {"map": {"fish_id": ["fish_id", "year"]}}


def test_rows_of_a_day_add_up_if_times_differ_and_otherwise_only_may(draft):
    assert draft("lift", "Date,Time,Count\n5/1/2005,08:00,1\n5/1/2005,09:00,2\n").options == {"add_up": True}
    found = draft("lift", "Date,Count\n5/1/2005,1\n5/1/2005,2\n")
    assert found.options == {} and {"add_up": True} in choices(found)


def test_forms_of_dates_that_fit_are_offered(draft):
    assert {"date_format": "sas"} in choices(draft("lift", "date,count\n16557,10\n16558,20\n"))
    assert draft("lift", "year,date,count\n2005,121,10\n").options == {"date_format": "day_of_year"}


def test_two_columns_for_one_field_become_a_choice(draft):
    found = draft("lift", "date,count,fish_count\n2020-05-01,1,2\n")
    assert choices(found)[:2] == [{"map": {"count": "count"}}, {"map": {"count": "fish_count"}}]


def test_no_draft_where_no_rule_would_help(draft):
    assert drafts_for("lift", b"%PDF-1.7") == drafts_for("lift", "date,count\n2020-05-01,1O\n") == []


@pytest.mark.parametrize(
    ("type_name", "text", "said"),
    [
        ("fish", "year,river,Laenge\n1990,york,450\n", "valid only because"),
        ("fish", "year,river,age,fork\n1990,york,5,450\n", "are not read: fork"),
        ("seine", "haul_id,date,river,Alewife\n1,2021-06-01,york,3\n", "valid only because"),
        ("seine", "haul_id,date,river,salinity\n1,2021-06-01,york,3\n", ""),
        ("fish", "year,river,age,latitude\n1990,york,5,37.2\n", ""),
    ],
)
def test_measurements_that_were_not_read_are_named(read, type_name, text, said):
    found = unread_measurements(read(type_name, text), RECORD_TYPES[type_name], Settings())
    assert said in found if said else found is None


def test_headers_tell_the_likeliest_type(draft):
    assert types_by_fit(["Date", "River", "Sex", "FL mm", "Age"])[0].name == "fish"
    assert types_by_fit(["haul_id", "species", "count"])[0].name == "seine_catch"
    assert draft("lift", "Date,River,Sex,FL mm,Age\n2020-05-01,york,f,450,5\n").better_type == "fish"
