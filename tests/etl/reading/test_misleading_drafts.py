"""Drafts for tables whose headers suggest the wrong column."""

from datetime import date

import pytest

from shadbook.etl.rule_suggestion import FileToDraft, Trial, draft_rules, drafting
from shadbook.schemas.records import RECORD_TYPES
from shadbook.schemas.settings import Settings
from shadbook.schemas.source_options import SourceOptions


@pytest.fixture
def drafts(monkeypatch):
    monkeypatch.setattr(drafting, "try_rule", lambda *_: Trial())

    def drafted(type_name, data):
        file = FileToDraft(data.encode() if isinstance(data, str) else data, "a.csv", Settings(), date(2026, 6, 1))
        return draft_rules(file, RECORD_TYPES[type_name], SourceOptions())

    return drafted


def needed(draft):
    return [choice for question in draft.questions if question.needed for choice in question.choices]


def test_running_total_is_not_the_count(drafts):
    (draft,) = drafts("lift", "Date,Total,Today\n2003-05-01,4,4\n2003-05-02,11,7\n2003-05-03,13,2\n2004-05-01,3,3\n")
    assert draft.options["map"] == {"count": "Today"}


def test_total_that_only_rises_is_asked_about(drafts):
    (draft,) = drafts("lift", "Date,Total\n" + "".join(f"2003-05-0{day},{day * day}\n" for day in range(1, 9)))
    assert "map" not in draft.options
    assert {"map": {"count": "Total"}} in needed(draft)


@pytest.mark.parametrize(
    ("title", "cells", "value"),
    [("Age (%)\n", "35,65", "percent"), ("", "35%,65%", "percent"), ("", "35,80", "count"), ("", "35,65", None)],
)
def test_percentages_at_age_are_not_drafted_as_counts(drafts, title, cells, value):
    (draft,) = drafts("age_composition", f"{title}River,Year,Age 4,Age 5\njames,1999,{cells}\n")
    assert draft.options.get("across", {}).get("age") == value
    assert bool(needed(draft)) == (value is None)


def test_open_age_group_is_held_and_the_other_ages_are_read(drafts, read):
    data = "River,Year,Age 5,Age 6+\njames,1999,30,8\n"
    (draft,) = drafts("age_composition", data)
    assert read("age_composition", data, **draft.options).rows["age"].to_list() == [5, None]
    assert read("age_composition", data, **draft.options, **draft.questions[0].choices[0]).rows["age"].to_list() == [
        5,
        6,
    ]


def test_sheets_named_for_dams_give_the_site(drafts, workbook):
    rows = [["Date", "Count"], [date(2003, 5, 1), 4]]
    found = drafts("lift", workbook(**dict.fromkeys(("Conowingo", "Safe Harbor 2003", "Millrace"), rows)))
    assert [draft.options["set"]["site"] for draft in found] == ["{sheet}", "safe_harbor", "{sheet}"]


def test_bare_length_is_the_kind_that_another_column_names(drafts):
    lengths = "River,Year,Length (cm),Measured\njames,1999,48,TL\njames,1999,44,{}\n"
    assert drafts("fish", lengths.format("TL"))[0].options["map"] == {"total_length_cm": "Length (cm)"}
    (mixed,) = drafts("fish", lengths.format("fork"))
    assert "map" not in mixed.options
    assert {"keep": {"Measured": ["fork"]}} in needed(mixed)


def test_draft_that_adds_up_says_what_becomes_of_a_total(drafts):
    (draft,) = drafts("lift", "Date,Time,Count\n2003-05-01,8:00,4\n2003-05-01,9:00,5\n2003-05-01,Total,9\n")
    assert "held as subtotal" in draft.reasons[("add_up",)]
