"""Totals beside their parts, effort with no catch, blanks in a denominator and constants from another river."""

import pytest

from shadbook.analysis.method import CannotEstimate
from shadbook.estimators import maturity

RECORDS = {
    "lift": """
        date,lift,species,count
        1995-05-01,east,american_shad,60
        1995-05-01,west,american_shad,30
        1995-05-01,,american_shad,90
        1995-05-02,east,american_shad,70
        1995-05-02,,american_shad,110
        1995-05-01,east,hickory_shad,4
        1996-05-01,east,american_shad,8
        """,
    "tag_release": "tag_id,date,river\n" + "".join(f"t{tag},1995-04-20,susquehanna\n" for tag in range(20)),
    "tag_recapture": """
        tag_id,date,river,place
        t1,1995-05-01,susquehanna,east
        t2,1995-05-02,susquehanna,west
        t3,1995-05-09,susquehanna,east
        """,
    "landings": """
        river,year,gear,sex,weight_kg
        hudson,1960,pound_net,,300
        hudson,1960,fyke_net,,200
        hudson,1960,,,500
        potomac,1960,pound_net,,300
        potomac,1960,,,40
        choptank,1960,pound_net,,300
        choptank,1960,,,450
        patuxent,1960,,female,300
        patuxent,1960,,male,100
        patuxent,1960,,,400
        """,
    "pound_net": """
        date,river,net,days,species,sex,stage,count
        1990-04-01,nanticoke,a,1,american_shad,,,6
        1990-04-01,nanticoke,b,1,alewife,,,9
        1991-04-01,nanticoke,a,1,alewife,,,9
        1990-04-01,choptank,a,1,american_shad,F,,20
        1990-04-01,choptank,a,1,american_shad,M,,10
        1990-04-01,choptank,a,1,american_shad,,,30
        1990-04-01,york,a,2,american_shad,F,maturing,20
        1990-04-01,york,b,2,american_shad,F,maturing,20
        1990-04-03,york,a,2,american_shad,F,spent,15
        1990-04-01,james,a,2,american_shad,F,maturing,20
        1990-04-01,james,b,2,american_shad,F,maturing,20
        1990-04-03,james,a,2,american_shad,F,spent,20
        """,
    "logbook": """
        date,river,fisher,species,nets,net_length_m,female_kg
        1985-04-01,york,A,american_shad,1,100,10
        1985-04-02,york,A,hickory_shad,1,100,3
        1985-04-03,york,A,american_shad,1,100,10
        """
    + "".join(f"1985-04-0{day},james,A,american_shad,1,100,{day}\n" for day in range(1, 7))
    + "".join(f"1985-04-0{day},james,B,american_shad,1,100,{day * 1.5}\n" for day in range(4, 7)),
    "angler_trip": """
        date,river,survey,hours,count
        2001-05-01,susquehanna,creel,3,0
        2001-05-02,susquehanna,creel,3,0
        """,
    "age_composition": """
        river,year,sex,age,count,repeat_spawners,percent,sample_size
        york,2010,,4,30,,,
        york,2010,,5,10,5,,
        james,2010,female,7,12,,,
        james,2010,,4,,,75,200
        james,2010,,6,,,25,200
        potomac,2010,male,4,9,2,,
        """,
    "fish": """
        river,year,age,spawn_marks,origin
        hudson,2010,5,1,hatchery
        hudson,2010,4,,
        """,
    "seine": "haul_id,date,river\nh,2010-08-01,hudson\nj,2010-08-01,james\n",
    "seine_catch": """
        haul_id,species,count,fork_length_mm
        h,american_shad,2,60
        h,american_shad,5,85
        j,american_shad,2,60
        j,american_shad,5,85
        """,
    "gear_trial": """
        pair_id,date,river,material,net_length_m,count
        a,2002-04-01,york,mono,100,20
        a,2002-04-01,york,multi,100,10
        b,2002-04-31,york,mono,100,90
        """,
}


@pytest.fixture(scope="module")
def shad(new_shad):
    shad = new_shad()
    for name, text in RECORDS.items():
        shad.load(name, "\n".join(line.strip() for line in text.strip().splitlines()))
    shad.project.estimate(*{case[0] for case in CASES})
    return shad


CASES = [
    ("lift_cpue", "total", {"year": 1995, "series": "all"}, 90 + 110, "taken to be the total"),
    ("lift_cpue", "total", {"year": 1996, "series": "all", "species": "hickory_shad"}, 0, "other species only"),
    ("petersen", "abundance", {}, 201 * 20 / 3, "1 of 3 tag recapture records (seen at a lift with no count"),
    ("pound_net_index", "catch_per_day", {"river": "nanticoke", "year": 1990}, 3, "other species only"),
    ("pound_net_index", "catch_per_day", {"river": "nanticoke", "year": 1991}, 0, "other species only"),
    ("pound_net_index", "total", {"river": "choptank"}, 30, "the total of other rows"),
    ("index_removal", "exploitation", {"river": "york"}, 1 - 15 / 20, "catch per net-day"),
    ("index_removal", "exploitation", {"river": "james"}, 0, "catch per net-day"),
    ("auc", "index", {"river": "york"}, 0.1, "taken as a zero"),
    ("fisher_deviation", "percent", {"river": "james", "stratum": "B"}, 50, "dates shared"),
    ("angler_cpue", "geometric", {}, 0, "every day fished counts as 0"),
    ("repeat_spawners", "percent", {"river": "york"}, None, "repeat_spawners is blank"),
    ("repeat_spawners", "percent", {"river": "potomac", "stratum": "all"}, None, "one sex only"),
    ("repeat_spawners", "percent", {"river": "hudson"}, None, "only repeat spawners"),
    ("age_structure", "hatchery_percent", {"river": "hudson"}, None, "only hatchery fish"),
    ("age_structure", "mean_age", {"river": "james"}, 4.5, "from percentages"),
    ("age_structure", "mean_age", {"river": "potomac"}, 4, "males only"),
    ("age_structure", "sex_ratio", {"river": "potomac"}, None, "are males"),
    ("jai", "arithmetic", {"river": "hudson"}, 7, ""),
    ("jai", "arithmetic", {"river": "james"}, 2, "left out: 5 of 7 fish"),
    ("gear_efficiency", "ratio", {}, 2, "left out: 1 of 3 gear trial records (in quarantine)"),
]
# Fish in the run for each kg of unsexed landings, by the default settings.
PER_KG = 0.85 / 0.45359237 / 4 / 0.37 * 2.5 / 0.7
CASES += [
    ("restoration_target", "abundance", {"river": river, "stratum": "mean"}, kg * PER_KG, words)
    for river, kg, words in (
        ("hudson", 500, "assumes Chesapeake Bay's figures"),
        ("potomac", 340, ""),
        ("choptank", 750, "counted twice if it is their total"),
        ("patuxent", 300 / 0.85, "the total of other rows"),
    )
]


@pytest.mark.slow
@pytest.mark.parametrize(("method", "quantity", "labels", "value", "words"), CASES)
def test_value_and_note(shad, method, quantity, labels, value, words):
    (row,) = shad.estimates(method, quantity=quantity, **{"species": "american_shad"} | labels)
    assert row["value"] == pytest.approx(value)
    assert words in (row["note"] or "")


@pytest.mark.slow
def test_estimates_lead_with_the_projects_species(shad):
    own = [species == "american_shad" for species in shad.column("select species from estimates")]
    assert own == sorted(own, reverse=True)
    assert not own[-1]


@pytest.mark.parametrize(
    ("age", "ages", "proportions"), [(2, [2, 3, 4, 5], [0, 0, 0.25, 0.75]), (8, [4, 5], [0.25, 0.75])]
)
def test_one_fish_at_an_unlinked_age_leaves_the_schedule_standing(age, ages, proportions):
    schedule = maturity([4, 5, 5, age], [4, 4, 5, age], [20, 10, 30, 1])
    assert (schedule.ages.tolist(), schedule.proportions.tolist()) == (ages, proportions)
    assert "1 fish" in schedule.note


def test_many_fish_at_an_unlinked_age_give_no_schedule():
    with pytest.raises(CannotEstimate, match="cannot be linked"):
        maturity([4, 5, 5, 3], [4, 4, 5, 3], [20, 10, 30, 20])


@pytest.mark.slow
def test_blank_hours_in_a_log_that_gives_hours_are_noted(new_shad):
    shad = new_shad()
    shad.load("logbook", "date,river,nets,hours,female_kg\n1985-04-01,york,1,6,5\n1985-04-02,york,1,,5\n")
    assert "1 of 2 logbook records: hours left blank" in shad.estimate("auc", quantity="index")[0]["note"]
