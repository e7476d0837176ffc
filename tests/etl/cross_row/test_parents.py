from datetime import date

SETS = "set_id,date,river,net_length_m\n"


def test_child_waits_for_its_parent_and_then_takes_its_river_and_date(shad):
    assert shad.load("fish", "set_id,sex\nS1,F\n").rows_quarantined == 1
    assert shad.column("select rule from quarantine") == ["no_parent"]
    shad.load("net_set", SETS + "S1,2001-03-20,york,273\n")
    assert shad.rows("select river, date, year from fish") == [
        {"river": "york", "date": date(2001, 3, 20), "year": 2001}
    ]
    assert shad.column("select rows_quarantined from loads") == [0, 0]


def test_child_of_a_held_parent_waits_too(shad):
    shad.load("net_set", SETS + "S1,2001-03-20,york,-273\n")
    shad.load("fish", "set_id,sex\nS1,F\n")
    assert "in quarantine" in shad.column("select message from quarantine where type = 'fish'")[0]


def test_child_may_not_contradict_its_parent(shad):
    shad.load("net_set", SETS + "S1,2001-03-20,york,273\n")
    shad.load("fish", "set_id,river,sex\nS1,james,F\nS1,york,M\n")
    assert shad.column("select sex from fish") == ["male"]
    assert shad.column("select rule from quarantine") == ["differs_from_parent"]


def test_an_id_padded_otherwise_is_suggested(shad):
    shad.load("seine", "haul_id,date,river\n2025_01_25,2025-07-01,york\n2025_10_25,2025-07-01,york\n")
    shad.load("seine_catch", "haul_id,species,count\n2025_001_25,alewife,3\n")
    assert shad.column("select suggestion from quarantine") == ["2025_01_25"]


def test_mistyped_tag_is_held_with_the_tag_that_was_released(shad):
    shad.load("tag_release", "tag_id,date,river\nA104,2021-04-20,susquehanna\nA105,2021-04-20,susquehanna\n")
    shad.load(
        "tag_recapture", "tag_id,date,river,place\nA1O4,2021-05-01,susquehanna,east\nA106,2021-05-01,susquehanna,east\n"
    )
    assert shad.column("select suggestion from quarantine") == ["A104", None]
