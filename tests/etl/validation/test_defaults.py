"""A default fills an absent column, never a gap in a column that says otherwise."""

import pytest


@pytest.mark.parametrize(
    ("type_name", "text", "field"),
    [
        ("fish", "year,river,species\n2020,york,alewife\n2020,york,", "species"),
        ("lift", "date,site,count\n2020-05-01,Holyoke,4\n2020-05-02,,5", "site"),
        ("lift", "date,river,count\n2020-05-01,connecticut,4\n2020-05-02,,5", "river"),
        ("net_set", "set_id,date,river,net_length_m,hours\na,2020-04-01,york,273,12\nb,2020-04-02,york,273,", "hours"),
    ],
)
def test_a_blank_among_other_values_is_held(shad, type_name, text, field):
    shad.load(type_name, text)
    assert shad.project.query("select source_line, field, rule from quarantine").rows() == [(3, field, "blank_default")]


def test_the_summary_names_each_default_that_it_applied(shad):
    summary = shad.load("lift", "date,species,count\n2020-05-01,American shad,4\n2020-05-02,,5\n")
    assert summary.rows_loaded == 2
    assert summary.notes == (
        "Defaults: river susquehanna (no such column), site conowingo (no such column), "
        "species american_shad (1 blank).",
    )


@pytest.mark.slow
def test_a_held_blank_takes_a_value_or_the_default_by_a_decision(shad, decide):
    shad.load("fish", "year,river,species,age\n2020,york,alewife,3\n2020,york,,4\n2020,york,,5\n", "a.csv")
    decide(shad, "a.csv", 3, "species", "alewife")
    decide(shad, "a.csv", 4, "accept")
    assert shad.column("select species from fish order by age") == ["alewife", "alewife", "american_shad"]


def test_a_recapture_is_of_the_species_that_was_released(shad):
    shad.load("tag_release", "tag_id,date,river,species\nA,2020-04-01,york,hickory shad\n")
    shad.load("tag_recapture", "tag_id,date,river,place\nA,2020-04-09,york,east lift\n")
    assert shad.column("select species from tag_recapture") == ["hickory_shad"]


def test_a_filter_does_not_hide_that_a_column_says_otherwise(shad):
    text = "date,species,count\n2020-05-01,American shad,4\n2020-05-02,alewife,90\n2020-05-03,,80\n"
    shad.load("lift", text, options={"drop": {"species": ["alewife"]}})
    assert shad.column("select count from lift") == [4]
