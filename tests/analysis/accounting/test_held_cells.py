"""A cell in quarantine costs a method only what it uses, and a fish with no set_id finds its set."""

import pytest

pytestmark = pytest.mark.slow

# One river for each case. Each has sets of 100 m on 1, 3 and 5 April, and a 1 kg female in each: an area of 0.04.
HEADER = "fish_id,set_id,river,date,gear,sex,stage,weight_g,fork_length_mm,age,spawn_marks"
MIDDLE_FISH = {
    "james": ["james3,,,,F,maturing,1000,45,5,0"],
    "york": ["york3,,,,F,maturing,1000,450,4,6"],
    "hudson": ["hudson3,,,,F,maturing,1000,450,5,0"],
    "potomac": ["potomac3,,,,F,maturing,1OOO,450,5,0"],
    "delaware": ["delaware3,,,,F,maturing,1000,450,5,0", "delaware3,,,,M,maturing,1OOO,450,5,0"],
    "roanoke": ["roanoke3,,,,M,hydrated,1000,450,5,0"],
    "kennebec": [",kennebec,2015-04-03,,F,maturing,1000,450,5,0"],
    "merrimack": [",merrimack,2015-04-03,,F,maturing,1000,450,5,0"],
    "choptank": ["choptank3,,,,F,maturing,1000,450,5,0", ",choptank,2015-04-03,pound_net,F,maturing,1000,450,5,0"],
    "patuxent": ["patuxent3,,,,F,maturing,1000,45,5,0"],
    "nanticoke": ["nanticoke3,,,,F,maturing,1000,45,5,0"],
}


@pytest.fixture(scope="module")
def shad(new_shad):
    shad = new_shad()
    sets = [
        f"{river}{day},2015-04-0{day},{river},100,{99 if (river, day) == ('hudson', 3) else 12}"
        for river in MIDDLE_FISH
        for day in (1, 3, 5)
    ]
    sets.append("second,2015-04-03,merrimack,100,12")
    shad.load("net_set", "\n".join(["set_id,date,river,net_length_m,water_temp_c", *sets]))
    fish = [f"{river}_{day},{river}{day},,,,F,maturing,1000,450,5,0" for river in MIDDLE_FISH for day in (1, 5)]
    fish += [f"{river}_m{at},{row}" for river, rows in MIDDLE_FISH.items() for at, row in enumerate(rows)]
    shad.load("fish", "\n".join([HEADER, *fish]))
    again = ["patuxent_m0,patuxent3,,,,F,maturing,1200,45,5,0", f"nanticoke_m0,{MIDDLE_FISH['nanticoke'][0]}"]
    shad.load("fish", "\n".join([HEADER, *again]))
    shad.project.estimate("auc", "age_structure")
    return shad


def index(shad, river):
    (row,) = shad.estimates("auc", river=river, quantity="index")
    return row


@pytest.mark.parametrize("river", ["james", "york", "hudson", "delaware", "nanticoke", "choptank"])
def test_a_held_length_age_temperature_or_males_weight_costs_the_index_nothing(shad, river):
    row = index(shad, river)
    assert (row["value"], row["n"]) == (pytest.approx(0.04), 3)
    assert "left out" not in row["note"]


@pytest.mark.parametrize("river", ["potomac", "roanoke", "patuxent"])
def test_a_held_weight_a_rule_across_sex_and_stage_or_a_dispute_costs_the_set(shad, river):
    row = index(shad, river)
    assert row["n"] == 2
    assert "left out: 1 of 3 fish records (in quarantine)" in row["note"]
    assert "left out: 1 of 3 net set records (with fish in quarantine" in row["note"]


def test_a_rule_across_age_and_marks_keeps_the_fish_out_of_the_ages_and_a_held_length_does_not(shad):
    (york,), (james,) = (shad.estimates("age_structure", river=name, quantity="mean_age") for name in ("york", "james"))
    assert (york["value"], york["n"], james["n"]) == (5, 2, 3)
    assert "1 of 3 fish records (in quarantine)" in york["note"]


def test_a_fish_with_no_set_id_joins_the_only_set_of_its_day(shad):
    row = index(shad, "kennebec")
    assert (row["value"], row["n"]) == (pytest.approx(0.04), 3)
    assert "1 of 3 fish records: no set_id" in row["note"]


def test_fish_that_fit_no_one_set_leave_no_index(shad):
    row = index(shad, "merrimack")
    assert row["value"] is None
    assert "its day has no set or several" in row["note"]


def test_trace_shows_the_account_and_each_reason(shad):
    shown = shad.run("trace", "--method", "auc", "--river", "potomac").output
    assert "fish: 3 in scope = 2 used + 1 left out\n    1 in quarantine\n" in shown
    assert "net_set: 3 in scope = 2 used + 1 left out" in shown
    assert "fish: 3 in scope = 3 used + 0 left out" in shad.run("trace", "--method", "auc", "--river", "james").output


def test_a_public_export_refuses_the_records_left_out(shad):
    result = shad.run("export", "csv", "--view", "estimate_left_out", "--public", "-o", shad.root / "out")
    assert "cannot be in a public export" in result.output


def test_a_sum_that_lacks_a_part_is_noted_and_the_part_is_not_counted(new_shad):
    shad = new_shad()
    shad.settings('[[source]]\nfiles = "hourly.csv"\ntype = "lift"\nadd_up = true\n')
    shad.load("lift", "date,count,hours\n2015-05-01,20,1\n2015-05-01,30,1x\n2015-05-02,7,1\n", "hourly.csv")
    (total,) = shad.estimate("lift_cpue", quantity="total")
    assert total["value"] == 27
    assert "1 of 3 lift records: a sum of several rows" in total["note"]
    assert "left out: 1 of 3 lift records (in quarantine)" in total["note"]


def test_a_row_with_no_readable_date_is_noted_only_in_the_year_of_its_file(new_shad):
    shad = new_shad()
    for year, last in ((2015, 32), (2016, 31)):
        days = (f"{year}-05-{day},5" for day in range(10, last + 1))
        shad.load("lift", "\n".join(["date,count", *days]))
    notes = {row["year"]: row["note"] for row in shad.estimate("lift_cpue", quantity="total")}
    assert notes == {2015: "left out: 1 of 23 lift records (in quarantine)", 2016: None}
