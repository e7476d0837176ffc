import pytest

TRIPS = """trip_id,date,river,species,survey,anglers,hours,count
,2021-04-01,susquehanna,american_shad,creel,1,5,0
,2021-04-10,susquehanna,american_shad,creel,2,2,14
,2021-04-10,susquehanna,american_shad,creel,,1,1
,2021-04-10,susquehanna,american_shad,creel,1,0,9
,2021-04-11,susquehanna,american_shad,creel,1,3,0
,2021-04-12,susquehanna,american_shad,creel,1,2,2
,2021-04-12,susquehanna,american_shad,creel,1,2,l2
,2021-05-30,susquehanna,american_shad,creel,1,5,0
T1,2021-04-10,susquehanna,american_shad,logbook,1,1,8
T2,2021-04-10,susquehanna,american_shad,online,1,1,4
T3,2021-04-10,susquehanna,hickory_shad,online,1,2,20
,2020-04-10,susquehanna,american_shad,creel,1,2,0
"""


def test_a_season_of_angling(shad):
    shad.load("angler_trip", TRIPS)
    rows = {(row["year"], row["series"]): row for row in shad.estimate("angler_cpue", species="american_shad")}

    creel = rows[2021, "creel"]
    assert (creel["value"], creel["n"]) == (pytest.approx(1), 3), "rates 3, 0 and 1: the cube root of 8, less 1"
    assert "2 days before the first catch or after the last" in creel["note"]
    assert creel["note"].count("left out: 1 of 8 angler trip records") == 2

    assert rows[2021, "logbook"]["value"] == pytest.approx(3), "12 fish in 4 hours, with the hickory trip as a zero"
    assert rows[2020, "creel"]["value"] == 0, "a season of effort and no catch"
